import type { Routines } from './routines.js';

/** An operation under way. It holds its buffers, which the garbage collector would otherwise free while MPI uses them. */
export interface Request {
  readonly cell: BigUint64Array;
  readonly buffers: readonly ArrayBufferView[];
}

/** A wait polls without a pause for this long, and for as long again as its bytes need at 1 GB/s. */
const SPIN_MS = 0.1;
const BYTES_PER_MS = 1e6;
/** Then it sleeps between polls for this share of the time that it has waited, which bounds what it oversleeps. */
const SLEEP_SHARE = 1 / 16;
const MAX_SLEEP_MS = 2;
/** Room for the MPI_Status of either implementation. */
const STATUS_BYTES = 64;

/** Blocks this thread. */
export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Starts and awaits non-blocking operations. MPI's blocking ones would keep a core busy for as long as they wait. */
export class Requests {
  readonly #flag = new Int32Array(1);
  readonly #status = new Uint8Array(STATUS_BYTES);

  constructor(private readonly mpi: Routines) {}

  /** Calls a routine whose last argument is the request. */
  start(routine: Routines['Isend'], ...args: Parameters<Routines['Isend']>): Request {
    const buffers = args.filter((arg) => ArrayBuffer.isView(arg));
    // A small typed array lives in the heap, where it may move, until its buffer is asked for.
    for (const view of buffers) void view.buffer;
    const cell = new BigUint64Array(1);
    routine(...args, cell);
    return { cell, buffers };
  }

  /** Whether the operation has ended. It may be asked again afterwards. */
  isDone({ cell }: Request): boolean {
    this.mpi.Test(cell, this.#flag, this.#status);
    return this.#flag[0] !== 0;
  }

  /** Whether a message is waiting to be received. */
  hasArrived(...envelope: [source: number, tag: number, communicator: Routines['COMM_WORLD']]): boolean {
    this.mpi.Iprobe(...envelope, this.#flag, this.#status);
    return this.#flag[0] !== 0;
  }

  /** Returns when all operations have ended. `onIdle` is called before each pause, and may throw. */
  wait(requests: readonly Request[], onIdle?: () => void): void {
    let bytes = 0;
    for (const { buffers } of requests) for (const view of buffers) bytes += view.byteLength;
    const idleFrom = performance.now() + SPIN_MS + bytes / BYTES_PER_MS;
    for (const request of requests) {
      while (!this.isDone(request)) {
        const idle = performance.now() - idleFrom;
        if (idle <= 0) continue;
        onIdle?.();
        sleep(Math.min(MAX_SLEEP_MS, SLEEP_SHARE * idle));
      }
    }
  }
}
