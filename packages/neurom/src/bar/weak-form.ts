import { checkOptions, InputError } from '@mor/core';
import { axpy, dot } from '@mor/linalg';
import { discretizeSolid, type Solid } from '../energy/solid.js';
import type { MeshNN } from '../network/mesh-nn.js';
import { type Descent, runStage, type Stage } from '../training/stages.js';

/**
 * Trains the values of a linear solid on the squared residuals of its weak form, Σᵢ (∫ σ : ∇Nᵢ − b Nᵢ)².
 * The Galerkin solution makes that zero, so nodes have no reason to move. Returns the loss of each epoch.
 */
export function trainWeakForm(
  network: MeshNN,
  solid: Solid,
  options: { stages?: readonly Stage[] | undefined } = {},
): { history: number[] } {
  checkOptions('trainWeakForm', options, ['stages']);
  const { stages = [{ optimizer: 'lbfgs' }] } = options;
  const { model, dirichletDofs } = discretizeSolid(solid, network.mesh);
  if (!model.linear || network.frozen.space)
    throw new InputError('The weak form needs the linear law, and values that are not frozen.');
  const { operator, solutionSpace } = model;
  const apply = (u: Float64Array): Float64Array => operator.apply(solutionSpace.fromArrays([u])).toArray();
  const solve = (f: Float64Array): Float64Array => operator.applyInverse(solutionSpace.fromArrays([f])).toArray();
  const clear = (vector: Float64Array): Float64Array => {
    for (const dof of dirichletDofs) vector[dof] = 0;
    return vector;
  };
  const load = model.rhs.asRangeArray().toArray();
  const [x, solution] = [network.values, solve(load)];
  for (const dof of dirichletDofs) x[dof] = solution[dof];
  clear(load);

  const descent: Descent = {
    x,
    unit: dot(load, load) || 1,
    objective(u, gradient) {
      const residual = apply(u);
      axpy(-1, load, clear(residual));
      gradient.set(clear(apply(residual)).map((value) => 2 * value));
      return dot(residual, residual);
    },
    sizes: () => clear(x.slice().fill(solution.reduce((most, value) => Math.max(most, Math.abs(value)), 0))),
    preconditioner: () => (gradient, out) => out.set(clear(solve(solve(gradient))).map((value) => value / 2)),
    store: () => undefined,
  };
  const history: number[] = [];
  for (const stage of stages) runStage(descent, stage, (loss) => void history.push(loss));
  return { history };
}
