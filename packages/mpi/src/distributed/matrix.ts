import { Random } from '@mor/core';
import { axpy, type CsrMatrix, matrix, type Matrix } from '@mor/linalg';
import type { Halo } from './halo.js';

/** Mirrored entries may differ by this share of their row: assembly sums them in different orders. */
const SYMMETRY_TOLERANCE = 1e-12;

/** This rank's rows of a square matrix. Vectors are this rank's stretches, and every method is collective. */
export class DistributedMatrix {
  /** The block on the diagonal. */
  readonly own: CsrMatrix;
  readonly #coupling: CsrMatrix;
  #symmetric: boolean | undefined;

  constructor(
    readonly rows: CsrMatrix,
    readonly halo: Halo,
  ) {
    ({ own: this.own, coupling: this.#coupling } = halo.split(rows));
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.own.multiply(x, out);
    axpy(1, this.#fromNeighbours(x), out);
  }

  /** A x for each row x of `X`. */
  multiplyRows(X: Matrix): Matrix {
    const result = this.own.multiplyRows(X);
    axpy(1, this.#coupling.multiplyRows(this.halo.ghostsOf(X)).data, result.data);
    return result;
  }

  multiplyTransposed(x: Float64Array): Float64Array {
    const result = this.own.multiplyTransposed(x);
    this.halo.addToOwners(this.#coupling.multiplyTransposed(x), result);
    return result;
  }

  isSymmetric(): boolean {
    return (this.#symmetric ??= !this.halo.partition.world.any(
      !this.#couplesSymmetrically() || !this.own.isSymmetric(),
    ));
  }

  #fromNeighbours(x: Float64Array): Float64Array {
    return this.#coupling.multiply(this.halo.ghostsOf(matrix(1, x.length, x)).data);
  }

  /** Compares the blocks off the diagonal with their mirror images on a random vector, so that they need not travel. */
  #couplesSymmetrically(): boolean {
    const coupling = this.#coupling;
    const random = new Random(this.halo.partition.world.rank);
    const x = new Float64Array(coupling.rows).map(() => random.uniform(1, 2));
    const difference = this.#fromNeighbours(x).map((value) => -value);
    this.halo.addToOwners(coupling.multiplyTransposed(x), difference);
    const sizes = coupling.withValues(coupling.values.map(Math.abs)).multiply(new Float64Array(coupling.cols).fill(1));
    const diagonal = this.own.diagonal();
    return difference.every((value, i) => Math.abs(value) <= SYMMETRY_TOLERANCE * (sizes[i] + Math.abs(diagonal[i])));
  }
}
