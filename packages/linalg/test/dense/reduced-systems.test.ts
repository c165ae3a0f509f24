import { expect, test } from '@jest/globals';
import { DenseSum, InPlaceSolver, SingularMatrixError } from '@mor/linalg';

test.each([
  ['definite', [4, NaN, 1, 3], true, [6, 7]],
  ['indefinite', [1, NaN, 3, 1], true, [7, 5]],
  ['unsymmetric, with a zero pivot', [0, 1, 2, 5], false, [2, 12]],
  ['with rows of unlike scale', [1e-30, 2e-30, 3e30, 1e30], false, [5e-30, 5e30]],
])('a factorisation (%s) serves several right-hand sides', (_, entries, symmetric, b) => {
  const solver = new InPlaceSolver(2);
  solver.factorize((a) => a.set(entries), symmetric);
  for (const factor of [1, -3]) {
    const x = Float64Array.from(b, (value) => factor * value);
    solver.solve(x);
    expect(Math.hypot(x[0] - factor, x[1] - 2 * factor)).toBeLessThan(1e-14);
  }
});

test.each([true, false])('a singular matrix is refused (symmetric: %s)', (symmetric) => {
  expect(() => new InPlaceSolver(2).factorize((a) => a.set([1, 2, 2, 4]), symmetric)).toThrow(SingularMatrixError);
});

test('a sum takes any number of terms, zero ones among them', () => {
  const terms = Array.from({ length: 15 }, (_, k) => Float64Array.of(k, 2 * k, 3 * k, 4 * k));
  const out = new Float64Array(4).fill(NaN);
  new DenseSum(2, terms, false).combine(Float64Array.from(terms.keys()), out);
  // The squares up to 14 add up to 1015.
  expect([...out]).toEqual([1015, 2030, 3045, 4060]);
});
