// Programs that users write against the installed packages. They must keep working as written.

export const THERMAL_BLOCK = `
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { ExpressionParameterFunctional } from '@mor/functions';
import { CoerciveRBReductor, pod, rbGreedy } from '@mor/reductors';

const problem = thermalBlockProblem({ blocks: [3, 2], range: [0.1, 1] });
const { model: fom } = discretizeStationaryCg(problem, { diameter: 1 / 100 });
const product = fom.products.h1_0_semi;
const reductor = new CoerciveRBReductor(fom, {
  product,
  coercivityEstimator: new ExpressionParameterFunctional('min(diffusion)', fom.parameters),
});
const trainingSet = problem.parameterSpace.sampleUniformly(4);
const { rom, maxErrors } = rbGreedy(fom, reductor, trainingSet, { maxExtensions: 32 });

const mu = { diffusion: [0.1, 0.4, 1, 0.7, 0.2, 0.9] };
const error = fom.solve(mu).sub(reductor.reconstruct(rom.solve(mu))).norm(product)[0];
const bound = rom.estimateError(mu)[0];

const snapshots = fom.solutionSpace.empty();
for (const sample of problem.parameterSpace.sampleRandomly(20, { seed: 1 })) snapshots.append(fom.solve(sample));
const { modes, singularValues, coefficients } = pod(snapshots, { product, modes: 5 });

console.log(JSON.stringify({ first: maxErrors[0], modes: rom.order, error, bound, podModes: modes.length }));
`;

export const VIEWS = `
import { NdVectorSpace } from '@mor/vectorarrays';

const U = new NdVectorSpace(2).fromArrays([[1, 2], [3, 4]]);
const V = U.copy(); // copy on write
U.at(0).scal(10); // a view: U changes, V does not
const gramian = V.gramian(); // gramian.get(0, 1) === 11

console.log(gramian.get(0, 1), ...U.toArray(0));
`;

/** `add` on an operator works only if the bundler kept the side effect in the entry of @mor/operators. */
export const SMALL_GREEDY = `
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { ExpressionParameterFunctional } from '@mor/functions';
import { CoerciveRBReductor, rbGreedy } from '@mor/reductors';

export default () => {
  const problem = thermalBlockProblem({ blocks: [2, 1], range: [0.1, 1] });
  const { model } = discretizeStationaryCg(problem, { diameter: 1 / 40 });
  const product = model.products.h1_0_semi;
  const coercivityEstimator = new ExpressionParameterFunctional('min(diffusion)', model.parameters);
  const reductor = new CoerciveRBReductor(model, { product, coercivityEstimator });
  const { rom } = rbGreedy(model, reductor, problem.parameterSpace.sampleUniformly(4), { maxExtensions: 5 });
  const u = reductor.reconstruct(rom.solve({ diffusion: [0.5, 0.5] }));
  return { peak: u.supNorm()[0], doubled: u.norm2(product.add(product))[0] / u.norm2(product)[0] };
};
`;
