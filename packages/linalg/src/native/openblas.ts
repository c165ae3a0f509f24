import { createRequire } from 'node:module';
import { loadForGood } from '@mor/core/internal';
import type Koffi from 'koffi';
import type { BlasMatrix, NativeBlas } from '../backend.js';
import { hugePageAdviser } from './huge-pages.js';

// The enumerations of cblas.h.
const ROW_MAJOR = 101;
const NO_TRANSPOSE = 111;
const TRANSPOSE = 112;
const LOWER = 122;
const NON_UNIT = 131;
const RIGHT = 142;

type Routine<Result = void> = (...args: (number | string | Float64Array | Int32Array)[]) => Result;

/** Binds OpenBLAS, which then reads and writes typed arrays in place. Throws if it, or koffi, cannot be loaded. */
export function loadOpenBlas(path: string, threads: number | undefined): NativeBlas {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = loadForGood(koffi, path, process.platform);
  const bind = <Result = void>(declaration: string): Routine<Result> => library.func(declaration);
  const config = bind<string>('const char *openblas_get_config()')();
  if (config.includes('USE64BITINT')) throw new Error('it was built with 64-bit integers');
  const dgemm = bind(
    'void cblas_dgemm(int, int, int, int, int, int, double, double *, int, double *, int, double, double *, int)',
  );
  const dgemv = bind(
    'void cblas_dgemv(int, int, int, int, double, double *, int, double *, int, double, double *, int)',
  );
  const dsyrk = bind('void cblas_dsyrk(int, int, int, int, int, double, double *, int, double, double *, int)');
  const dtrsm = bind('void cblas_dtrsm(int, int, int, int, int, int, int, double, double *, int, double *, int)');
  const dpotrf = bind('void dpotrf_(const char *, int *, double *, int *, int *)');
  // Fortran passes the length of each text after the other arguments.
  const dsyevd = bind(
    'void dsyevd_(const char *, const char *, int *, double *, int *, double *, double *, int *, int *, int *, int *, size_t, size_t)',
  );
  const adviseHugePages = hugePageAdviser(koffi, library);
  if (threads !== undefined) bind('void openblas_set_num_threads(int)')(threads);
  const operation = (M: BlasMatrix): number => (M.transposed ? TRANSPOSE : NO_TRANSPOSE);

  return {
    name: config.split(' ', 2).join(' '),
    threads: bind<number>('int openblas_get_num_threads()')(),
    gemm(m, n, k, alpha, A, B, beta, C) {
      if (beta === 0) adviseHugePages(C.data);
      if (n > 1) {
        dgemm(
          ROW_MAJOR,
          operation(A),
          operation(B),
          m,
          n,
          k,
          alpha,
          A.data,
          A.leading,
          B.data,
          B.leading,
          beta,
          C.data,
          C.leading,
        );
      } else {
        // dgemm would pack all of A to use it once.
        const [rows, cols] = A.transposed ? [k, m] : [m, k];
        dgemv(
          ROW_MAJOR,
          operation(A),
          rows,
          cols,
          alpha,
          A.data,
          A.leading,
          B.data,
          B.transposed ? 1 : B.leading,
          beta,
          C.data,
          C.leading,
        );
      }
    },
    syrk(n, k, A, c) {
      dsyrk(ROW_MAJOR, LOWER, operation(A), n, k, 1, A.data, A.leading, 0, c, n);
    },
    symmetricEigen(n, a) {
      const [values, size, info] = [new Float64Array(n), Int32Array.of(n), Int32Array.of(0)];
      const [work, indices] = [new Float64Array(1 + 6 * n + 2 * n * n), new Int32Array(3 + 5 * n)];
      const lengths = [Int32Array.of(work.length), Int32Array.of(indices.length)];
      // LAPACK's lower triangle, by columns, is our upper one.
      dsyevd('V', 'L', size, a, size, values, work, lengths[0], indices, lengths[1], info, 1, 1);
      return info[0] === 0 ? values : undefined;
    },
    factorPanel(n, below, panel) {
      const [size, info] = [Int32Array.of(n), Int32Array.of(0)];
      // LAPACK's upper triangle, by columns, is our lower one.
      dpotrf('U', size, panel, size, info);
      if (below > 0)
        dtrsm(ROW_MAJOR, RIGHT, LOWER, TRANSPOSE, NON_UNIT, below, n, 1, panel, n, panel.subarray(n * n), n);
      return info[0] - 1;
    },
  };
}
