import type { Arena, Layout } from '../kernels/arena.js';
import type { CholeskyAnalysis } from './analysis.js';
import { BORDER_AT, RECORD } from './layout.js';
import type { Chunk } from './schedule.js';

/** Vectors in the arena, in the factor's numbering, that chunks of the factor are swept over. */
export class RightHandSides {
  /** The address of the table of fronts. */
  readonly fronts: number;
  readonly #borders: number;
  readonly #vectors: number;
  readonly #analysis: CholeskyAnalysis;
  /** Several vectors are interleaved in fours. */
  readonly #lanes: 1 | 4;
  readonly #groupSize: number;
  #count = 0;

  /** Takes room for `capacity` vectors in a layout. */
  constructor(layout: Layout, analysis: CholeskyAnalysis, capacity: number) {
    const { fronts } = analysis.schedule;
    this.#analysis = analysis;
    this.#lanes = capacity === 1 ? 1 : 4;
    // After the unknowns come four spare ones, which padding refers to, and four of scratch.
    this.#groupSize = this.#lanes * (analysis.size + 8);
    this.fronts = layout.integers(fronts.length);
    this.#borders = layout.integers(fronts[fronts.length - RECORD + BORDER_AT]);
    this.#vectors = layout.doubles(Math.ceil(capacity / this.#lanes) * this.#groupSize);
  }

  /** Copies the structure of the factor into the arena. */
  prepare({ i32 }: Arena): void {
    i32.set(this.#analysis.schedule.fronts, this.fronts / 4);
    i32.set(this.#analysis.indices.borders, this.#borders / 4);
  }

  /** Takes the vectors that `b` holds one after another, in the caller's numbering. */
  load({ f64, kernels }: Arena, b: Float64Array): void {
    const { order } = this.#analysis.supernodes;
    const { column } = this.#analysis.indices;
    this.#count = order.length > 0 ? b.length / order.length : 0;
    kernels.clear(this.#vectors, this.#groups * this.#groupSize);
    let v = 0;
    for (; v + 4 <= this.#count; v += 4) interleave(b.subarray(v * order.length), column, f64, this.#startOf(v));
    for (; v < this.#count; v++) gather(b, v * order.length, order, f64, this.#startOf(v), this.#lanes);
  }

  /** The reverse of `load`. */
  store({ f64 }: Arena, x: Float64Array): void {
    const { order } = this.#analysis.supernodes;
    const { column } = this.#analysis.indices;
    let v = 0;
    for (; v + 4 <= this.#count; v += 4) separate(f64, this.#startOf(v), column, x.subarray(v * order.length));
    for (; v < this.#count; v++) scatter(f64, this.#startOf(v), this.#lanes, order, x, v * order.length);
  }

  /** Substitutes with one chunk, whose panels are at the address `panels`. */
  sweep(arena: Arena, direction: 'forward' | 'backward', { first, end, size }: Chunk, panels: number): void {
    const kernel = KERNELS[direction][this.#lanes];
    const table = this.fronts + 4 * RECORD * first;
    arena.run(kernel, this.#groups, 2 * this.#count * size, [
      table,
      end - first,
      this.#borders,
      panels,
      this.#vectors,
      8 * this.#groupSize,
    ]);
  }

  get #groups(): number {
    return Math.ceil(this.#count / this.#lanes);
  }

  #startOf(v: number): number {
    return (this.#vectors >>> 3) + (v >> 2) * this.#groupSize + (v & 3);
  }
}

const KERNELS = {
  forward: { 1: 'substituteOneForward', 4: 'substituteForward' },
  backward: { 1: 'substituteOneBackward', 4: 'substituteBackward' },
} as const;

function gather(
  b: Float64Array,
  from: number,
  order: Int32Array,
  target: Float64Array,
  at: number,
  step: number,
): void {
  for (let k = 0; k < order.length; k++, at += step) target[at] = b[from + order[k]];
}

function scatter(source: Float64Array, at: number, step: number, order: Int32Array, x: Float64Array, to: number): void {
  for (let k = 0; k < order.length; k++, at += step) x[to + order[k]] = source[at];
}

// Four vectors go in the caller's order, which jumps about in one array instead of four.

function interleave(b: Float64Array, column: Int32Array, target: Float64Array, start: number): void {
  for (let i = 0, n = column.length; i < n; i++) {
    const at = start + 4 * column[i];
    target[at] = b[i];
    target[at + 1] = b[i + n];
    target[at + 2] = b[i + 2 * n];
    target[at + 3] = b[i + 3 * n];
  }
}

function separate(source: Float64Array, start: number, column: Int32Array, x: Float64Array): void {
  for (let i = 0, n = column.length; i < n; i++) {
    const at = start + 4 * column[i];
    x[i] = source[at];
    x[i + n] = source[at + 1];
    x[i + 2 * n] = source[at + 2];
    x[i + 3 * n] = source[at + 3];
  }
}
