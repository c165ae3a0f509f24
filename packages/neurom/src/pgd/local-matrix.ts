import { CsrMatrix, matmul, matrix, type Matrix } from '@mor/linalg';

/**
 * A symmetric sparse matrix cut down to the unknowns that it touches.
 * The terms of a moving interface are many, but together they cover the mesh only a few times.
 */
export class LocalMatrix {
  private readonly block: CsrMatrix;
  /** The unknowns of `block`, or `undefined` if it has them all. */
  private readonly support: Int32Array | undefined;

  constructor(readonly whole: CsrMatrix) {
    const { rows, rowPointers, columns, values } = whole;
    const local = new Int32Array(rows).fill(-1);
    const support: number[] = [];
    for (let i = 0; i < rows; i++) {
      let p = rowPointers[i];
      while (p < rowPointers[i + 1] && values[p] === 0) p++;
      if (p < rowPointers[i + 1]) local[i] = support.push(i) - 1;
    }
    this.block = whole;
    if (2 * support.length > rows) return;

    const pointers = new Int32Array(support.length + 1);
    const kept: number[] = [];
    support.forEach((i, position) => {
      for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) if (local[columns[p]] >= 0) kept.push(p);
      pointers[position + 1] = kept.length;
    });
    this.support = Int32Array.from(support);
    this.block = new CsrMatrix(
      support.length,
      support.length,
      pointers,
      Int32Array.from(kept, (p) => local[columns[p]]),
      Float64Array.from(kept, (p) => values[p]),
    );
  }

  /** Returns the matrix of vᵢᵀ A uⱼ, for the rows vᵢ of `V` and uⱼ of `U`. */
  project(V: Matrix, U: Matrix): Matrix {
    return matmul(this.block.multiplyRows(this.gather(V)), this.gather(U).transpose(1, 0));
  }

  /** Adds C U A to `out`. */
  addProduct(C: Matrix, U: Matrix, out: Matrix): void {
    const product = this.block.multiplyRows(matmul(C, this.gather(U))).data;
    const { support } = this;
    const [count, dofs] = out.shape;
    const sum = out.data;
    if (!support) for (let i = 0; i < sum.length; i++) sum[i] += product[i];
    else {
      for (let m = 0, p = 0; m < count; m++)
        for (let i = 0; i < support.length; i++) sum[m * dofs + support[i]] += product[p++];
    }
  }

  private gather(U: Matrix): Matrix {
    const { support } = this;
    if (!support) return U;
    const [count, dofs] = U.shape;
    const source = U.data;
    const local = new Float64Array(count * support.length);
    for (let m = 0, p = 0; m < count; m++)
      for (let i = 0; i < support.length; i++) local[p++] = source[m * dofs + support[i]];
    return matrix(count, support.length, local);
  }
}
