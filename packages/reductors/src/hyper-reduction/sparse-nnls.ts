import { axpy, dot, matmul, type Matrix, matrix, norm, rowMajor } from '@mor/linalg';

/** A column that lies nearer than this to the span of the chosen ones, as a squared sine, adds only rounding. */
const DEPENDENT = 1e-13;
/** One pass over all columns names so many, from which the next few are chosen. */
const SHORTLIST = { length: 48, choices: 8 };

/**
 * Few weights x ≥ 0 with |Σ x column − b| ≤ `tolerance`, or the best that there are: the active-set method of Lawson
 * and Hanson (1974), stopped early. Each row of `columns` is a column, and is scaled in place.
 */
export function sparseNnls(columns: Matrix, b: Float64Array, tolerance: number): Float64Array {
  const [count, length] = columns.shape;
  const all = rowMajor(columns);
  const vectors = Array.from({ length: count }, (_, j) => all.subarray(j * length, (j + 1) * length));
  const norms = vectors.map((vector) => norm(vector));
  vectors.forEach((vector, j) => {
    for (let i = 0; i < length && norms[j] > 0; i++) vector[i] /= norms[j];
  });
  const fit = new ActiveSet(vectors, b);
  const isOpen = (j: number): boolean => !fit.barred[j];
  for (let last = Infinity, left = norm(b); left > tolerance && left < last; last = left, left = norm(fit.residual)) {
    const slopes = matmul(columns, matrix(length, 1, fit.residual)).data;
    const shortlist = [...slopes.keys()]
      .filter((j) => slopes[j] > 0 && isOpen(j))
      .sort((i, j) => slopes[j] - slopes[i])
      .slice(0, SHORTLIST.length);
    for (let k = 0; k < SHORTLIST.choices && norm(fit.residual) > tolerance; k++) {
      const open = shortlist.filter(isOpen);
      const current = open.map((j) => dot(vectors[j], fit.residual));
      const steepest = Math.max(0, ...current);
      if (steepest === 0) break;
      fit.add(open[current.indexOf(steepest)]);
    }
  }
  const weights = new Float64Array(count);
  fit.chosen.forEach((j, k) => (weights[j] = fit.x[k] / norms[j]));
  return weights;
}

/** The least-squares fit by the chosen columns, through the Cholesky factor of their Gramian. */
class ActiveSet {
  readonly chosen: number[] = [];
  readonly x: number[] = [];
  readonly residual: Float64Array;
  /** 1 for a column that is chosen, or depends on the chosen ones. */
  readonly barred: Uint8Array;
  /** The rows of the lower triangular factor. */
  private readonly rows: Float64Array[] = [];

  constructor(
    private readonly vectors: readonly Float64Array[],
    b: Float64Array,
  ) {
    this.residual = b.slice();
    this.barred = new Uint8Array(vectors.length);
  }

  add(j: number): void {
    const { vectors, chosen, rows, x, residual } = this;
    const m = chosen.length;
    this.barred[j] = 1;
    const row = new Float64Array(m + 1);
    chosen.forEach((other, k) => (row[k] = dot(vectors[other], vectors[j])));
    this.forward(row);
    const pivot = 1 - dot(row, row);
    if (!(pivot > DEPENDENT)) return;
    row[m] = Math.sqrt(pivot);
    rows.push(row);
    chosen.push(j);
    x.push(0);

    // The residual is orthogonal to the earlier columns, and stays so but for the share of the step that is left.
    const slopes = [...new Array<number>(m).fill(0), dot(vectors[j], residual)];
    const before = new Map(chosen.map((column, k) => [column, x[k]]));
    for (;;) {
      const step = this.backward(this.forward(Float64Array.from(slopes)));
      let share = 1;
      let blocking = -1;
      step.forEach((change, k) => {
        if (x[k] + share * change >= 0) return;
        share = -x[k] / change;
        blocking = k;
      });
      step.forEach((change, k) => {
        x[k] = Math.max(0, x[k] + share * change);
        slopes[k] *= 1 - share;
      });
      if (blocking < 0) break;
      slopes.splice(blocking, 1);
      this.remove(blocking);
    }
    const after = new Map(chosen.map((column, k) => [column, x[k]]));
    for (const [column, weight] of before) axpy(weight - (after.get(column) ?? 0), vectors[column], residual);
  }

  /** Givens rotations make the factor triangular again. */
  private remove(k: number): void {
    const { rows } = this;
    this.barred[this.chosen[k]] = 0;
    for (const list of [this.chosen, this.x, rows]) list.splice(k, 1);
    for (let i = k; i < rows.length; i++) {
      const length = Math.hypot(rows[i][i], rows[i][i + 1]);
      const cosine = rows[i][i] / length;
      const sine = rows[i][i + 1] / length;
      for (let r = i; r < rows.length; r++) {
        const row = rows[r];
        const left = row[i];
        row[i] = cosine * left + sine * row[i + 1];
        row[i + 1] = cosine * row[i + 1] - sine * left;
      }
    }
  }

  private forward(y: Float64Array): Float64Array {
    this.rows.forEach((row, i) => {
      let sum = y[i];
      for (let k = 0; k < i; k++) sum -= row[k] * y[k];
      y[i] = sum / row[i];
    });
    return y;
  }

  private backward(y: Float64Array): Float64Array {
    for (let i = this.rows.length - 1; i >= 0; i--) {
      const row = this.rows[i];
      const value = (y[i] /= row[i]);
      for (let k = 0; k < i; k++) y[k] -= row[k] * value;
    }
    return y;
  }
}
