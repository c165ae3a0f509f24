import { Random } from '@mor/core';
import { solverCounts } from '../counts.js';
import { ARENA_LIMIT, type Arena, Layout, residentArena } from '../kernels/arena.js';
import { isDiagonalRow } from '../lu/symmetric-part.js';
import { type CoarsestLevel, type Level, SmoothingCycle } from './cycle.js';
import { LANES } from './node-blocks.js';

/** A solution with so much more energy than the preconditioner predicts lies in a null space. */
const RUNAWAY = 1e8;
/** xᵀ A y and yᵀ A x may differ by this share of the size of their terms. */
const SYMMETRY_TOLERANCE = 1e-13;

/** A right-hand side, and the place for its solution. */
export interface LinearSolve {
  readonly b: Float64Array;
  readonly x: Float64Array;
  /** The relative error to reach, in the energy norm. */
  readonly tolerance: number;
  /** An error in that norm that is small enough however small the solution is. */
  readonly absolute?: number;
}

/** Is told the errors of the slowest solve so far, as multiples of its tolerance, and says whether to go on. */
export type Patience = (errors: readonly number[]) => boolean;

/** The iteration whose matrices are in the resident arena. */
let tenant: symbol | undefined;

/**
 * Conjugate gradients for four right-hand sides in step, which share each pass over the matrices. The residuals are
 * kept in double precision. The cycle rounds to single precision, which the flexible form allows for (Notay, 2000).
 */
export class ConjugateGradients {
  readonly #name = Symbol();
  readonly #layout = new Layout();
  readonly #cycle: SmoothingCycle;
  readonly #addresses: Record<'x' | 'r' | 'p' | 'q' | 'scales' | 'factors', number>;
  readonly #diagonal: Float64Array;
  /** The unknowns that their own rows determine. They are left out of the iteration, and are exact. */
  readonly #fixed: Int32Array;
  /** The scales of the cycle, but 0 for those. */
  readonly #freeScales: Float64Array;

