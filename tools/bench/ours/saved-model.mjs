// K3: the checked public calls of a saved model, each at new parameter values.
import { loadSurrogate } from '@mor/surrogate/node';
import { median, spread } from '../harness/statistics.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const model = loadSurrogate(request.model);
const [E, theta] = model.parameters.map(({ range }) => range);
let drawn = 0;

function perCall(calls, call) {
  const batches = Array.from({ length: 5 }, () => {
    const mus = Array.from({ length: calls }, () => ({ E: spread(drawn, 2, E), theta: spread(drawn++, 3, theta) }));
    // Summing a part of each result keeps the compiler from dropping the call.
    const [sum, seconds] = timed(() => mus.reduce((total, mu) => total + call(mu)[0], 0));
    if (!Number.isFinite(sum)) throw new Error('The model gave values that are not finite.');
    return seconds / calls;
  });
  return measurement(median(batches));
}

const out = new Float64Array(model.dofs);
send({
  coefficients: perCall(50_000, (mu) => model.coefficients(mu)),
  field: perCall(5000, (mu) => model.solve(mu)),
  fieldInPlace: perCall(5000, (mu) => model.solve(mu, { out })),
});
