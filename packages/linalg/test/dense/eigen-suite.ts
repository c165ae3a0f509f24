import { expect, test } from '@jest/globals';
import { fromRows, matmul, symmetricEigen } from '../../src/index.js';
import { expectClose, expectOrthonormalColumns, largest, scaled, sequence, tabulate, withSpectrum } from './samples.js';

/** The tests of `symmetricEigen`, for whichever backend is installed. */
export function testEigen() {
  const decompose = (A) => {
    const before = A.data.slice();
    const { values, vectors } = symmetricEigen(A);
    expect(A.data).toEqual(before);
    expect(values).toEqual(values.slice().sort());
    expectOrthonormalColumns(vectors);
    expectClose(matmul(A, vectors), scaled(vectors, undefined, values), 1e-14 * largest(values));
    return values;
  };

  test.each([0, 1, 2, 3, 24, 25, 101])('second differences on %i points have the values 4 sin²', (n) => {
    const values = decompose(tabulate(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0));
    expectClose(
      values,
      sequence(n, (k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * n + 2)) ** 2),
      1e-14,
    );
  });

  test.each([
    ['even', (k) => k - 60],
    ['repeated', (k) => Math.floor(k / 40)],
    ['clustered', (k) => 1 + k * 1e-14],
    ['decaying', (k) => 10 ** ((k - 119) / 3)],
    ['huge', (k) => 1e300 * k],
    ['tiny', (k) => 1e-300 * k],
  ])('finds a spectrum that is %s', (_, term) => {
    const values = sequence(120, term);
    expectClose(decompose(withSpectrum(120, 120, values, [1, 1])), values, 1e-14 * largest(values));
  });

  test.each([
    ['zero', () => 0],
    ['ones', () => 1],
    ['a diagonal', (i, j) => (i === j ? -i : 0)],
    [
      'glued Wilkinson matrices',
      (i, j) => [Math.abs((i % 21) - 10), Math.max(i, j) % 21 ? 1 : 1e-12][Math.abs(i - j)] ?? 0,
    ],
    ['a graded matrix', (i, j) => 10 ** (-2 * (i + j)) * Math.cos(i * j)],
  ])('decomposes %s', (_, entry) => void decompose(tabulate(105, 105, entry)));

  test('the eigenvectors of second differences are sines, with one sign on every backend', () => {
    const n = 70;
    const { vectors } = symmetricEigen(tabulate(n, n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0));
    const sine = (i, k) => Math.sqrt(2 / (n + 1)) * Math.sin((Math.PI * (i + 1) * (k + 1)) / (n + 1));
    // The slow waves begin with a rise to their full height.
    expectClose(vectors.hi(n, n / 2), tabulate(n, n / 2, sine), 1e-11);
  });

  test('refuses a matrix that is not symmetric', () => {
    expect(() =>
      symmetricEigen(
        fromRows([
          [1, 2],
          [0, 1],
        ]),
      ),
    ).toThrow(/symmetric/);
  });
}
