// M3 and M4.
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { ExpressionParameterFunctional } from '@mor/functions';
import { CoerciveRBReductor, rbGreedy } from '@mor/reductors';
import { median } from '../harness/statistics.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

function reduce() {
  const problem = thermalBlockProblem({ blocks: [3, 2], range: [0.1, 1] });
  const { model: fom } = discretizeStationaryCg(problem, { diameter: 1 / 100 });
  const reductor = new CoerciveRBReductor(fom, {
    product: fom.products.h1_0_semi,
    coercivityEstimator: new ExpressionParameterFunctional('min(diffusion)', fom.parameters),
  });
  const space = problem.parameterSpace;
  const training = space.sampleUniformly(request.grid);
  return { space, fom, reductor, ...rbGreedy(fom, reductor, training, { maxExtensions: request.vectors }) };
}

const [{ space, fom, reductor, rom, maxErrors }, seconds] = timed(reduce);
// pyMOR's last estimate is the one before the last extension.
const offline = { ...measurement(seconds), error: maxErrors[request.vectors - 1], answer: [maxErrors[0]] };

const test = { diffusion: request.test };
const error = fom
  .solve(test)
  .sub(reductor.reconstruct(rom.solve(test)))
  .norm(fom.products.h1_0_semi)[0];
const bound = rom.estimateError(test)[0];
let seed = 0;

function online(call) {
  const batches = Array.from({ length: request.batches }, () => {
    const mus = space.sampleRandomly(request.calls, { seed: seed++ });
    return timed(() => mus.map(call))[1] / mus.length;
  });
  return { ...measurement(median(batches)), error, bound };
}

send({
  offline,
  solve: online((mu) => rom.solve(mu)),
  estimate: online((mu) => rom.compute(mu, { solution: true, errorEstimate: true })),
});
