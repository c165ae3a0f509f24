export { gramSchmidt, type GramSchmidtOptions } from './basis/gram-schmidt.js';
export { incrementalPod, mergePods, partialPodOptions } from './basis/hierarchical-pod.js';
export { type Pod, pod, type PodOptions } from './basis/pod.js';
export { serialSweep, type Sweep } from './sweep.js';
export type { Reduction, ReductionOptions, ReductionProblem, ReductionStep } from './tolerance/types.js';
export { type GreedyReductor, rbGreedy, type RbGreedyOptions } from './greedy/rb-greedy.js';
export {
  type ErrorIndicator,
  type GreedyApproximation,
  type GreedyHistory,
  weakGreedy,
  type WeakGreedyOptions,
} from './greedy/weak-greedy.js';
export type { CertifiedReductorOptions } from './projection/certificate.js';
export { InstationaryRBReductor } from './projection/instationary.js';
export { minThetaBound } from './projection/min-theta.js';
export { ParabolicRBReductor } from './projection/parabolic.js';
export type { ExtensionOptions, MapOptions, ReductorOptions, SizeOption, StateVisitor } from './projection/reductor.js';
export { CoerciveRBReductor, StationaryRBReductor } from './projection/stationary.js';
export type { SurrogateExtras } from './surrogate-data.js';
export { reduceByProjection, type ProjectionMethod, type ProjectionOptions } from './tolerance/by-projection.js';
export { reduceByNetwork } from './networks/adaptive-pod-nn/by-network.js';
export { deim, type DeimResult } from './interpolation/deim.js';
export { eiGreedy, type EiGreedyOptions, type EiGreedyResult } from './interpolation/ei-greedy.js';
export { type InterpolatedFunction, interpolateFunction } from './interpolation/function.js';
export {
  type InterpolatedModel,
  interpolateOperators,
  type InterpolateOperatorsOptions,
} from './interpolation/operators.js';
export {
  type ErrorAnalysisOptions,
  type ErrorAnalysisRow,
  reductionErrorAnalysis,
} from './projection/error-analysis.js';
export type { SampleSet } from './networks/examples.js';
export { NeuralNetworkModel } from './networks/model.js';
export {
  type InstationaryStatefreeReductorOptions,
  NeuralNetworkInstationaryStatefreeOutputReductor,
  NeuralNetworkLSTMInstationaryStatefreeOutputReductor,
  NeuralNetworkStatefreeOutputReductor,
  type StatefreeReductorOptions,
} from './networks/output-reductors.js';
export type { FeedForwardOptions, LstmOptions } from './networks/reductor.js';
export {
  type InstationaryNetworkReductorOptions,
  type NetworkReductorOptions,
  NeuralNetworkInstationaryReductor,
  NeuralNetworkLSTMInstationaryReductor,
  NeuralNetworkReductor,
} from './networks/state-reductors.js';
export type { Backpropagation, Batch } from './networks/backprop-training/backpropagation.js';
export type { Loss, LossFunction } from './networks/backprop-training/batches.js';
export { NetworkDataset } from './networks/backprop-training/dataset.js';
export {
  type EarlyStoppingOptions,
  EarlyStoppingScheduler,
  type Losses,
} from './networks/backprop-training/early-stopping.js';
export { createNetwork, type CreateNetworkOptions } from './networks/backprop-training/initial-network.js';
export {
  multipleRestartsTraining,
  NeuralNetworkTrainingError,
  type RestartOptions,
} from './networks/backprop-training/restarts.js';
export {
  type NetworkTrainer,
  type TrainingOptions,
  type TrainingResult,
  trainNeuralNetwork,
} from './networks/backprop-training/train.js';
export type { ErrorNorm } from './error-norm.js';
