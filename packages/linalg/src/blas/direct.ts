// Products that use each entry too few times to repay a copy into the arena.
import type { View } from './view.js';

/** C = alpha A B + beta C as inner products, four rows of A at a time. Suits an A that is stored by rows. */
export function multiplyByDots(A: View, B: View, C: View, alpha: number, beta: number): void {
  const { data: a, rows, cols: depth, rowStride, colStride } = A;
  const { data: b, rowStride: bStride } = B;
  const { data: c, rowStride: cStride } = C;
  for (let j = 0; j < C.cols; j++) {
    const column = B.offset + j * B.colStride;
    let to = C.offset + j * C.colStride;
    let i = 0;
    for (; i + 4 <= rows; i += 4, to += 4 * cStride) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let k = 0, p = A.offset + i * rowStride, q = column; k < depth; k++, p += colStride, q += bStride) {
        const factor = b[q];
        s0 += a[p] * factor;
        s1 += a[p + rowStride] * factor;
        s2 += a[p + 2 * rowStride] * factor;
        s3 += a[p + 3 * rowStride] * factor;
      }
      blend(c, to, alpha * s0, beta);
      blend(c, to + cStride, alpha * s1, beta);
      blend(c, to + 2 * cStride, alpha * s2, beta);
      blend(c, to + 3 * cStride, alpha * s3, beta);
    }
    for (; i < rows; i++, to += cStride) {
      let sum = 0;
      for (let k = 0, p = A.offset + i * rowStride, q = column; k < depth; k++, p += colStride, q += bStride) {
        sum += a[p] * b[q];
      }
      blend(c, to, alpha * sum, beta);
    }
  }
}

function blend(c: Float64Array, at: number, value: number, beta: number): void {
  c[at] = beta === 0 ? value : beta * c[at] + value;
}

/** y = alpha A x + beta y as a sum of columns, four at a time. The columns of A, and y, must be contiguous. */
export function multiplyByColumns(A: View, x: View, y: View, alpha: number, beta: number): void {
  const { data: a, rows, cols, colStride } = A;
  const out = y.data.subarray(y.offset, y.offset + rows);
  if (beta === 0) out.fill(0);
  else if (beta !== 1) for (let i = 0; i < rows; i++) out[i] *= beta;
  const weight = (j: number): number => alpha * x.data[x.offset + j * x.rowStride];
  let j = 0;
  for (; j + 4 <= cols; j += 4) {
    addFourColumns(out, a, A.offset + j * colStride, colStride, weight(j), weight(j + 1), weight(j + 2), weight(j + 3));
  }
  for (; j < cols; j++) {
    const w = weight(j);
    for (let i = 0, p = A.offset + j * colStride; i < rows; i++, p++) out[i] += w * a[p];
  }
}

function addFourColumns(
  out: Float64Array,
  a: Float64Array,
  at: number,
  stride: number,
  w0: number,
  w1: number,
  w2: number,
  w3: number,
): void {
  const [twice, thrice] = [2 * stride, 3 * stride];
  for (let i = 0, p = at; i < out.length; i++, p++) {
    out[i] += w0 * a[p] + w1 * a[p + stride] + (w2 * a[p + twice] + w3 * a[p + thrice]);
  }
}
