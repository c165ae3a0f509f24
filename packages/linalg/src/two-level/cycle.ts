import { Random } from '@mor/core';
import { symmetricEigen } from '../dense/eigen.js';
import type { Factorization } from '../factorization.js';
import type { Arena, Layout } from '../kernels/arena.js';
import { matrix } from '../matrix.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { LANES, NodeBlocks, type Relaxation, ZERO } from './node-blocks.js';

const LANCZOS_STEPS = 8;
/** Lanczos' method approaches the largest eigenvalue from below. */
const EIGENVALUE_MARGIN = 1.05;

/** A symmetric positive definite matrix that is smoothed, and its way to a smaller one. */
export interface Level {
  readonly matrix: CsrMatrix;
  /** The unknowns at a node. */
  readonly components: number;
  /** The matrix products of one smoothing. */
  readonly degree: number;
  readonly prolongation: CsrMatrix;
  readonly restriction: CsrMatrix;
}

/** The matrix below the last level, and its factor. */
export interface CoarsestLevel {
  readonly matrix: CsrMatrix;
  readonly factor: Factorization;
}

/** An approximate inverse of a matrix that is scaled to a unit diagonal, for four vectors in single precision. */
export interface Cycle {
  /** The reciprocal roots of the diagonal. */
  readonly scales: Float64Array;
  /** The addresses of the right-hand sides and of the solutions. */
  readonly b: number;
  readonly x: number;
  /** Copies the matrices into the arena. */
  load(arena: Arena): void;
  /** Sets x from b, of which only the first `count` vectors are not zero. */
  apply(arena: Arena, count: number): void;
}

/**
 * A V-cycle: the correction from the next level, between two smoothings by Chebyshev polynomials of the fourth kind,
 * which need only the largest eigenvalue (Lottes, 2023).
 */
export class SmoothingCycle implements Cycle {
  readonly scales: Float64Array;
  readonly blocks: NodeBlocks;
  readonly b: number;
  readonly x: number;
  readonly #spare: number;
  readonly #prolongation: NodeBlocks;
  readonly #restriction: NodeBlocks;
  readonly #next: Cycle;
  readonly #degree: number;
  #largest: number | undefined;

