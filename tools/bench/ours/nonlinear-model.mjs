// S7: the outputs of a saved nonlinear model, each time at new parameter values.
import { loadSurrogate } from '@mor/surrogate/node';
import { median, spread } from '../harness/statistics.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const BASES = [2, 3, 5, 7];
const CALLS = 200;

const model = loadSurrogate(request.model);
const valuesAt = (k) =>
  Object.fromEntries(model.parameters.map(({ name, range }, i) => [name, spread(k, BASES[i], range)]));
const batches = Array.from({ length: 5 }, (_, batch) => {
  const mus = Array.from({ length: CALLS }, (_, k) => valuesAt(batch * CALLS + k));
  const [sum, seconds] = timed(() => mus.reduce((total, mu) => total + model.outputs(mu).stress, 0));
  if (!Number.isFinite(sum)) throw new Error('The model gave values that are not finite.');
  return seconds / CALLS;
});
send({ ...measurement(median(batches)), outputs: request.samples.map((mu) => model.outputs(mu)) });
