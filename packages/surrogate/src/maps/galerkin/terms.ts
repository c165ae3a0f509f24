import { InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { type Matrix, rowMajor } from '@mor/linalg';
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

  update(flat: Float64Array): Float64Array {
    const { functions, values } = this;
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

/** Sums square matrices with weights that change. Of symmetric ones it sums only the lower triangle. */
export class MatrixSum {
  readonly symmetric: boolean;
  private readonly terms: Float64Array[];

  constructor(
    private readonly n: number,
    terms: readonly GalerkinTerm[],
  ) {
    this.terms = terms.map(({ values }) => rowMajor(values));
    this.symmetric = this.terms.every((a) => isSymmetric(n, a));
  }

  combine(weights: Float64Array, out: Float64Array): void {
    const { n, terms, symmetric } = this;
    if (terms.length === 0) out.fill(0);
    // Three terms a pass save most reads and writes of the sum. A missing term repeats the first, with no weight.
    for (let q = 0; q < terms.length; q += 3) {
      const a = terms[q];
      const b = q + 1 < terms.length ? terms[q + 1] : a;
      const c = q + 2 < terms.length ? terms[q + 2] : a;
      const x = weights[q];
      const y = q + 1 < terms.length ? weights[q + 1] : 0;
      const z = q + 2 < terms.length ? weights[q + 2] : 0;
      for (let i = 0; i < n; i++) {
        const end = i * n + (symmetric ? i + 1 : n);
        if (q === 0) for (let p = i * n; p < end; p++) out[p] = x * a[p] + y * b[p] + z * c[p];
        else for (let p = i * n; p < end; p++) out[p] += x * a[p] + y * b[p] + z * c[p];
      }
    }
  }
}

function isSymmetric(n: number, a: Float64Array): boolean {
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) if (a[i * n + j] !== a[j * n + i]) return false;
  return true;
}
