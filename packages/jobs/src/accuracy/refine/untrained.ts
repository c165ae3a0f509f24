import { matrix } from '@mor/linalg';
import { type FullProblem, solveExactly } from '../../problem.js';
import type { Trained } from '../mesh/solutions.js';
import { combinationsOf } from '../quantities.js';

/** Stands in for a trained model where only the error of the mesh is wanted. It solves in full. */
export function untrained(problem: FullProblem): Trained {
  const empty = combinationsOf(problem, matrix(1, problem.model.order), [])([0]);
  return {
    problem,
    reduction: {},
    surrogate: { defaults: () => empty.defaults(), solve: (mu) => solveExactly(problem, mu) },
  };
}
