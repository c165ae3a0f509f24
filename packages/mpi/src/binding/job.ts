import { ComputationError, InputError } from '@mor/core';
import { type Launcher, TO_RUN_ALONE } from './launcher.js';
import type { LoadedLibrary } from './library.js';
import { type Request, Requests, sleep } from './requests.js';
import { bindRoutines, type Handle, type Routines } from './routines.js';

/** What ends a job that has failed. */
export interface Failure {
  /** Printed on standard error, by one rank. */
  readonly message: string;
  /** The exit status, which is not 0. */
  readonly status: number;
}

/** Node has threads of its own, but only the main one calls MPI. */
const THREAD_FUNNELED = 1;
const TAG = { goodbye: 1, failure: 2 };
/** How long a failing rank listens for others: before it announces its failure, and after. */
const LISTEN_MS = { before: 20, after: 400 };
/** A rank that leaves the report to another aborts by itself if it still lives after this long. */
const DEFER_MS = 10_000;
/** An abort discards the output that the launcher has not yet passed on. */
const FLUSH_MS = 200;

/** Prints a message that an abort will follow. */
export function printLastWords(message: string): void {
  process.stderr.write(`${message}\n`);
  sleep(FLUSH_MS);
}

/** This process's part in an MPI job, from MPI_Init to MPI_Finalize or MPI_Abort. */
export class Job {
  readonly mpi: Routines;
  readonly requests: Requests;
  readonly rank: number;
  readonly size: number;
  /** Carries goodbyes and failures, which must never be mistaken for data. */
  readonly #control: Handle;
  #collectives = 0;
  /** When the rank before this one ends, it says how many collective operations it has made. */
  readonly #goodbye: { readonly from: number; readonly collectives: Float64Array; readonly request: Request };

  constructor(launcher: Launcher, library: LoadedLibrary) {
    const mpi = (this.mpi = bindRoutines(library));
    const [rank, size, cell] = [new Int32Array(1), new Int32Array(1), new BigUint64Array(1)];
    mpi.Init_thread(null, null, THREAD_FUNNELED, new Int32Array(1));
    mpi.Comm_rank(mpi.COMM_WORLD, rank);
    mpi.Comm_size(mpi.COMM_WORLD, size);
    [this.rank, this.size] = [rank[0], size[0]];
    if (launcher.size !== undefined && launcher.size !== this.size) {
      mpi.Finalize();
      throw new InputError(
        `${launcher.size} processes were started by ${launcher.name}, but ${library.implementation} (${library.library}) sees ${this.size}. ` +
          "Use that library's own mpirun, give srun the --mpi option that the library needs, or set MOR_MPI to another library. " +
          TO_RUN_ALONE,
      );
    }
    mpi.Comm_dup(mpi.COMM_WORLD, cell);
    this.#control = mpi.handleIn(cell);
    this.requests = new Requests(mpi);
    const [from, collectives] = [(this.rank + this.size - 1) % this.size, new Float64Array(1)];
    const request = this.requests.start(mpi.Irecv, collectives, 1, mpi.DOUBLE, from, TAG.goodbye, this.#control);
    this.#goodbye = { from, collectives, request };
  }

  /** Awaits this rank's share of an operation that all ranks make. Throws if one has ended without making it. */
  complete(requests: readonly Request[]): void {
    this.#collectives++;
    const { from, collectives, request } = this.#goodbye;
    this.requests.wait(requests, () => {
      if (!this.requests.isDone(request) || collectives[0] >= this.#collectives) return;
      throw new ComputationError(
        `Rank ${from} has ended, but others still wait for it. All ranks must make the same calls.`,
      );
    });
  }

  /** Waits for all ranks to get here, and leaves MPI. */
  finish(): void {
    const { mpi, requests } = this;
    const [count, next] = [Float64Array.of(this.#collectives), (this.rank + 1) % this.size];
    const { from, collectives, request } = this.#goodbye;
    requests.wait([requests.start(mpi.Isend, count, 1, mpi.DOUBLE, next, TAG.goodbye, this.#control), request]);
    if (collectives[0] !== count[0]) {
      throw new ComputationError(
        `Ranks ${from} and ${this.rank} have not made the same calls, so the results cannot be trusted.`,
      );
    }
    requests.wait([requests.start(mpi.Ibarrier, this.#control)]);
    mpi.Finalize();
  }

  /** Ends all ranks. If several fail, as all do on bad input, only one prints its message. */
  abort({ message, status }: Failure): never {
    if (this.#winsReport()) printLastWords(message);
    else sleep(DEFER_MS);
    this.mpi.Abort(this.mpi.COMM_WORLD, status);
    // Some libraries return, and leave it to the launcher to end this process.
    sleep(DEFER_MS);
    return process.exit(status);
  }

  /** The first rank to fail reports, or the lowest of those that fail at once. It never waits for a busy rank. */
  #winsReport(): boolean {
    const { mpi, requests, rank, size } = this;
    if (size === 1) return true;
    if (this.#hearsFailureBelow(size, LISTEN_MS.before)) return false;
    for (let other = 0; other < size; other++) {
      if (other !== rank) requests.start(mpi.Isend, null, 0, mpi.BYTE, other, TAG.failure, this.#control);
    }
    return !this.#hearsFailureBelow(rank, LISTEN_MS.after);
  }

  #hearsFailureBelow(limit: number, milliseconds: number): boolean {
    // Polls are counted, not timed: a rank that was not scheduled has not listened.
    for (let poll = 0; poll < milliseconds / 2; poll++) {
      for (let other = 0; other < this.size; other++) {
        if (this.requests.hasArrived(other, TAG.failure, this.#control) && other < limit) return true;
      }
      sleep(2);
    }
    return false;
  }
}
