export { solverCounts } from './counts.js';
export { type CoarseSpace, type PrepareOptions, TwoLevelMethod } from './two-level/method.js';
export { TwoLevelSolver } from './two-level/solver.js';
export { weightedInner, weightedInnerPays } from './blas/weighted.js';
export { isCoupled } from './multigrid/coarse-level.js';