  /** With `exact`, the first matrix can also be applied in double precision. */
  constructor(layout: Layout, [level, ...below]: readonly Level[], coarsest: CoarsestLevel, { exact = false } = {}) {
    this.scales = scalesOf(level.matrix);
    this.blocks = new NodeBlocks(layout, level.matrix, level.components, { exact });
    [this.b, this.x, this.#spare] = [0, 1, 2].map(() => layout.integers(LANES * level.matrix.rows));
    this.#prolongation = new NodeBlocks(layout, level.prolongation, 1);
    this.#restriction = new NodeBlocks(layout, level.restriction, 1);
    this.#next = below.length > 0 ? new SmoothingCycle(layout, below, coarsest) : new ExactCycle(layout, coarsest);
    this.#degree = level.degree;
  }

  load(arena: Arena): void {
    const { scales } = this;
    const roots = scales.map((scale) => 1 / scale);
    this.blocks.load(arena, scales, scales);
    this.#prolongation.load(arena, roots, this.#next.scales);
    this.#restriction.load(arena, this.#next.scales, roots);
    this.#next.load(arena);
    this.#largest ??= EIGENVALUE_MARGIN * this.#largestEigenvalue(arena);
  }

  apply(arena: Arena, count: number): void {
    const { blocks, b } = this;
    const next = this.#next;
    // Each step but the first writes to the other vector, and an odd number of them must end in x.
    let current = this.#spare;
    let previous = this.x;
    const smooth = (step: number, factors = this.#chebyshev(step)): void => {
      blocks.relax(arena, current, b, previous, factors);
      [current, previous] = [previous, current];
    };
    scale(this.#vector(arena, b), this.#chebyshev(0)[2], this.#vector(arena, current));
    for (let step = 1; step < this.#degree; step++) {
      const [ofX, ofY, ofResidual] = this.#chebyshev(step);
      smooth(step, [ofX, step === 1 ? 0 : ofY, ofResidual]);
    }
    blocks.relax(arena, current, b, previous, [0, 0, 1]);
    this.#restriction.relax(arena, previous, ZERO, next.b, [0, 0, -1]);
    next.apply(arena, count);
    this.#prolongation.relax(arena, next.x, ZERO, current, [0, 1, -1]);
    for (let step = 0; step < this.#degree; step++) smooth(step);
  }

  /** The step from the last two iterates to the next. */
  #chebyshev(step: number): Relaxation {
    const momentum = step === 0 ? 0 : (2 * step - 1) / (2 * step + 3);
    return [1 + momentum, -momentum, (8 * step + 4) / ((2 * step + 3) * this.#largest!)];
  }

  /** By Lanczos' method, with the four vectors taken as one. */
  #largestEigenvalue(arena: Arena): number {
    const random = new Random(1);
    const T = matrix(LANCZOS_STEPS, LANCZOS_STEPS);
    let current = this.x;
    let previous = this.#spare;
    const start = this.#vector(arena, current);
    for (let i = 0; i < start.length; i++) start[i] = random.uniform(-1, 1);
    scale(start, 1 / Math.sqrt(dot(start, start)), start);
    for (let k = 0, beta = 0; k < LANCZOS_STEPS; k++) {
      this.blocks.relax(arena, current, ZERO, previous, [0, -beta, -1]);
      const [v, w] = [this.#vector(arena, current), this.#vector(arena, previous)];
      const alpha = dot(v, w);
      T.set(k, k, alpha);
      beta = Math.sqrt(subtract(w, alpha, v));
      if (k + 1 === LANCZOS_STEPS || !(beta > 0)) break;
      T.set(k, k + 1, beta);
      T.set(k + 1, k, beta);
      scale(w, 1 / beta, w);
      [current, previous] = [previous, current];
    }
    return Math.max(...symmetricEigen(T).values);
  }

  #vector({ f64 }: Arena, address: number): Float32Array {
    return new Float32Array(f64.buffer, address, LANES * this.scales.length);
  }
}

/** The last level, which is solved with its factor. */
class ExactCycle implements Cycle {
  readonly scales: Float64Array;
  readonly b: number;
  readonly x: number;
  readonly #factor: Factorization;
  readonly #rows: Float64Array;

  constructor(layout: Layout, { matrix: A, factor }: CoarsestLevel) {
    this.scales = scalesOf(A);
    this.b = this.x = layout.integers(LANES * A.rows);
    this.#factor = factor;
    this.#rows = new Float64Array(LANES * A.rows);
  }

  load(): void {}

  apply({ f64 }: Arena, count: number): void {
    const { scales } = this;
    const size = scales.length;
    const lanes = new Float32Array(f64.buffer, this.b, LANES * size);
    const rows = this.#rows.subarray(0, count * size);
    for (let k = 0; k < count; k++)
      for (let i = 0; i < size; i++) rows[k * size + i] = lanes[LANES * i + k] / scales[i];
    const { data } = this.#factor.solveRows(matrix(count, size, rows));
    for (let k = 0; k < count; k++)
      for (let i = 0; i < size; i++) lanes[LANES * i + k] = data[k * size + i] / scales[i];
  }
}

function scalesOf(A: CsrMatrix): Float64Array {
  return A.diagonal().map((value) => 1 / Math.sqrt(value));
}

function scale(x: Float32Array, factor: number, out: Float32Array): void {
  for (let i = 0; i < x.length; i++) out[i] = factor * x[i];
}

function dot(x: Float32Array, y: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** y −= factor x. Returns the squared norm of the result. */
function subtract(y: Float32Array, factor: number, x: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < y.length; i++) sum += (y[i] -= factor * x[i]) ** 2;
  return sum;
}
