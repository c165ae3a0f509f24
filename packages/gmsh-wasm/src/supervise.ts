import { checkOptions, ComputationError, InputError } from '@mor/core';
import type { GmshJob, GmshResult, Reply, RunOptions } from './job.js';

/** Timers overflow beyond this many milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Starts a worker that will call `answer`, and returns how to end it. */
type Launch = (answer: (reply: Reply) => void) => () => void;

/** Refuses unknown keys, before any work is done. */
export function checkRun(job: GmshJob, options: RunOptions): void {
  checkOptions('The job of runGmsh', job, ['args', 'files', 'outputs', 'folder']);
  checkOptions('runGmsh', options, ['timeLimit', 'signal']);
}

/** Waits for a worker's result, and ends the worker whatever happens. */
export async function supervise(launch: Launch, { timeLimit = 600, signal }: RunOptions): Promise<GmshResult> {
  if (!(timeLimit > 0)) throw new InputError(`timeLimit must be a positive number of seconds, not ${timeLimit}.`);
  signal?.throwIfAborted();
  let settle: (reply?: Reply) => void = () => undefined;
  const settled = new Promise<Reply | undefined>((resolve) => (settle = resolve));
  const giveUp = (): void => settle();
  const terminate = launch(settle);
  const timer = setTimeout(giveUp, Math.min(1000 * timeLimit, LONGEST_DELAY));
  signal?.addEventListener('abort', giveUp);

  const reply = await settled;
  clearTimeout(timer);
  signal?.removeEventListener('abort', giveUp);
  terminate();
  signal?.throwIfAborted();
  if (!reply)
    throw new ComputationError(`Gmsh did not finish within ${timeLimit} s. Mesh coarser, or raise timeLimit.`);
  if ('failure' in reply) throw new ComputationError(`Gmsh as WebAssembly could not run: ${reply.failure}`);
  return reply.result;
}
