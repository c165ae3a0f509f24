import { checkOptions, InputError, MorError } from '@mor/core';
import { type Failure, Job, printLastWords } from '../binding/job.js';
import { abortLaunch, findLauncher, type Launcher } from '../binding/launcher.js';
import { libraryFor, type LoadedLibrary } from '../binding/library.js';
import { Communicator } from './communicator.js';

/** Options of `mpiRun` and `mpiMain`. */
export interface RunOptions {
  /**
   * Words an exception that ends the job. By default the message names the rank, and the status is 2 for an
   * `InputError`, 3 for mor's other errors and 1 for any other. The rank is -1 if MPI could not start.
   */
  readonly describeFailure?: ((error: unknown, rank: number) => Failure) | undefined;
}

/** MPI can be initialised only once in a process. */
let started = false;

/**
 * Runs `program` on every rank, and resolves to its result once all have ended.
 *
 * Under a launcher, an exception on any rank ends the whole job, and its cause is printed once.
 * With no launcher, there is one rank, MPI is not loaded, and an exception rejects the promise as usual.
 */
export async function mpiRun<T>(
  program: (world: Communicator) => T | Promise<T>,
  options: RunOptions = {},
): Promise<T> {
  checkOptions('An MPI job', options, ['describeFailure']);
  const { describeFailure = defaultFailure } = options;
  const launcher = findLauncher();
  if (!launcher) return program(new Communicator());
  if (started) throw new InputError('A process can start MPI only once. Do all the work in one mpiRun or mpiMain.');
  started = true;

  const job = startOrExit(launcher, (error) => describeFailure(error, -1));
  const fail = (error: unknown): never => job.abort(describeFailure(error, job.rank));
  const onExit = (status: number): void =>
    job.abort({
      message: `error: rank ${job.rank} left with status ${status} before the job had ended.`,
      status: status || 1,
    });
  process.on('uncaughtException', fail).once('exit', onExit);
  try {
    const world = new Communicator(job);
    const result = await program(world);
    world.finish();
    return result;
  } catch (error) {
    return fail(error);
  } finally {
    process.off('uncaughtException', fail).off('exit', onExit);
  }
}

function startOrExit(launcher: Launcher, describe: (error: unknown) => Failure): Job {
  let library: LoadedLibrary | undefined;
  try {
    library = libraryFor(launcher);
    return new Job(launcher, library);
  } catch (error) {
    // With no MPI, the processes cannot agree on one to speak for all.
    const { message, status } = describe(error);
    printLastWords(message);
    if (!library) abortLaunch(status);
    return process.exit(status);
  }
}

function defaultFailure(error: unknown, rank: number): Failure {
  const known = error instanceof MorError;
  const cause = known ? error.message : error instanceof Error ? error.stack : String(error);
  return {
    message: `error${rank < 0 ? '' : ` on rank ${rank}`}: ${cause}`,
    status: error instanceof InputError ? 2 : known ? 3 : 1,
  };
}
