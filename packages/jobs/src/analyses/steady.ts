import { matrix } from '@mor/linalg';
import { ConstantMap } from '@mor/surrogate';
import { solveExactly } from '../problem.js';
import type { Analysis } from './analysis.js';

/** Equilibrium. */
export const steady: Analysis = {
  kind: 'steady',
  describes: (model) => model.times === undefined,
  solve(problem) {
    const u = solveExactly(problem, {});
    return Promise.resolve({ basis: matrix(1, u.length, u), map: new ConstantMap(Float64Array.of(1)) });
  },
  energy: (problem, surrogate, mu) =>
    problem.hasEnergy === false ? undefined : problem.energy?.(surrogate.solve(mu), mu),
};
