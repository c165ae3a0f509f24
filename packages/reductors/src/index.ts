export { gramSchmidt, type GramSchmidtOptions } from './basis/gram-schmidt.js';
export { incrementalPod, mergePods, partialPodOptions } from './basis/hierarchical-pod.js';
export { type Pod, pod, type PodOptions } from './basis/pod.js';
export { serialSweep, type Sweep } from './sweep.js';
export type { Reduction, ReductionOptions, ReductionProblem, ReductionStep } from './tolerance/types.js';
