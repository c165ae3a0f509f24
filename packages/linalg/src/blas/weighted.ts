// Inner products in the product of a sparse matrix. Its images are made in the arena, as strips, and never leave it.
import { nativeBlasFor } from '../backend.js';
import { arenaFor, Layout } from '../kernels/arena.js';
import { padded, stripsOf } from '../kernels/exports.js';
import { type Matrix, matrix } from '../matrix.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { DEPTH, PackedOperand, SIDE } from './blocked.js';
import { mirrorLower } from './gemm.js';
import { packStrips, storeRows, TRANSFER_SIZE } from './transfer.js';
import { View } from './view.js';

/** The arena never shrinks, so it holds about this many doubles of images at a time, and no matrix of more entries. */
const MAX_ENTRIES = 2 ** 23;
/** With fewer vectors than this, in all or in a batch, the separate products are as quick. */
const MIN_VECTORS = 16;

/** Whether `weightedInner` beats the separate products, for so many rows of U and V. With a native library it does not. */
export function weightedInnerPays(left: number, A: CsrMatrix, right: number): boolean {
  const fits = A.rows === A.cols && A.rows >= DEPTH && A.nnz <= MAX_ENTRIES && right <= left && left <= SIDE;
  return fits && Math.min(right, mostImages(A)) >= MIN_VECTORS && !nativeBlasFor(left * right * A.rows);
}

function mostImages({ rows }: CsrMatrix): number {
  return 4 * Math.floor(MAX_ENTRIES / (4 * rows));
}

/** U A Vᵀ, for sizes that `weightedInnerPays` accepts. With `symmetric`, V is U and A is Aᵀ. */
export function weightedInner(U: Matrix, A: CsrMatrix, V: Matrix, symmetric: boolean): Matrix {
  const [u, v, n] = [View.of(U), View.of(V), A.rows];
  const batch = padded(Math.ceil(v.rows / Math.ceil(v.rows / mostImages(A))));

  const arena = arenaFor(u.rows * v.rows * n);
  const layout = new Layout();
  const sparse = [layout.integers(n + 1), layout.integers(A.nnz), layout.doubles(A.nnz)] as const;
  const [scratch, strip, images] = [layout.doubles(TRANSFER_SIZE), layout.doubles(4 * n), layout.doubles(batch * n)];
  const result = layout.doubles(padded(u.rows) * batch);
  const packedU = new PackedOperand(u, layout);
  arena.reserve(layout);
  arena.i32.set(A.rowPointers, sparse[0] / 4);
  arena.i32.set(A.columns, sparse[1] / 4);
  arena.f64.set(A.values, sparse[2] / 8);

  const C = matrix(u.rows, v.rows);
  for (let left = 0; left < v.rows; left += batch) {
    const top = symmetric ? left : 0;
    const block = View.of(C).block(top, left, u.rows, batch);
    const { rows, cols } = block;
    const strips = stripsOf(cols);
    for (let s = 0; s < strips; s++) {
      packStrips(arena, v.block(left + 4 * s, 0, 4, n), strip, 0, scratch);
      arena.run('multiplySparse', Math.ceil(n / DEPTH), 20 * A.nnz, [DEPTH, n, ...sparse, strip, images, s, strips]);
    }
    const tasks = arena.kernels.countSquares(rows, cols);
    for (let done = 0; done < n; done += DEPTH) {
      const depth = Math.min(DEPTH, n - done);
      const [a, b] = [packedU.load(arena, top, done, scratch), images + 32 * strips * done];
      const beta = done > 0 ? 1 : 0;
      arena.start('multiplySquare', tasks, 2 * rows * cols * depth, [
        rows,
        cols,
        depth,
        a,
        b,
        result,
        1,
        beta,
        +symmetric,
      ]);
    }
    arena.finish();
    storeRows(arena, block, result, padded(cols));
  }
  if (symmetric) mirrorLower(u.rows, C.data);
  return C;
}
