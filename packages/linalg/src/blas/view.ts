import type { Matrix } from '../matrix.js';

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

  static of({ data, offset, shape, stride }: Matrix): View {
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
