import { InputError } from '@mor/core';
import { checkMatrix, type Matrix, matrix, rowMajor } from '../matrix.js';
import { checkPattern, compressTriplets, type CsrArrays, transposeArrays } from './csr-arrays.js';
import { multiplyRows, multiplyVector } from './csr-products.js';

/** Mirrored entries may differ by this fraction of their scale: assembly sums them in different orders. */
const SYMMETRY_TOLERANCE = 1e-13;

/** Patterns that passed the check, so that new values on a known pattern cost nothing. */
const checkedPatterns = new WeakMap<Int32Array, { rowPointers: Int32Array; cols: number }>();

/**
 * A sparse matrix in compressed rows. Row i is entries `rowPointers[i]` to `rowPointers[i + 1] - 1` of
 * `columns` and `values`, with ascending columns. The arrays are not copied, and the pattern must not be changed.
 */
export class CsrMatrix {
  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly rowPointers: Int32Array,
    readonly columns: Int32Array,
    readonly values: Float64Array,
  ) {
    const known = checkedPatterns.get(columns);
    if (known?.rowPointers !== rowPointers || known.cols !== cols || rowPointers.length !== rows + 1) {
      checkPattern(rows, cols, rowPointers, columns);
      checkedPatterns.set(columns, { rowPointers, cols });
    }
    if (values.length !== columns.length) {
      throw new InputError(`The pattern has ${columns.length} entries, but got ${values.length} values.`);
    }
  }

  /** The matrix with entries (i[t], j[t], v[t]), in any order. Repeats are summed. */
  static fromTriplets(
    rows: number,
    cols: number,
    i: ArrayLike<number>,
    j: ArrayLike<number>,
    v: ArrayLike<number>,
  ): CsrMatrix {
    return fromArrays(rows, cols, compressTriplets(rows, cols, i, j, v));
  }

  /** The entries of `M` that are not zero. */
  static fromDense(M: Matrix): CsrMatrix {
    const data = rowMajor(M);
    const [rows, cols] = M.shape;
    let nnz = 0;
    for (let q = 0; q < data.length; q++) if (data[q] !== 0) nnz++;
    const values = new Float64Array(nnz);
    const columns = new Int32Array(nnz);
    const rowPointers = new Int32Array(rows + 1);
    for (let i = 0, p = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) {
        if (data[i * cols + j] === 0) continue;
        columns[p] = j;
        values[p++] = data[i * cols + j];
      }
      rowPointers[i + 1] = p;
    }
    return new CsrMatrix(rows, cols, rowPointers, columns, values);
  }

  /** The n × n identity. */
  static identity(n: number): CsrMatrix {
    return CsrMatrix.diagonal(new Float64Array(n).fill(1));
  }

  /** The square matrix with a copy of `values` on its diagonal. */
  static diagonal(values: ArrayLike<number>): CsrMatrix {
    const n = values.length;
    const rowPointers = new Int32Array(n + 1).map((_, i) => i);
    return new CsrMatrix(n, n, rowPointers, rowPointers.slice(0, n), new Float64Array(values));
  }

  /** The number of stored entries, stored zeros included. */
  get nnz(): number {
    return this.values.length;
  }

  /** Other values on the same pattern. Work that depends on the pattern alone is shared. */
  withValues(values: Float64Array): CsrMatrix {
    return new CsrMatrix(this.rows, this.cols, this.rowPointers, this.columns, values);
  }

  /** Entry (i, j), which is 0 if it is not stored. */
  get(i: number, j: number): number {
    if (!(i >>> 0 === i && i < this.rows && j >>> 0 === j && j < this.cols)) {
      throw new InputError(`Entry (${i}, ${j}) is not in a ${this.rows} × ${this.cols} matrix.`);
    }
    return entryOf(this, i, j);
  }

  /** A copy of the main diagonal. */
  diagonal(): Float64Array {
    const diagonal = new Float64Array(Math.min(this.rows, this.cols));
    for (let i = 0; i < diagonal.length; i++) diagonal[i] = entryOf(this, i, i);
    return diagonal;
  }

  /** The transpose, as a new matrix. */
  transpose(): CsrMatrix {
    return fromArrays(this.cols, this.rows, transposeArrays(this, this.cols));
  }

  /** The same matrix with every entry stored. */
  toDense(): Matrix {
    const { rows, cols, rowPointers, columns, values } = this;
    const M = matrix(rows, cols);
    for (let i = 0; i < rows; i++) {
      for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) M.data[i * cols + columns[p]] = values[p];
    }
    return M;
  }

  /** Whether A = Aᵀ up to rounding, judged against the two entries and the diagonal entries of their rows. */
  isSymmetric(): boolean {
    const { rows, rowPointers, columns, values } = this;
    if (rows !== this.cols) return false;
    let roots: Float64Array | undefined;
    const differ = (a: number, b: number, i: number, j: number): boolean => {
      roots ??= this.diagonal().map((value) => Math.sqrt(Math.abs(value)));
      return !(Math.abs(a - b) <= SYMMETRY_TOLERANCE * Math.max(Math.abs(a), roots[i] * roots[j]));
    };
    // Going down the rows meets the mirrored entries of each row from left to right.
    const next = rowPointers.slice(0, rows);
    for (let i = 0; i < rows; i++) {
      for (let p = next[i]; p < rowPointers[i + 1]; p++) {
        const j = columns[p];
        let mirrored = 0;
        if (j === i) continue;
        if (j > i) {
          let q = next[j];
          for (; q < rowPointers[j + 1] && columns[q] < i; q++) if (differ(values[q], 0, j, columns[q])) return false;
          if (q < rowPointers[j + 1] && columns[q] === i) mirrored = values[q++];
          next[j] = q;
        }
        if (values[p] !== mirrored && differ(values[p], mirrored, i, j)) return false;
      }
    }
    return true;
  }

  /** The matrix of the given rows, in the given order. */
  selectRows(rows: ArrayLike<number>): CsrMatrix {
    const rowPointers = new Int32Array(rows.length + 1);
    for (let r = 0; r < rows.length; r++) {
      const i = rows[r];
      if (!(i >>> 0 === i && i < this.rows)) throw new InputError(`Row ${i} is not in a matrix of ${this.rows} rows.`);
      rowPointers[r + 1] = rowPointers[r] + this.rowPointers[i + 1] - this.rowPointers[i];
    }
    const columns = new Int32Array(rowPointers[rows.length]);
    const values = new Float64Array(columns.length);
    for (let r = 0; r < rows.length; r++) {
      for (let q = rowPointers[r], p = this.rowPointers[rows[r]]; q < rowPointers[r + 1]; q++, p++) {
        columns[q] = this.columns[p];
        values[q] = this.values[p];
      }
    }
    return new CsrMatrix(rows.length, this.cols, rowPointers, columns, values);
  }

  /** A x, written to `out` if that is given. */
  multiply(x: Float64Array, out: Float64Array = new Float64Array(this.rows)): Float64Array {
    checkOperands(x, this.cols, out, this.rows);
    multiplyVector(this, x, out);
    return out;
  }

  /** Aᵀ x, written to `out` if that is given. */
  multiplyTransposed(x: Float64Array, out: Float64Array = new Float64Array(this.cols)): Float64Array {
    checkOperands(x, this.rows, out, this.cols);
    const { rows, rowPointers, columns, values } = this;
    out.fill(0);
    for (let i = 0; i < rows; i++) {
      const weight = x[i];
      for (let p = rowPointers[i], end = rowPointers[i + 1]; p < end; p++) out[columns[p]] += values[p] * weight;
    }
    return out;
  }

  /** A x for each row x of the (count, cols) matrix `X`, as a (count, rows) matrix, whose entries go to `out` if given. */
  multiplyRows(X: Matrix, out?: Float64Array): Matrix {
    checkMatrix(X);
    const [count, length] = X.shape;
    if (length !== this.cols) {
      throw new InputError(`A ${this.rows} × ${this.cols} matrix cannot multiply vectors of length ${length}.`);
    }
    const [x, Y] = [rowMajor(X), matrix(count, this.rows, out)];
    if (out) checkOperands(x, count * length, out, count * this.rows);
    multiplyRows(this, count, x, Y.data);
    return Y;
  }
}

function entryOf({ rowPointers, columns, values }: CsrMatrix, i: number, j: number): number {
  for (let low = rowPointers[i], high = rowPointers[i + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === j) return values[middle];
    if (columns[middle] < j) low = middle + 1;
    else high = middle;
  }
  return 0;
}

function fromArrays(rows: number, cols: number, { rowPointers, columns, values }: CsrArrays): CsrMatrix {
  return new CsrMatrix(rows, cols, rowPointers, columns, values);
}

function checkOperands(x: Float64Array, xLength: number, out: Float64Array, outLength: number): void {
  if (x.length !== xLength || out.length !== outLength) {
    throw new InputError(
      `The product takes a vector of length ${xLength} to one of length ${outLength}, but got lengths ${x.length} and ${out.length}.`,
    );
  }
  if (x === out) throw new InputError('A sparse product cannot overwrite its own input. Pass another array as `out`.');
}
