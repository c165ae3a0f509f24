import { expect } from '@jest/globals';
import { Random } from '@mor/core';
import { CsrMatrix, identity, matmul, matrix, qr, rowMajor } from '../../src/index.js';

export const vector = (...values) => Float64Array.from(values);
export const transpose = (M) => M.transpose(1, 0);
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const times = (M, x) => (M instanceof CsrMatrix ? M.multiply(x) : matmul(M, matrix(x.length, 1, x)).data);

export function tabulate(rows, cols, entry) {
  return matrix(
    rows,
    cols,
    new Float64Array(rows * cols).map((_, p) => entry(Math.floor(p / cols), p % cols)),
  );
}

export function gaussian(rows, cols, seed = 1) {
  const random = new Random(seed);
  return tabulate(rows, cols, () => random.normal());
}

/** A matrix with the given singular values or, if both seeds are one, eigenvalues. */
export function withSpectrum(rows, cols, values, [leftSeed, rightSeed] = [1, 2]) {
  const left = qr(gaussian(rows, values.length, leftSeed)).q;
  const right = qr(gaussian(cols, values.length, rightSeed)).q;
  return matmul(scaled(left, undefined, values), transpose(right));
}

export function scaled(M, rowScales, columnScales) {
  return tabulate(M.shape[0], M.shape[1], (i, j) => (rowScales?.[i] ?? 1) * M.get(i, j) * columnScales[j]);
}

/** Units that differ by up to 10 to the power of ±`decades`. */
export function units(count, decades, seed) {
  const random = new Random(seed);
  return new Float64Array(count).map(() => 10 ** random.uniform(-decades, decades));
}

export function expectClose(actual, expected, tolerance) {
  const [a, b] = [actual, expected].map((x) => (x.shape ? rowMajor(x) : x));
  expect(a.length).toBe(b.length);
  expect(largest(a.map((value, i) => value - b[i]))).toBeLessThanOrEqual(tolerance);
}

export function expectOrthonormalColumns(Q) {
  expectClose(matmul(transpose(Q), Q), identity(Q.shape[1]), 2e-14);
}

/** Central differences for -Δu + velocity · (2, 1) · ∇u on a square grid; with `floating`, no side is held. */
export function advectionDiffusion(side, velocity, { floating = false } = {}) {
  const [i, j, v] = [[], [], []];
  const add = (row, col, value) => [i.push(row), j.push(col), v.push(value)];
  for (let row = 0; row < side * side; row++) {
    for (const [dx, dy] of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ]) {
      const [x, y] = [(row % side) + dx, Math.floor(row / side) + dy];
      const inside = x >= 0 && y >= 0 && x < side && y < side;
      const weight = 0.1 * (1 - velocity * (2 * dx + dy));
      if (inside) add(row, y * side + x, -weight);
      if (inside || !floating) add(row, row, weight);
    }
  }
  return CsrMatrix.fromTriplets(side * side, side * side, i, j, v);
}

export const sequence = (n, term) => Array.from({ length: n }, (_, k) => term(k));
