// K1: one dense product, by mor or by one of its two peers.
import { Random } from '@mor/core';
import { gemm, matrix } from '@mor/linalg';
import { findNativeBlas, useNativeBlas } from '@mor/linalg/node';
import { median, relativeError } from '../harness/statistics.mjs';
import { loadLibrary } from './native.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const { n, engine } = request;
const random = new Random(1);
const [a, b, c] = [0, 1, 2].map(() => new Float64Array(n * n).map(() => random.normal()));

/** The quickest plain JavaScript that we know: B packed four columns at a time, and a 2 × 4 block of C in registers. */
function plainProduct(n, a, b, c) {
  const panel = new Float64Array(4 * n);
  for (let j = 0; j < n; j += 4) {
    for (let k = 0; k < n; k++) for (let m = 0; m < 4; m++) panel[4 * k + m] = b[k * n + j + m];
    for (let i = 0; i < n; i += 2) plainBlock(n, a, panel, c, i * n, j);
  }
}

// prettier-ignore
function plainBlock(n, a, panel, c, row, column) {
  let c00 = 0, c01 = 0, c02 = 0, c03 = 0, c10 = 0, c11 = 0, c12 = 0, c13 = 0;
  for (let k = row, p = 0; k < row + n; k++, p += 4) {
    const a0 = a[k], a1 = a[k + n], b0 = panel[p], b1 = panel[p + 1], b2 = panel[p + 2], b3 = panel[p + 3];
    c00 += a0 * b0; c01 += a0 * b1; c02 += a0 * b2; c03 += a0 * b3;
    c10 += a1 * b0; c11 += a1 * b1; c12 += a1 * b2; c13 += a1 * b3;
  }
  const top = row + column, bottom = top + n;
  c[top] = c00; c[top + 1] = c01; c[top + 2] = c02; c[top + 3] = c03;
  c[bottom] = c10; c[bottom + 1] = c11; c[bottom + 2] = c12; c[bottom + 3] = c13;
}

const ENGINES = {
  mor() {
    useNativeBlas();
    return () => gemm(matrix(n, n, a), matrix(n, n, b), matrix(n, n, c));
  },
  javascript: () => () => plainProduct(n, a, b, c),
  openblas() {
    const [rowMajor, asIs] = [101, 111];
    const dgemm = loadLibrary([findNativeBlas()], 'OpenBLAS', 'libopenblas0').func(
      'void cblas_dgemm(int, int, int, int, int, int, double, double *, int, double *, int, double, double *, int)',
    );
    return () => dgemm(rowMajor, asIs, asIs, n, n, n, 1, a, n, b, n, 0, c, n);
  },
};

const multiply = ENGINES[engine]();
const times = Array.from({ length: request.warmUps + request.calls }, () => timed(multiply)[1]);
const result = measurement(median(times.slice(request.warmUps)));

// C x = A (B x) for a random x tests every entry of C.
const apply = (M, x) => x.map((_, i) => x.reduce((sum, value, j) => sum + M[i * n + j] * value, 0));
const x = new Float64Array(n).map(() => random.normal());
const note = `${((2 * n ** 3) / result.seconds / 1e9).toFixed(1)} GFLOP/s`;
send({ product: { ...result, note, error: relativeError(apply(c, x), apply(a, apply(b, x))) } });
