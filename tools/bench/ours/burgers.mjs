// M6.
import { burgersProblem2d, discretizeInstationaryFv } from '@mor/discretizers';
import { ExplicitEulerTimeStepper } from '@mor/models';
import { mean } from '../harness/statistics.mjs';
import { fingerprint } from './checks.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const { cells, flux, steps, exponent } = request;
const { model, mesh } = discretizeInstationaryFv(burgersProblem2d(), {
  cells,
  gridType: 'rect',
  numFlux: flux,
  timeStepper: new ExplicitEulerTimeStepper(steps),
});
const [states, seconds] = timed(() => model.solve({ exponent }));
const last = states.toArray(steps);
// The mean starts at 1/2, and is conserved.
send({
  solve: { ...measurement(seconds), error: Math.abs(2 * mean(last) - 1), answer: fingerprint(last, mesh.centroids()) },
});
