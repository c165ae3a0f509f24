import { InputError } from '@mor/core';
import { axpy } from '../blas/vector.js';
import { CsrMatrix } from './csr.js';

/**
 * Linear combinations of fixed sparse matrices. The union of their patterns is found once,
 * and every result shares it, so a factorisation analyses it once too.
 */
export class CsrSum {
  readonly #terms: readonly CsrMatrix[];
  readonly #pattern: Pattern;
  /** For each term, where its entries are in the union; undefined if it has the whole pattern. */
  readonly #positions: (Int32Array | undefined)[];

  constructor(terms: readonly CsrMatrix[]) {
    if (terms.length === 0) throw new InputError('A sum of matrices needs at least one term.');
    const { rows, cols } = terms[0];
    terms.forEach((term, t) => {
      if (term.rows !== rows || term.cols !== cols) {
        throw new InputError(`Term ${t} of the sum is ${term.rows} × ${term.cols}, but term 0 is ${rows} × ${cols}.`);
      }
    });
    const pattern = unionOf(terms);
    this.#terms = [...terms];
    this.#pattern = pattern;
    this.#positions = terms.map((term) => (term.nnz === pattern.columns.length ? undefined : locate(term, pattern)));
  }

  /** The sum of `coefficients[t]` times term t. */
  combine(coefficients: ArrayLike<number>): CsrMatrix {
    if (coefficients.length !== this.#terms.length) {
      throw new InputError(`The sum has ${this.#terms.length} terms, but got ${coefficients.length} coefficients.`);
    }
    const { rowPointers, columns } = this.#pattern;
    const sum = new Float64Array(columns.length);
    this.#terms.forEach(({ values }, t) => {
      const weight = coefficients[t];
      const positions = this.#positions[t];
      if (positions) for (let p = 0; p < values.length; p++) sum[positions[p]] += weight * values[p];
      else axpy(weight, values, sum);
    });
    return new CsrMatrix(this.#terms[0].rows, this.#terms[0].cols, rowPointers, columns, sum);
  }
}

type Pattern = Pick<CsrMatrix, 'rowPointers' | 'columns'>;

/** Merges by halves, so that many small terms cost a logarithm more than their entries. */
function unionOf(patterns: readonly Pattern[]): Pattern {
  if (patterns.length === 1) return patterns[0];
  const half = patterns.length >> 1;
  return merge(unionOf(patterns.slice(0, half)), unionOf(patterns.slice(half)));
}

/** The union of two patterns: one of the two itself if it holds the other, which keeps its cached analysis. */
function merge(a: Pattern, b: Pattern): Pattern {
  if (a.columns === b.columns && a.rowPointers === b.rowPointers) return a;
  const left = a.columns;
  const right = b.columns;
  const rowPointers = new Int32Array(a.rowPointers.length);
  const columns = new Int32Array(left.length + right.length);
  let count = 0;
  for (let i = 1, p = 0, q = 0; i < rowPointers.length; i++) {
    const leftEnd = a.rowPointers[i];
    const rightEnd = b.rowPointers[i];
    while (p < leftEnd && q < rightEnd) {
      const column = Math.min(left[p], right[q]);
      if (left[p] === column) p++;
      if (right[q] === column) q++;
      columns[count++] = column;
    }
    while (p < leftEnd) columns[count++] = left[p++];
    while (q < rightEnd) columns[count++] = right[q++];
    rowPointers[i] = count;
  }
  if (count === left.length) return a;
  return count === right.length ? b : { rowPointers, columns: columns.slice(0, count) };
}

function locate({ rows, rowPointers, columns }: CsrMatrix, union: Pattern): Int32Array {
  const positions = new Int32Array(columns.length);
  for (let i = 0; i < rows; i++) {
    for (let p = rowPointers[i], q = union.rowPointers[i]; p < rowPointers[i + 1]; p++) {
      while (union.columns[q] !== columns[p]) q++;
      positions[p] = q;
    }
  }
  return positions;
}
