import { ComputationError } from '@mor/core';
import type { Kernels, Tasks } from '../kernels/exports.js';

// Slots of the control array. The two counters, on which threads spin, have a cache line each.
const UNCLAIMED = 0;
const UNFINISHED = 16;
const COUNT = 32;
const KERNEL = 33;
const FAILED = 34;
const WORKERS_USED = 35;
const MEMORY_SIZE = 36;
const SLOTS = 48;

const MAX_ARGUMENTS = 12;
/** Polls before a thread sleeps, about 50 µs: the next step of a factorisation mostly comes sooner. */
const SPINS = 5000;

// Text, since a bundled program has no file of its own to start a worker from. A worker reads the job only
// after it has claimed a task; the job cannot change until that task is finished.
const WORKER_SOURCE = `
const { module: code, memory, control, args, thread } = process.getBuiltinModule('node:worker_threads').workerData;
const kernels = Object.values(new WebAssembly.Instance(code, { env: { memory } }).exports);
for (let idle = 0, used = false, size = 0; ; ) {
  const unclaimed = Atomics.load(control, ${UNCLAIMED});
  if (unclaimed === 0) {
    if (++idle > ${SPINS}) Atomics.wait(control, ${UNCLAIMED}, 0);
  } else if (Atomics.compareExchange(control, ${UNCLAIMED}, unclaimed, unclaimed - 1) === unclaimed) {
    idle = 0;
    if (!used) Atomics.add(control, ${WORKERS_USED}, 1);
    used = true;
    try {
      // Growing by nothing brings this thread's bounds checks up to date.
      if (size !== control[${MEMORY_SIZE}]) size = memory.grow(0);
      kernels[control[${KERNEL}]](control[${COUNT}] - unclaimed, thread, ...args);
    } catch {
      Atomics.store(control, ${FAILED}, 1);
    }
    if (Atomics.sub(control, ${UNFINISHED}, 1) === 1) Atomics.notify(control, ${UNFINISHED});
  }
}`;

/**
 * Worker threads that help the caller with numbered tasks over shared memory. The caller takes every task that
 * no worker has claimed, so a worker that starts late, or never, delays nothing.
 */
export class WorkerPool {
  readonly #control = new Int32Array(new SharedArrayBuffer(4 * SLOTS));
  readonly #args = new Float64Array(new SharedArrayBuffer(8 * MAX_ARGUMENTS));
  readonly #memory: WebAssembly.Memory;
  readonly #kernels: Kernels;
  readonly #names: string[];
  #job: ((task: number) => void) | undefined;

  constructor(workers: number, module: WebAssembly.Module, memory: WebAssembly.Memory, kernels: Kernels) {
    this.#memory = memory;
    this.#kernels = kernels;
    this.#names = Object.keys(kernels);
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    try {
      for (let thread = 1; thread <= workers; thread++) {
        const workerData = { module, memory, control: this.#control, args: this.#args, thread };
        // The program's own flags and preloaded modules mean nothing to a worker.
        new Worker(WORKER_SOURCE, { eval: true, workerData, execArgv: [], env: {} }).on('error', () => {}).unref();
      }
    } catch {
      // Threads are forbidden or used up. Those that did start share the work.
    }
  }

  /** The workers that have run a task so far. */
  get workersUsed(): number {
    return Atomics.load(this.#control, WORKERS_USED);
  }

  /** Offers tasks 0 to `count - 1` to the workers. The last job must be finished. */
  start(name: keyof Tasks, count: number, args: number[]): void {
    const control = this.#control;
    this.#job = (task) => this.#kernels[name](task, 0, ...args);
    this.#args.set(args);
    control[KERNEL] = this.#names.indexOf(name);
    control[COUNT] = count;
    control[MEMORY_SIZE] = this.#memory.buffer.byteLength / 65536;
    Atomics.store(control, UNFINISHED, count);
    Atomics.store(control, UNCLAIMED, count);
    Atomics.notify(control, UNCLAIMED, count);
  }

  /** Runs the tasks that are left, and waits for those that workers have. */
  finish(): void {
    const control = this.#control;
    const job = this.#job;
    if (!job) return;
    this.#job = undefined;
    let cause: unknown;
    for (let unclaimed; (unclaimed = Atomics.load(control, UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(control, UNCLAIMED, unclaimed, unclaimed - 1) !== unclaimed) continue;
      try {
        job(control[COUNT] - unclaimed);
      } catch (error) {
        cause = error;
        Atomics.store(control, FAILED, 1);
      }
      Atomics.sub(control, UNFINISHED, 1);
    }
    for (let idle = 0, unfinished; (unfinished = Atomics.load(control, UNFINISHED)) > 0;) {
      if (++idle > SPINS) Atomics.wait(control, UNFINISHED, unfinished);
    }
    if (Atomics.exchange(control, FAILED, 0) !== 0) {
      throw new ComputationError('A kernel failed while threads shared its work. Set MOR_THREADS=1 to see why.', {
        cause,
      });
    }
  }
}
