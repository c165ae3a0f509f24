import type { Mu } from '@mor/functions';
import type { Surrogate, SurrogateData } from '@mor/surrogate';
import type { FullProblem } from '../problem.js';

/** What is asked of a physics, such as its steady state or its course in time. */
export interface Analysis {
  readonly kind: string;
  /** Whether a model is of this kind. */
  describes(model: FullProblem['model']): boolean;
  /** The full solution of a problem without parameters, as the parts of a model. */
  solve(problem: FullProblem): Promise<Pick<SurrogateData, 'basis' | 'map' | 'times'>>;
  /** The potential energy of a model's solution. Absent where the solution minimises none. */
  readonly energy?: (problem: FullProblem, surrogate: Surrogate, mu: Mu) => number | undefined;
}
