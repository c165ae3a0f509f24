import type { DiscretizationOptions, Physics, PhysicsProblem } from '@mor/discretizers';
import type { SurrogateParameter } from '@mor/surrogate';
import type { Discretized } from '../study.js';

/** A physics as a job runs it. */
export interface JobPhysics extends Physics {
  /** The order of the cells, where the job gives none. Default: that of the file, or 1. */
  readonly order?: 2 | undefined;
  /** For a physics that is more than one weak form. */
  discretize?(
    problem: PhysicsProblem,
    options: DiscretizationOptions,
    parameters: readonly SurrogateParameter[],
  ): Discretized;
}
