import { InputError } from '@mor/core';

/** A point of a sparse grid. */
export interface GridPoint {
  /** Along each axis, the number of its knot. That is also the degree of the polynomial that the point adds. */
  readonly degrees: readonly number[];
  readonly at: readonly number[];
}

/**
 * Polynomial interpolation on nested knots, in the hierarchical Newton form of Chkifa, Cohen and Schwab (2014).
 * Each point comes after all that have no higher degree along any axis.
 */
export class SparseGrid {
  /** By axis. */
  private readonly knots: number[][];
  /** By axis and degree, the Newton polynomials at the latest place. */
  private readonly factors: Float64Array[];
  /** Row j holds the polynomials of the points before j at point j. */
  private readonly rows: Float64Array[];

  constructor(
    readonly points: readonly GridPoint[],
    dimension: number,
  ) {
    this.knots = Array.from({ length: dimension }, (): number[] => []);
    const seen = new Set<string>();
    for (const { degrees, at } of points) {
      const fits = (degree: number, axis: number): boolean =>
        (degree === 0 || seen.has(degrees.with(axis, degree - 1).join())) &&
        (this.knots[axis][degree] ??= at[axis]) === at[axis] &&
        this.knots[axis].indexOf(at[axis]) === degree;
      if (degrees.length !== dimension || seen.has(degrees.join()) || !degrees.every(fits))
        throw new InputError(`The point of degrees (${degrees.join(', ')}) does not extend its sparse grid.`);
      seen.add(degrees.join());
    }
    this.factors = this.knots.map(({ length }) => new Float64Array(length));
    this.rows = points.map(({ at }, j) => this.polynomials(at, new Float64Array(j)));
  }

  /** Writes the weight of each point's value in the interpolant at a place. */
  weights(at: ArrayLike<number>, out: Float64Array): Float64Array {
    this.polynomials(at, out);
    for (let j = out.length - 1; j > 0; j--) {
      const row = this.rows[j];
      for (let i = 0; i < j; i++) out[i] -= row[i] * out[j];
    }
    return out;
  }

  private polynomials(at: ArrayLike<number>, out: Float64Array): Float64Array {
    const { knots, factors, points } = this;
    for (let axis = 0; axis < knots.length; axis++) {
      const x = knots[axis];
      for (let n = 0; n < x.length; n++) {
        let product = 1;
        for (let j = 0; j < n; j++) product *= (at[axis] - x[j]) / (x[n] - x[j]);
        factors[axis][n] = product;
      }
    }
    for (let k = 0; k < out.length; k++) {
      const { degrees } = points[k];
      out[k] = 1;
      for (let axis = 0; axis < degrees.length; axis++) out[k] *= factors[axis][degrees[axis]];
    }
    return out;
  }
}
