export { discretizeElasticity } from './discretize-elasticity.js';
export { HyperelasticOperator } from './hyperelastic-operator.js';
export type { ElasticBoundary, ElasticityProblem, ElasticMaterial } from './problem.js';
