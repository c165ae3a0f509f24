export type { Failure } from './binding/job.js';
export { findLauncher, type Launcher } from './binding/launcher.js';
export { findMpi, type MpiInfo } from './binding/library.js';
export { evenShare, type Partition } from './distributed/partition.js';
export { DistributedVectorSpace } from './distributed/space.js';
export { DistributedSparseOperator } from './distributed/sparse-operator.js';
export type { Arguments, EventLoop } from './loop/event-loop.js';
export type { ObjectId } from './loop/object-id.js';
export type { RankFunction } from './loop/rank.js';
export { mpiMain } from './main.js';
export { MPIModel, MPIVisualizer } from './remote/model.js';
export { MPIOperator } from './remote/operator.js';
export {
  type MPISpaceType,
  MPIVectorArray,
  MPIVectorSpace,
  MPIVectorSpaceAutoComm,
  MPIVectorSpaceNoComm,
} from './remote/space.js';
export { mpiWrapModel, type WrapModelOptions } from './remote/wrap-model.js';
export { mpiWrapOperator, type WrapOperatorOptions } from './remote/wrap-operator.js';
export { mpiSweep } from './sweep.js';
export type { Communicator } from './world/communicator.js';
export { mpiRun, type RunOptions } from './world/run.js';
