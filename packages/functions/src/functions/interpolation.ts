import { InputError } from '@mor/core';
import type { ParameterFunctional } from '../functionals/functional.js';
import type { Mu } from '../parameters/values.js';
import type { DataFunction } from './data-function.js';
import { flattenRows, type Rows } from './points.js';

/** What a greedy search finds for an empirical interpolation with m basis functions. */
export interface InterpolationData {
  /** Shape (m, dimDomain). */
  readonly interpolationPoints: Rows;
  /** For vector or matrix values, the entry that is matched at each point; the first by default. */
  readonly components?: ArrayLike<number> | undefined;
  /** Shape (m, m). Entry (i, j) is basis function j at point i. */
  readonly interpolationMatrix: Rows;
  readonly snapshotMus: readonly Mu[];
  /** Shape (m, snapshots). Row i combines the snapshots into basis function i. */
  readonly snapshotCoefficients: Rows;
  /** Points at which the basis is known, so that it need not be evaluated there again. */
  readonly evaluationPoints?: Rows | undefined;
  /** Row i holds the flat values of basis function i at `evaluationPoints`. */
  readonly basisEvaluations?: Rows | undefined;
}

/** What the basis functions and coefficients of one empirical interpolation share. */
export class Interpolation {
  readonly size: number;
  /** Row i turns the values at the interpolation points into coefficient i. */
  readonly weights: readonly (readonly number[])[];
  private readonly points: Float64Array;
  private readonly components: readonly number[];
  private readonly snapshotMus: readonly Mu[];
  private readonly combinations: Float64Array;
  private readonly known: { readonly points: Float64Array; readonly basis: Float64Array } | undefined;
  private last: { readonly mu: Float64Array; readonly coefficients: readonly number[] } | undefined;
  private functionals: ParameterFunctional[] | undefined;

  constructor(
    readonly original: DataFunction,
    data: InterpolationData,
  ) {
    const { dimDomain } = original;
    this.points = flattenRows(data.interpolationPoints, dimDomain, 'interpolationPoints');
    const size = (this.size = this.points.length / dimDomain);
    const matrix = (rows: Rows, columns: number, what: string): Float64Array => {
      const flat = flattenRows(rows, columns, what);
      if (flat.length === size * columns && flat.every(Number.isFinite)) return flat;
      throw new InputError(`${what} must have ${size} rows of finite numbers, one for each interpolation point.`);
    };
    this.components = Array.from(data.components ?? new Int32Array(size));
    if (
      this.components.length !== size ||
      !this.components.every((k) => Number.isInteger(k) && k >= 0 && k < original.size)
    ) {
      throw new InputError(`components must be ${size} whole numbers from 0 to ${original.size - 1}.`);
    }
    this.weights = invert(matrix(data.interpolationMatrix, size, 'interpolationMatrix'), size);
    this.snapshotMus = [...data.snapshotMus];
    this.combinations = matrix(data.snapshotCoefficients, this.snapshotMus.length, 'snapshotCoefficients');
    if (data.evaluationPoints && data.basisEvaluations) {
      const points = flattenRows(data.evaluationPoints, dimDomain, 'evaluationPoints');
      this.known = {
        points,
        basis: matrix(data.basisEvaluations, (points.length / dimDomain) * original.size, 'basisEvaluations'),
      };
    }
  }

  /** All coefficients. The last ones are kept, since callers ask for them one by one. */
  coefficients(mu: Mu | undefined): readonly number[] {
    const flat = this.original.parameters.flatten(mu);
    if (this.last && same(this.last.mu, flat)) return this.last.coefficients;
    const all = this.original.evaluateFlat(this.points, mu);
    const values = this.components.map((component, j) => all[j * this.original.size + component]);
    const coefficients = this.weights.map((row) => row.reduce((total, weight, j) => total + weight * values[j], 0));
    this.last = { mu: flat, coefficients };
    return coefficients;
  }

  /** The original function at each interpolation point. */
  pointValues(): readonly ParameterFunctional[] {
    const d = this.original.dimDomain;
    return (this.functionals ??= this.components.map((k, j) =>
      this.original.at(this.points.subarray(j * d, (j + 1) * d), k),
    ));
  }

  evaluateBasis(index: number, points: Float64Array, out: Float64Array): void {
    if (this.known && same(this.known.points, points)) {
      out.set(this.known.basis.subarray(index * out.length, (index + 1) * out.length));
      return;
    }
    const snapshot = new Float64Array(out.length);
    out.fill(0);
    this.snapshotMus.forEach((mu, j) => {
      const weight = this.combinations[index * this.snapshotMus.length + j];
      if (weight === 0) return;
      this.original.evaluateFlat(points, mu, snapshot);
      for (let i = 0; i < out.length; i++) out[i] += weight * snapshot[i];
    });
  }
}

function same(a: Float64Array, b: Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Gauss-Jordan with row exchanges. Formulas need the weights themselves, and this package stands beside linalg, not on it. */
function invert(matrix: Float64Array, n: number): number[][] {
  const rows = Array.from({ length: n }, (_, i) =>
    Array.from({ length: 2 * n }, (_, j) => (j < n ? matrix[i * n + j] : +(j === n + i))),
  );
  for (let k = 0; k < n; k++) {
    let [best, scale] = [k, 0];
    for (let i = 0; i < n; i++) scale = Math.max(scale, Math.abs(matrix[i * n + k]));
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    if (Math.abs(pivot) <= n * Number.EPSILON * scale) {
      throw new InputError(
        `interpolationMatrix is singular: basis function ${k} adds nothing at these points. Leave it out.`,
      );
    }
    rows[k] = rows[k].map((entry) => entry / pivot);
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : rows[i][k];
      if (factor !== 0) for (let j = k; j < 2 * n; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row) => row.slice(n));
}
