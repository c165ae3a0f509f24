import { Random } from '@mor/core';
import { symmetricEigen } from '../dense/eigen.js';
import type { Factorization } from '../factorization.js';
import type { Arena, Layout } from '../kernels/arena.js';
import { matrix } from '../matrix.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { LANES, localPlaces, NodeBlocks, type Relaxation, ZERO } from './node-blocks.js';

const LANCZOS_STEPS = 8;
/** Lanczos' method approaches the largest eigenvalue from below. */
const EIGENVALUE_MARGIN = 1.1;
/** A smoother damps the eigenvalues down to the largest over this times its squared degree. */
const DAMPED_RANGE = 2.5;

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
  /** Where each unknown is in the vectors, if not in its own place. */
  readonly places?: Int32Array;
  /** The addresses of the right-hand sides and of the solutions. */
  readonly b: number;
  readonly x: number;
  /** Copies the matrices into the arena. */
  load(arena: Arena): void;
  /** Sets x from b, of which only the first `count` vectors are not zero. */
  apply(arena: Arena, count: number): void;
}

/**
 * A V-cycle: the correction from the next level, between two smoothings by Chebyshev polynomials (Adams, Brezina, Hu
 * and Tuminaro, 2003).
 */
export class SmoothingCycle implements Cycle {
  readonly scales: Float64Array;
  readonly places: Int32Array;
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
    const places = (this.places = localPlaces(level.matrix, level.components));
    this.blocks = new NodeBlocks(layout, level.matrix, level.components, {
      exact,
      rowPlaces: places,
      columnPlaces: places,
    });
    [this.b, this.x, this.#spare] = [0, 1, 2].map(() => layout.integers(LANES * level.matrix.rows));
    this.#next = below.length > 0 ? new SmoothingCycle(layout, below, coarsest) : new ExactCycle(layout, coarsest);
    const coarse = this.#next.places;
    this.#prolongation = new NodeBlocks(layout, level.prolongation, 1, { rowPlaces: places, columnPlaces: coarse });
    this.#restriction = new NodeBlocks(layout, level.restriction, 1, { rowPlaces: coarse, columnPlaces: places });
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
    arena.kernels.combineLanes(this.scales.length, this.#chebyshev(0)[2], b, 0, current);
    for (let step = 1; step < this.#degree; step++) {
      const [ofX, ofY, ofResidual] = this.#chebyshev(step);
      // The iterate before the first is zero.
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
    const high = this.#largest!;
    const low = high / (DAMPED_RANGE * this.#degree ** 2);
    const [centre, radius] = [(high + low) / 2, (high - low) / 2];
    if (step === 0) return [1, 0, 1 / centre];
    let rho = radius / centre;
    let before = rho;
    for (let k = 0; k < step; k++) [before, rho] = [rho, 1 / ((2 * centre) / radius - rho)];
    return [1 + rho * before, -rho * before, (2 * rho) / radius];
  }

  /** By Lanczos' method, with the four vectors taken as one. */
  #largestEigenvalue(arena: Arena): number {
    const { kernels } = arena;
    const rows = this.scales.length;
    const dot = (x: number, y: number): number => kernels.combineLanes(rows, 0, x, 1, y);
    const T = matrix(LANCZOS_STEPS, LANCZOS_STEPS);
    let current = this.x;
    let previous = this.#spare;
    fillWithSigns(new Float32Array(arena.f64.buffer, current, LANES * rows));
    for (let k = 0, beta = 0; k < LANCZOS_STEPS; k++) {
      this.blocks.relax(arena, current, ZERO, previous, [0, -beta, -1]);
      T.set(k, k, dot(current, previous));
      kernels.combineLanes(rows, -T.get(k, k), current, 1, previous);
      beta = Math.sqrt(dot(previous, previous));
      if (k + 1 === LANCZOS_STEPS || !(beta > 0)) break;
      T.set(k, k + 1, beta);
      T.set(k + 1, k, beta);
      kernels.combineLanes(rows, 1 / beta, previous, 0, previous);
      [current, previous] = [previous, current];
    }
    return T.data.every(Number.isFinite) ? Math.max(...symmetricEigen(T).values) : NaN;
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

/** Makes a random vector of length 1. */
function fillWithSigns(x: Float32Array): void {
  const random = new Random(1);
  const size = 1 / Math.sqrt(x.length);
  for (let i = 0, bits = 0; i < x.length; i++, bits >>= 1) {
    if (i % 30 === 0) bits = random.integer(2 ** 30);
    x[i] = size * (2 * (bits & 1) - 1);
  }
}
