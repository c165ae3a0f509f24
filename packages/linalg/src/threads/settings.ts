import { InputError } from '@mor/core';

/** The kernels split their work into too few tasks for more threads to help. */
const MAX_THREADS = 32;

/** Set by Open MPI, MPICH, PMIx launchers and MVAPICH, which already put one process on each core. */
const MPI_VARIABLES = ['OMPI_COMM_WORLD_SIZE', 'PMI_RANK', 'PMI_PORT', 'PMIX_RANK', 'MV2_COMM_WORLD_SIZE'];

/** Node's `process`, if it can load built-in modules without an import, which bundlers for browsers would refuse. */
export function nodeProcess(): NodeJS.Process | undefined {
  return typeof process === 'object' && typeof process.getBuiltinModule === 'function' ? process : undefined;
}

/** Whether an MPI launcher started this process. */
export function isMpiRank(env: NodeJS.ProcessEnv = nodeProcess()?.env ?? {}): boolean {
  return MPI_VARIABLES.some((name) => env[name] !== undefined);
}

/** The number of threads that the environment asks for, if it does. */
export function requestedThreads(env: NodeJS.ProcessEnv): number | undefined {
  const text = env.MOR_THREADS?.trim();
  if (!text) return isMpiRank(env) ? 1 : undefined;
  if (!/^[1-9]\d*$/.test(text)) {
    throw new InputError(`MOR_THREADS is "${text}", but must be a whole number, 1 or more. Unset it to use all cores.`);
  }
  return Math.min(Number(text), MAX_THREADS);
}

/** The most threads to use. A browser gets one: its workers cannot start during a synchronous call. */
export function threadLimit(): number {
  const node = nodeProcess();
  if (!node || typeof SharedArrayBuffer === 'undefined') return 1;
  const requested = requestedThreads(node.env);
  if (requested !== undefined) return requested;
  // A program that runs us in its own workers has already shared out the cores.
  if (!node.getBuiltinModule('node:worker_threads').isMainThread) return 1;
  return Math.min(node.getBuiltinModule('node:os').availableParallelism(), MAX_THREADS);
}
