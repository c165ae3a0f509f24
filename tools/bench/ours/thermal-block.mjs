// M1 and M2.
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { median } from '../harness/statistics.mjs';
import { fingerprint, residual } from './checks.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const [{ model, mesh }, setup] = timed(() =>
  discretizeStationaryCg(thermalBlockProblem({ blocks: [2, 2] }), { diameter: 1 / request.cells }),
);
const [first, ...further] = request.diffusions.map((diffusion) => {
  const [u, seconds] = timed(() => model.solve({ diffusion }));
  return {
    ...measurement(seconds),
    error: residual(model, u, { diffusion }),
    answer: fingerprint(u.toArray(), mesh.nodes),
  };
});
send({
  first: { ...first, seconds: setup + first.seconds },
  further: { ...further.at(-1), seconds: median(further.map(({ seconds }) => seconds)) },
});
