// M6.
import { burgersProblem2d, discretizeInstationaryFv } from '@mor/discretizers';
import { ExpressionFunction } from '@mor/functions';
import { ExplicitEulerTimeStepper } from '@mor/models';
import { mean } from '../harness/statistics.mjs';
import { fingerprint } from './checks.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const { cells, flux, drift, steps, exponent } = request;

function withDrift(problem) {
  const ofU = (text) =>
    new ExpressionFunction(`(${text}) * [1, 1]`, { coordinates: ['u'], parameters: { exponent: 1 } });
  const stationaryPart = problem.stationaryPart.with({
    nonlinearAdvection: ofU(`abs(u)**exponent + ${drift} * u`),
    nonlinearAdvectionDerivative: ofU(`exponent * abs(u)**(exponent - 1) * sign(u) + ${drift}`),
  });
  return problem.with({ stationaryPart });
}

const { model, mesh } = discretizeInstationaryFv(drift ? withDrift(burgersProblem2d()) : burgersProblem2d(), {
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
