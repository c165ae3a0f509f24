import { axpy, CsrMatrix, CsrSum, matrix, type MatrixData, rowMajor } from '@mor/linalg';
import { sameEntries } from '../interface/mu.js';
import { type AnyMatrix, shapeOf } from './data.js';

/** The coefficients of a sum. */
export interface Weights {
  readonly re: Float64Array;
  readonly im?: Float64Array | undefined;
}

/** Linear combinations of fixed matrices of one shape. They are sparse, with one shared pattern, if all terms are. */
export class MatrixSum {
  private readonly parts: RealSum;
  /** For each imaginary part, which follow all real parts, the term that it belongs to. */
  private readonly complexTerms: number[];

  constructor(terms: readonly MatrixData[]) {
    this.complexTerms = terms.flatMap(({ im }, term) => (im ? [term] : []));
    this.parts = new RealSum([...terms.map(({ re }) => re), ...terms.flatMap(({ im }) => (im ? [im] : []))]);
  }

  combine({ re, im }: Weights): MatrixData {
    if (!im && this.complexTerms.length === 0) return { re: this.parts.combine(re) };
    const imaginary = im ?? new Float64Array(re.length);
    return {
      re: this.parts.combine([...re, ...this.complexTerms.map((term) => -imaginary[term])]),
      im: this.parts.combine([...imaginary, ...this.complexTerms.map((term) => re[term])]),
    };
  }
}

class RealSum {
  private readonly shape: readonly number[];
  private readonly denseTerms: number[] = [];
  private readonly denseEntries: Float64Array[] = [];
  private readonly sparseTerms: number[] = [];
  private readonly sparseMatrices: CsrMatrix[] = [];
  private readonly sparseSum: CsrSum | undefined;
  private pattern: Pattern | undefined;

  constructor(terms: readonly AnyMatrix[]) {
    this.shape = shapeOf(terms[0]);
    terms.forEach((A, term) => {
      (A instanceof CsrMatrix ? this.sparseTerms : this.denseTerms).push(term);
      if (A instanceof CsrMatrix) this.sparseMatrices.push(A);
      else this.denseEntries.push(rowMajor(A));
    });
    this.sparseSum = this.sparseTerms.length > 0 ? new CsrSum(this.sparseMatrices) : undefined;
  }

  combine(weights: ArrayLike<number>): AnyMatrix {
    const [rows, cols] = this.shape;
    const sparse = this.sparseSum?.combine(this.sparseTerms.map((term) => weights[term]));
    if (sparse && this.denseTerms.length === 0) {
      const { rowPointers, columns } = (this.pattern ??= familiarPattern(sparse, this.sparseMatrices));
      return columns === sparse.columns ? sparse : new CsrMatrix(rows, cols, rowPointers, columns, sparse.values);
    }
    const sum = sparse?.toDense() ?? matrix(rows, cols);
    addDense(sum.data, this.denseEntries, this.denseTerms, weights);
    return sum;
  }
}

/** Adds three terms in each pass, since the passes over `sum` cost as much as the arithmetic. */
function addDense(sum: Float64Array, entries: Float64Array[], terms: number[], weights: ArrayLike<number>): void {
  let k = 0;
  for (; k + 3 <= terms.length; k += 3) {
    const a = entries[k];
    const b = entries[k + 1];
    const c = entries[k + 2];
    const alpha = weights[terms[k]];
    const beta = weights[terms[k + 1]];
    const gamma = weights[terms[k + 2]];
    for (let p = 0; p < sum.length; p++) sum[p] += alpha * a[p] + beta * b[p] + gamma * c[p];
  }
  for (; k < terms.length; k++) axpy(weights[terms[k]], entries[k], sum);
}

type Pattern = Pick<CsrMatrix, 'rowPointers' | 'columns'>;

/** For the columns of a term, the pattern of the latest sum that it was part of. */
const latestPatterns = new WeakMap<Int32Array, Pattern>();

/**
 * The very arrays that an earlier sum used for this pattern, if there was one. Newton's method makes a new sum
 * in each step, and the analysis of a factorisation is found again only by the identity of these arrays.
 */
function familiarPattern({ rowPointers, columns }: CsrMatrix, terms: readonly CsrMatrix[]): Pattern {
  const earlier = new Set(terms.map((term) => latestPatterns.get(term.columns)));
  const pattern = [...earlier].find(
    (other) => other && sameEntries(other.columns, columns) && sameEntries(other.rowPointers, rowPointers),
  ) ?? { rowPointers, columns };
  for (const term of terms) latestPatterns.set(term.columns, pattern);
  return pattern;
}
