import { InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { DenseSum, type Matrix, rowMajor } from '@mor/linalg';
import { checkFinite } from '../../numbers.js';

/** One term θ(μ) X of a reduced vector or matrix. */
export interface GalerkinTerm {
  readonly coefficient: ParameterFunctional;
  /** Shape (1, modes) for a vector, and (modes, modes) for a matrix, with one equation in each row. */
  readonly values: Matrix;
  /**
   * For the error bound: what the term adds to the residual, in an orthonormal basis of all residuals.
   * One row for a vector, and one for each mode for a matrix.
   */
  readonly residual?: Matrix | undefined;
}

/** Refuses terms whose arrays do not have `rows` rows, or whose values do not have `columns` columns. */
export function checkTerms(what: string, terms: readonly GalerkinTerm[], rows: number, columns: number): void {
  terms.forEach(({ values, residual }, q) => {
    const name = `Term ${q} of the ${what}`;
    if (values.shape[0] !== rows || values.shape[1] !== columns) {
      throw new InputError(`${name} must have shape (${rows}, ${columns}), not (${values.shape.join(', ')}).`);
    }
    if (residual && residual.shape[0] !== rows) {
      throw new InputError(`${name} must have a residual of ${rows} rows, not ${residual.shape[0]}.`);
    }
    checkFinite(rowMajor(values), name);
    if (residual) checkFinite(rowMajor(residual), name);
  });
}

/** The coefficients of some terms, compiled. */
export class Weights {
  /** At the values of the latest `update`. */
  readonly values: Float64Array;
  readonly dependOnTime: boolean;
  private readonly functions: ((flat: Float64Array) => number)[];

  constructor(terms: readonly Pick<GalerkinTerm, 'coefficient'>[], variables: Parameters) {
    this.functions = terms.map(({ coefficient }) => coefficient.compile(variables));
    this.values = new Float64Array(terms.length);
    this.dependOnTime = terms.some(({ coefficient }) => coefficient.parameters.has('t'));
  }

  /** Writes to `values`, or to another array of that length. */
  update(flat: Float64Array, values = this.values): Float64Array {
    const { functions } = this;
    for (let q = 0; q < values.length; q++) values[q] = functions[q](flat);
    return values;
  }
}

/** Adds `scale` Σ weight × array to `out`. */
export function addWeighted(
  arrays: readonly Float64Array[],
  weights: Float64Array,
  scale: number,
  out: Float64Array,
): void {
  for (let q = 0; q < arrays.length; q++) {
    const array = arrays[q];
    const weight = scale * weights[q];
    for (let i = 0; i < array.length; i++) out[i] += weight * array[i];
  }
}

/** The sum of square terms. If all are symmetric, it writes only the lower triangle. */
export function matrixSum(n: number, terms: readonly GalerkinTerm[]): DenseSum {
  const entries = terms.map(({ values }) => rowMajor(values));
  return new DenseSum(
    n,
    entries,
    entries.every((a) => isSymmetric(n, a)),
  );
}

function isSymmetric(n: number, a: Float64Array): boolean {
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) if (a[i * n + j] !== a[j * n + i]) return false;
  return true;
}
