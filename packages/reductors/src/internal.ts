// Plumbing between mor's own packages. It carries no promise.
export type { CheckSolutions } from './preconditioned/check-solves.js';
export { type CheckableReduction, checkableReduction } from './tolerance/by-projection.js';
export { extendOrthonormal, projectOut } from './basis/gram-schmidt.js';
export { reducedDynamics } from './projection/dynamics.js';
export { improveBasis, improveSolution } from './preconditioned/improve.js';
export type { KernelProblem, Term } from './hyper-reduction/problem.js';
export type { Errors } from './hyper-reduction/snapshots.js';
export { HyperReduction } from './hyper-reduction/training.js';
export type { TransientKernelProblem } from './hyper-reduction/trajectories.js';
export { TransientHyperReduction } from './hyper-reduction/transient-training.js';
