export {
  type CgDiscretization,
  type CgOptions,
  discretizeInstationaryCg,
  discretizeStationaryCg,
  type InstationaryCgOptions,
} from './discretize.js';
export {
  BoundaryDirichletFunctional,
  BoundaryL2ProductFunctional,
  type CgFunctionalOptions,
  InterpolationOperator,
  L2ProductFunctional,
} from './functionals.js';
export {
  AdvectionOperator,
  type CgOperatorOptions,
  DiffusionOperator,
  L2Product,
  RobinBoundaryOperator,
} from './operators.js';
export type { CgProducts } from './products.js';
