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

// With weights (a, b), the sum is the matrix of second differences times a, plus b times the identity.
function shiftedLaplacian(n) {
  const term = (entry) => Float64Array.from({ length: n * n }, (_, p) => entry(Math.abs((p % n) - Math.floor(p / n))));
  return new DenseSum(n, [term((gap) => [2, -1][gap] ?? 0), term((gap) => Number(gap === 0))], true);
}

test.each([
  [1, 1],
  [2, 4],
  [9, 7],
  [33, 10],
])('sums of size %i are solved %i at a time', (n, count) => {
  const wave = Array.from({ length: n }, (_, i) => Math.sin((Math.PI * (i + 1)) / (n + 1)));
  const eigenvalue = 2 - 2 * Math.cos(Math.PI / (n + 1));
  const weights = Array.from({ length: count }, (_, k) => [10 ** (20 * k), k * 10 ** (20 * k)]);
  const x = Float64Array.from(weights.flatMap(([a, b]) => wave.map((value) => (a * eigenvalue + b) * value)));
  expect(shiftedLaplacian(n).solveMany(count, Float64Array.from(weights.flat()), x)).toBe(true);
  x.forEach((value, p) => expect(value).toBeCloseTo(wave[p % n], 12));
});

test.each([
  ['negative', [-1, 0], 1],
  ['indefinite', [1, -1.5], 1],
  ['nearly singular', [1, 1e-9 - 1], 1],
  ['not finite', [Infinity, 0], 1],
  ['loaded with NaN', [1, 0], NaN],
])('a batch is declined if its last system is %s', (_, last, load) => {
  const weights = Float64Array.of(1, 0, 1, 1, 1, 2, 1, 3, 1, 4, ...last);
  expect(shiftedLaplacian(2).solveMany(6, weights, new Float64Array(12).fill(1).fill(load, 10))).toBe(false);
});

test('a batch of unsymmetric sums is declined', () => {
  const sum = new DenseSum(2, [Float64Array.of(2, 1, 0, 2)], false);
  expect(sum.solveMany(1, Float64Array.of(1), Float64Array.of(1, 1))).toBe(false);
});
