import { afterAll } from '@jest/globals';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CsrMatrix, fromRows, toRows } from '../../src/index.js';

export const bytes = (text) => new TextEncoder().encode(text);
export const sparse = (rows) => CsrMatrix.fromDense(fromRows(rows));
export const entries = (M) => toRows(M instanceof CsrMatrix ? M.toDense() : M);

/** What a reader returned, as plain data. */
export function plain({ re, im }) {
  const shape = re instanceof CsrMatrix ? [re.rows, re.cols] : re.shape;
  return { shape, sparse: re instanceof CsrMatrix, re: entries(re), ...(im && { im: entries(im) }) };
}

const RE = [
  [0.1, 0, -1 / 3],
  [0, 5e-324, 1.7976931348623157e308],
];
const IM = [
  [0, 2, -1e-7],
  [0, 0, 0],
];
export const SAMPLES = {
  dense: { re: fromRows(RE) },
  view: { re: fromRows(RE).transpose(1, 0) },
  complex: { re: fromRows(RE), im: fromRows(IM) },
  sparse: { re: sparse(RE) },
  sparse_complex: { re: sparse(RE), im: sparse(IM) },
  sparse_zero: { re: sparse([[0], [0]]) },
  special: {
    re: fromRows([
      [NaN, Infinity],
      [-Infinity, -0],
    ]),
  },
};

/** A folder that is removed after the tests of the calling file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'mor matrices '));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
