export { cauchyStress, vonMises } from './cauchy-stress.js';
export type { ElasticLaw, LawName, Plane, PlaneStressLaw, Tensor } from './law.js';
export { elasticLaw, lameParameters, planeStressLaw } from './laws.js';
export { principalStress } from './principal-stress.js';
