import { InputError } from '@mor/core';
import { checkMatrix, type Matrix } from '../matrix.js';

/** A matrix as plain fields. Its views cost a few nanoseconds, which matters to small products. */
export class View {
  constructor(
    readonly data: Float64Array,
    readonly offset: number,
    readonly rows: number,
    readonly cols: number,
    readonly rowStride: number,
    readonly colStride: number,
  ) {}

  /** Refuses a matrix that reaches outside its array, which a native library would do too. */
  static of(M: Matrix): View {
    const { data, offset, shape, stride } = M;
    checkMatrix(M);
    const down = (shape[0] - 1) * stride[0];
    const across = (shape[1] - 1) * stride[1];
    const first = offset + Math.min(down, 0) + Math.min(across, 0);
    const last = offset + Math.max(down, 0) + Math.max(across, 0);
    if (shape[0] > 0 && shape[1] > 0 && !(first >= 0 && last < data.length)) {
      throw new InputError(
        `A ${shape.join(' × ')} matrix refers to entries ${first} to ${last} of an array of ${data.length}.`,
      );
    }
    return new View(data, offset, shape[0], shape[1], stride[0], stride[1]);
  }

  transpose(): View {
    return new View(this.data, this.offset, this.cols, this.rows, this.colStride, this.rowStride);
  }

  /** The block that starts at (top, left), cut off at the matrix's edges. */
  block(top: number, left: number, rows: number, cols: number): View {
    const { data, offset, rowStride, colStride } = this;
    const start = offset + top * rowStride + left * colStride;
    return new View(
      data,
      start,
      Math.min(rows, this.rows - top),
      Math.min(cols, this.cols - left),
      rowStride,
      colStride,
    );
  }
}
