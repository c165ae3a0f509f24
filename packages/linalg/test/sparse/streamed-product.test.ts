import { Random } from '@mor/core';
import { CsrMatrix, matrix } from '../../src/index.js';
import { rowGroups } from '../../src/sparse/row-groups.js';

/** Rows come in runs of one to five that have the same columns, and some are empty. */
function groupedMatrix(rows, cols, random) {
  const [i, j, values] = [[], [], []];
  for (let row = 0; row < rows;) {
    const columns = Array.from({ length: random.integer(8) === 0 ? 0 : 100 }, () => random.integer(cols));
    for (const end = Math.min(rows, row + 1 + random.integer(5)); row < end; row++) {
      for (const column of columns) {
        i.push(row);
        j.push(column);
        values.push(random.normal());
      }
    }
  }
  return CsrMatrix.fromTriplets(rows, cols, i, j, values);
}

const random = new Random(1);
const A = groupedMatrix(7001, 30_011, random);

test.each([1, 6, 41])('a matrix that is streamed multiplies %i vectors as it does each alone', (count) => {
  expect(A.nnz).toBeGreaterThan(2 ** 19);
  const X = matrix(
    count,
    A.cols,
    new Float64Array(count * A.cols).map(() => random.uniform(-1, 1)),
  );
  const Y = A.multiplyRows(X);
  for (let k = 0; k < count; k++) {
    const expected = A.multiply(X.data.subarray(k * A.cols, (k + 1) * A.cols));
    expect(expected.every((value, i) => value === Y.get(k, i))).toBe(true);
  }
});

test('so does a square one that is large enough for its rows to be reordered', () => {
  const [nodes, width] = [44_000, 12];
  const rowPointers = new Int32Array(3 * nodes + 1).map((_, row) => 3 * width * row);
  const columns = new Int32Array(9 * width * nodes);
  for (let node = 0; node < nodes; node++) {
    const neighbours = Array.from({ length: width }, (_, k) => 3600 * k + random.integer(3600));
    const ofRow = neighbours.flatMap((other) => [3 * other, 3 * other + 1, 3 * other + 2]);
    for (let i = 0; i < 3; i++) columns.set(ofRow, rowPointers[3 * node + i]);
  }
  const uniform = (length) => new Float64Array(length).map(() => random.uniform(-1, 1));
  const B = new CsrMatrix(3 * nodes, 3 * nodes, rowPointers, columns, uniform(columns.length));
  const X = matrix(5, B.cols, uniform(5 * B.cols));
  const Y = B.multiplyRows(X);
  expect(rowGroups(B).reordered).toBe(true);
  for (let k = 0; k < 5; k++) {
    const expected = B.multiply(X.data.subarray(k * B.cols, (k + 1) * B.cols));
    expect(expected.every((value, i) => value === Y.get(k, i))).toBe(true);
  }
});
