export { gramSchmidt, type GramSchmidtOptions } from './basis/gram-schmidt.js';
export { incrementalPod, mergePods, partialPodOptions } from './basis/hierarchical-pod.js';
export { type Pod, pod, type PodOptions } from './basis/pod.js';
export { serialSweep, type Sweep } from './sweep.js';
export type { Reduction, ReductionOptions, ReductionProblem, ReductionStep } from './tolerance/types.js';
export { type GreedyReductor, rbGreedy, type RbGreedyOptions } from './greedy/rb-greedy.js';
export {
  type GreedyApproximation,
  type GreedyHistory,
  weakGreedy,
  type WeakGreedyOptions,
} from './greedy/weak-greedy.js';
export type { CertifiedReductorOptions } from './projection/certificate.js';
export { InstationaryRBReductor } from './projection/instationary.js';
export { minThetaBound } from './projection/min-theta.js';
export { ParabolicRBReductor } from './projection/parabolic.js';
export type { ExtensionOptions, MapOptions, ReductorOptions, SizeOption } from './projection/reductor.js';
export { CoerciveRBReductor, StationaryRBReductor } from './projection/stationary.js';
export type { SurrogateExtras } from './surrogate-data.js';
export { reduceByProjection, type ProjectionOptions } from './tolerance/by-projection.js';
