import { ComputationError } from '@mor/core';
import { WorkerPool } from '../threads/pool.js';
import { threadLimit } from '../threads/settings.js';
import type { Kernels, Tasks } from './exports.js';
import { FOR_PRIVATE_MEMORY, FOR_SHARED_MEMORY } from './wasm.generated.js';

const PAGE = 65536;
const MAX_PAGES = 65536;
/**
 * Pages cost nothing until they are touched, but growing does: it detaches a buffer, after which V8 throws away all
 * code that it has optimised for typed arrays, and checks every later access. So the memory starts large.
 */
const INITIAL_PAGES = 1024;
/** The same once a large problem has come, whose time is not that of setting so much aside. */
const ROOMY_PAGES = 16384;
/** What 32-bit WebAssembly can address, less a page, so that no address wraps round. */
export const ARENA_LIMIT = (MAX_PAGES - 1) * PAGE;

/** Waking a thread takes about as long as this many operations. */
export const PARALLEL_FLOPS = 1e6;
/** A whole operation of this many gains more from threads than it loses to slower copies. */
const THREADED_FLOPS = 1e7;
/** Starting a thread takes about as long as this many, so threads start once that much could have been shared. */
const START_FLOPS = 1.5e9;

let privateModule: WebAssembly.Module | undefined;

/** Hands out addresses in the arena, on cache lines of their own. */
export class Layout {
  bytes = 0;

  /** The address of room for `count` doubles. */
  doubles(count: number): number {
    const address = this.bytes;
    this.bytes += Math.ceil(count / 8) * 64;
    return address;
  }

  /** The address of room for `count` 32-bit integers. */
  integers(count: number): number {
    return this.doubles(count / 2);
  }
}

/**
 * The kernels, and the memory they work in. It is scratch space: an operation takes all of it and leaves
 * its results in ordinary arrays, so callers have nothing to free.
 */
export class Arena {
  readonly kernels: Kernels;
  /** The most threads that will ever run tasks, the caller's included. */
  readonly threads: number;
  f64 = new Float64Array(0) as Float64Array;
  i32 = new Int32Array(0) as Int32Array;
  readonly #memory: WebAssembly.Memory;
  readonly #pool: WorkerPool | undefined;

  /** Throws if there are to be several threads, and shared memory is not to be had. */
  constructor(threads: number, pages = INITIAL_PAGES) {
    const shared = threads > 1;
    const memory = (this.#memory = new WebAssembly.Memory({ initial: pages, maximum: MAX_PAGES, shared }));
    const module = shared ? compile(FOR_SHARED_MEMORY) : (privateModule ??= compile(FOR_PRIVATE_MEMORY));
    this.threads = threads;
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
    this.#pool = shared ? new WorkerPool(threads - 1, module, memory, this.kernels) : undefined;
  }

  /** The threads that have run a task so far. */
  get threadsUsed(): number {
    return 1 + (this.#pool?.workersUsed ?? 0);
  }

  /** Makes room for a layout. This replaces `f64` and `i32`. */
  reserve({ bytes }: Layout): void {
    // An operation that threw may have left tasks running.
    this.finish();
    if (bytes <= this.f64.byteLength) return;
    const pages = Math.ceil(bytes / PAGE) + 1;
    const missing = pages - this.#memory.buffer.byteLength / PAGE;
    try {
      if (missing > 0) this.#memory.grow(missing);
    } catch (cause) {
      throw new ComputationError(
        `Could not get ${Math.ceil(bytes / 2 ** 20)} MiB of working memory. Free some memory, or use a coarser mesh.`,
        { cause },
      );
    }
    this.f64 = new Float64Array(this.#memory.buffer, 0, (pages * PAGE) / 8);
    this.i32 = new Int32Array(this.#memory.buffer, 0, (pages * PAGE) / 4);
  }

  /** Begins `count` independent tasks of `flops` operations in all. They are only sure to be done after `finish`. */
  start<Name extends keyof Tasks>(name: Name, count: number, flops: number, args: Tasks[Name]): void {
    this.finish();
    if (this.#pool && count > 1 && flops >= PARALLEL_FLOPS) return this.#pool.start(name, count, args);
    const kernel = this.kernels[name];
    for (let task = 0; task < count; task++) kernel(task, 0, ...args);
  }

  /** Helps with the tasks that were begun, and returns when all are done. */
  finish(): void {
    this.#pool?.finish();
  }

  /** Runs tasks to their end. */
  run<Name extends keyof Tasks>(name: Name, count: number, flops: number, args: Tasks[Name]): void {
    this.start(name, count, flops, args);
    this.finish();
  }
}

// Copies into shared memory are several times slower, so work that threads cannot help with has its own arena.
let solitary: Arena | undefined;
let threaded: Arena | undefined;
let resident: Arena | undefined;
let sharableSoFar = 0;

/** The arena for an operation of which threads could share this many operations. Each is made at first use. */
export function arenaFor(sharableFlops: number): Arena {
  if (sharableFlops >= THREADED_FLOPS && (sharableSoFar += sharableFlops) >= START_FLOPS) {
    return (threaded ??= threadedArena());
  }
  return (solitary ??= new Arena(1));
}

/** An arena for data that stays, with room for `layout`. Undefined if that is not to be had. */
export function ownArena(layout: Layout): Arena | undefined {
  try {
    const arena = new Arena(1, Math.ceil(layout.bytes / PAGE) + 1);
    arena.reserve(layout);
    return arena;
  } catch {
    return undefined;
  }
}

function threadedArena(): Arena {
  return sharedArena() ?? arenaFor(0);
}

function sharedArena(): Arena | undefined {
  const threads = threadLimit();
  try {
    return threads > 1 ? new Arena(threads) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * An arena that no other operation uses, for the matrices of an iteration that calls on the others in each step.
 * Call it only between operations.
 */
export function residentArena(): Arena {
  if (resident) return resident;
  solitary = roomyArena();
  return (resident = sharedArena() ?? roomyArena());
}

function roomyArena(): Arena {
  try {
    return new Arena(1, ROOMY_PAGES);
  } catch {
    return new Arena(1);
  }
}

/** The threads that have run a task so far. */
export function threadsUsed(): number {
  return Math.max(threaded?.threadsUsed ?? 1, resident?.threadsUsed ?? 1);
}

function compile(base64: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}
