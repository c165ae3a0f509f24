import { checkOptions } from '@mor/core';
import type { StationaryModel } from '@mor/models';
import type { Discretization, DiscretizationOptions, EnergyProducts } from '../fem/discretization.js';
import { DISCRETIZATION_OPTIONS, discretize } from '../physics/discretize.js';
import type { PhysicsProblem } from '../physics/physics.js';
import { elasticity } from './elasticity.js';
import type { ElasticityProblem } from './problem.js';

/**
 * Finite elements for an elastic body, of the order of its mesh. The linear law gives a model that is affine in the
 * parameters; with any other law, its operator is a `HyperelasticOperator`.
 */
export function discretizeElasticity(
  problem: ElasticityProblem,
  options: DiscretizationOptions = {},
): Discretization<StationaryModel<EnergyProducts>> {
  checkOptions('discretizeElasticity', options, DISCRETIZATION_OPTIONS);
  // A program may give a law of its own where a job names one.
  const stated = problem as PhysicsProblem<typeof elasticity.keys>;
  return discretize(elasticity, stated, options) as Discretization<StationaryModel<EnergyProducts>>;
}
