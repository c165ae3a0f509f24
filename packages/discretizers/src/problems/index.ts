export { type BurgersOptions, burgersProblem, burgersProblem2d } from './burgers.js';
export type { ProblemData } from './data.js';
export { type BoundaryType, type DiscreteDomain, discretizeDomain, type Domain, type MeshOptions } from './domain.js';
export { CircleDomain, CylindricalDomain, LineDomain, RectDomain, TorusDomain } from './grid-domains.js';
export { InstationaryProblem, type InstationaryProblemOptions } from './instationary-problem.js';
export { MeshDomain } from './mesh-domain.js';
export { PolygonalDomain, type PolygonalDomainOptions } from './polygonal-domain.js';
export {
  type ParameterRanges,
  type ProblemOutput,
  StationaryProblem,
  type StationaryProblemOptions,
} from './stationary-problem.js';
export { type ThermalBlockOptions, thermalBlockProblem } from './thermal-block.js';
