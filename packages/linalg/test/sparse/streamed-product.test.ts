import { Random } from '@mor/core';
import { CsrMatrix, matrix } from '../../src/index.js';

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
