import { checkOptions } from '@mor/core';
import type { InstationaryModel, StationaryModel } from '@mor/models';
import type { Discretization, DiscretizationOptions, EnergyProducts } from '../fem/discretization.js';
import { DISCRETIZATION_OPTIONS, discretize } from '../physics/discretize.js';
import { heat } from './heat.js';
import type { HeatProblem, HeatTime } from './problem.js';

type Steady = StationaryModel<EnergyProducts>;
type Transient = InstationaryModel<EnergyProducts>;

/**
 * Finite elements for heat conduction, of the order of the mesh. The model is affine in the parameters, unless
 * radiation or a value of the temperature `u` makes it nonlinear.
 * In a transient problem, `energy` is taken at the end time unless `mu` has a `t`. If such a body is insulated all
 * round, `energy_0` also holds a small multiple of the mass matrix, which makes it definite.
 */
export function discretizeHeat(
  problem: HeatProblem & { time: HeatTime },
  options?: DiscretizationOptions,
): Discretization<Transient>;
export function discretizeHeat(
  problem: HeatProblem & { time?: undefined },
  options?: DiscretizationOptions,
): Discretization<Steady>;
export function discretizeHeat(
  problem: HeatProblem,
  options?: DiscretizationOptions,
): Discretization<Steady | Transient>;
export function discretizeHeat(
  problem: HeatProblem,
  options: DiscretizationOptions = {},
): Discretization<Steady | Transient> {
  checkOptions('discretizeHeat', options, DISCRETIZATION_OPTIONS);
  return discretize(heat, problem, options);
}