  constructor(levels: readonly Level[], coarsest: CoarsestLevel) {
    const A = levels[0].matrix;
    this.#cycle = new SmoothingCycle(this.#layout, levels, coarsest, { exact: true });
    const [x, r, p, q] = [0, 1, 2, 3].map(() => this.#layout.doubles(LANES * A.rows));
    this.#addresses = { x, r, p, q, scales: this.#layout.doubles(A.rows), factors: this.#layout.doubles(LANES) };
    this.#diagonal = A.diagonal();
    this.#fixed = new Int32Array(A.rows).map((_, i) => i).filter((i) => isDiagonalRow(A, i));
    this.#freeScales = this.#cycle.scales.slice();
    for (const i of this.#fixed) this.#freeScales[i] = 0;
  }

  /** Whether WebAssembly can address the matrices. */
  get fits(): boolean {
    return this.#layout.bytes <= ARENA_LIMIT;
  }

  /** Whether xᵀ A y = yᵀ A x for random vectors, which costs far less than comparing the entries. */
  isSymmetric(): boolean {
    const arena = this.#enter();
    const [p, q] = [this.#addresses.p, this.#addresses.q].map((address) => this.#lanes(arena, address));
    const { scales, places, blocks } = this.#cycle;
    const random = new Random(2);
    for (let i = 0; i < scales.length; i++)
      for (let k = 0; k < 2; k++) p[LANES * places[i] + k] = scales[i] * random.uniform(-1, 1);
    blocks.multiply(arena, this.#addresses.p, this.#addresses.q);
    let difference = 0;
    for (let i = 0; i < p.length; i += LANES) difference += p[i] * q[i + 1] - p[i + 1] * q[i];
    return Math.abs(difference) <= SYMMETRY_TOLERANCE * Math.sqrt(scales.length);
  }

  /**
   * Does up to four solves, and returns the iterations that they took. Undefined if patience ran out, or if the matrix
   * is not positive definite. A solve ends with a step that is small beside its solution (Hestenes and Stiefel, 1952).
   */
  run(solves: readonly LinearSolve[], patience: Patience): number | undefined {
    const arena = this.#enter();
    const { kernels, f64 } = arena;
    const { blocks, b: scaledResidual, x: correction } = this.#cycle;
    const { x, r, p, q, scales, factors } = this.#addresses;
    const rows = this.#diagonal.length;
    const inOut = f64.subarray(factors / 8, factors / 8 + LANES);
    for (const vector of [x, r, p, q]) kernels.clear(vector, LANES * rows);
    const sizes = solves.map(({ b }, k) => this.#loadLane(b, this.#lanes(arena, r), k));
    const [alpha, beta, rho, first, energy] = [0, 1, 2, 3, 4].map(() => new Float64Array(LANES));
    let active = [...solves.keys()].filter((k) => sizes[k] > 0);
    const errors: number[] = [];
    const advance = (): void => {
      inOut.set(alpha);
      kernels.advanceLanes(rows, factors, p, q, x, r, scales, scaledResidual);
    };
    advance();
    while (active.length > 0) {
      if (!patience(errors)) return undefined;
      this.#cycle.apply(arena, solves.length);
      solverCounts.cycles++;
      kernels.dotScaledLanes(rows, factors, scales, correction, q);
      for (const k of active) beta[k] = errors.length > 0 ? (-alpha[k] * inOut[k]) / rho[k] : 0;
      kernels.dotScaledLanes(rows, factors, scales, correction, r);
      rho.set(inOut);
      if (errors.length === 0) first.set(rho);
      inOut.set(beta);
      kernels.turnLanes(rows, factors, scales, correction, p);
      blocks.multiply(arena, p, q);
      kernels.dotLanes(rows, factors, p, q);
      const curvatures = inOut.slice();
      alpha.fill(0);
      beta.fill(0);
      for (const k of active) {
        alpha[k] = rho[k] / curvatures[k];
        energy[k] += alpha[k] * rho[k];
        if (!(rho[k] > 0 && curvatures[k] > 0 && energy[k] < RUNAWAY * first[k])) return undefined;
      }
      advance();
      const excess = (k: number): number =>
        Math.sqrt(alpha[k] * rho[k]) /
        Math.max(solves[k].tolerance * Math.sqrt(energy[k]), (solves[k].absolute ?? 0) / sizes[k]);
      errors.push(Math.max(...active.map(excess)));
      active = active.filter((k) => excess(k) > 1);
    }
    solves.forEach((solve, k) => this.#storeLane(this.#lanes(arena, x), k, sizes[k], solve));
    return errors.length;
  }

  /** Copies a right-hand side, divided by the size that is returned, so that single precision can hold it. */
  #loadLane(b: Float64Array, r: Float64Array, lane: number): number {
    const { places } = this.#cycle;
    const weights = this.#freeScales;
    let size = 0;
    for (let i = 0; i < b.length; i++) size = Math.max(size, Math.abs(b[i]) * weights[i]);
    if (size === 0) return 0;
    for (let i = 0; i < b.length; i++) r[LANES * places[i] + lane] = b[i] / size;
    for (const i of this.#fixed) r[LANES * places[i] + lane] = 0;
    return size;
  }

  #storeLane(lanes: Float64Array, lane: number, size: number, { b, x }: LinearSolve): void {
    const { places } = this.#cycle;
    for (let i = 0; i < x.length; i++) x[i] = size * lanes[LANES * places[i] + lane];
    for (const i of this.#fixed) x[i] = b[i] / this.#diagonal[i];
  }

  #enter(): Arena {
    const arena = residentArena();
    if (tenant === this.#name) return arena;
    tenant = undefined;
    arena.reserve(this.#layout);
    this.#cycle.load(arena);
    const { scales, places } = this.#cycle;
    scales.forEach((scale, i) => (arena.f64[this.#addresses.scales / 8 + places[i]] = scale));
    tenant = this.#name;
    return arena;
  }

  #lanes({ f64 }: Arena, address: number): Float64Array {
    return f64.subarray(address / 8, address / 8 + LANES * this.#diagonal.length);
  }
}
