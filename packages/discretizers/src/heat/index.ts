export { discretizeHeat } from './discretize-heat.js';
export type { HeatBoundary, HeatMaterial, HeatProblem, HeatTime } from './problem.js';
