import { describe, expect, test } from '@jest/globals';
import { ComputationError } from '@mor/core';
import { fromRows, toRows } from '@mor/linalg';
import { BlockVectorSpace, NdListVectorSpace, NdVector, NdVectorSpace } from '@mor/vectorarrays';

const plane = new NdVectorSpace(2);
const rows = (U) => toRows(U.toNdarray());

test('a view changes its array but not a copy', () => {
  const U = new NdVectorSpace(2).fromArrays([
    [1, 2],
    [3, 4],
  ]);
  const V = U.copy();
  U.at(0).scal(10);
  expect(rows(U)).toEqual([
    [10, 20],
    [3, 4],
  ]);
  expect(V.gramian().get(0, 1)).toBe(11);
});

test('copies and consecutive views share memory until one is written', () => {
  const memory = (U) => U.toNdarray({ copy: false }).data.buffer;
  const U = plane.random(5);
  const V = U.copy();
  expect(memory(V)).toBe(memory(U));
  expect(memory(U.slice(1, 3))).toBe(memory(U));
  V.scal(2);
  expect(memory(V)).not.toBe(memory(U));
});

test('n appends move the data about log₂ n times, even with a copy taken after each', () => {
  const U = plane.empty();
  const buffers = new Set();
  for (let k = 0; k < 1024; k++) {
    U.append(plane.ones()).at(-1).scal(k);
    buffers.add(U.copy().toNdarray({ copy: false }).data.buffer);
  }
  expect(buffers.size).toBeLessThanOrEqual(11);
  expect([...U.toArray(1000)]).toEqual([1000, 1000]);
});

test('fromNdarray copies, and reads any strides', () => {
  const M = fromRows([
    [1, 2],
    [3, 4],
  ]);
  const [U, V] = [plane.fromNdarray(M), plane.fromNdarray(M.transpose(1, 0), { copy: false })];
  M.set(0, 1, 9);
  expect([rows(U), rows(V)]).toEqual([
    [
      [1, 2],
      [3, 4],
    ],
    [
      [1, 3],
      [2, 4],
    ],
  ]);
});

test('a view survives the deletion of later vectors only', () => {
  const U = plane.fromArrays([
    [1, 1],
    [2, 2],
    [3, 3],
  ]);
  const [first, last] = [U.at(0), U.at(2)];
  U.delete(1);
  expect(rows(first)).toEqual([[1, 1]]);
  expect(() => last.norm()).toThrow(/deleted or have moved/);
});

test.each([true, false])('a Gramian in several blocks is whole (Hermitian: %s)', (hermitian) => {
  const space = new NdVectorSpace(2 ** 17);
  const weights = Array.from({ length: 35 }, (_, k) => k + 1);
  const U = space
    .ones()
    .select(weights.map(() => 0))
    .mul(weights);
  const lengths = [];
  const product = { apply: (X) => (lengths.push(X.length), X.mul(2)), isHermitian: () => hermitian };
  expect(toRows(U.gramian(product))).toEqual(weights.map((a) => weights.map((b) => 2 * a * b * space.dim)));
  // Half of 35, up to the next multiple of four.
  expect(lengths).toEqual([20, 15]);
});

test('a negative squared norm is 0 within rounding, and an error beyond', () => {
  const diagonal = (d) => ({ apply: (X) => plane.fromArrays(rows(X).map(([x, y]) => [x, d * y])) });
  const U = plane.fromArrays([[0, 1]]);
  expect(U.norm(diagonal(-1e-17))[0]).toBe(0);
  expect(() => U.norm(diagonal(-1))).toThrow(ComputationError);
});

test('normal random entries have the given mean and deviation', () => {
  const entries = new NdVectorSpace(20000).random(1, { distribution: 'normal', mean: 3, deviation: 2 }).toArray();
  expect(entries.reduce((sum, x) => sum + x) / 20000).toBeCloseTo(3, 1);
  expect(Math.sqrt(entries.reduce((sum, x) => sum + (x - 3) ** 2, 0) / 20000)).toBeCloseTo(2, 1);
});

test('block arrays join and part copies of their blocks', () => {
  const line = new NdListVectorSpace(1);
  const space = new BlockVectorSpace([plane, line]);
  const [a, b] = [plane.fromArrays([[1, 2]]), line.full({ re: 3, im: 4 })];
  const U = space.makeArray([a, b]);
  a.scal(0);
  U.block(0).scal(0);
  expect(toRows(U.toNdarrayComplex().re)).toEqual([[1, 2, 3]]);
  expect(U.blocks().map((part) => part.norm2()[0])).toEqual([5, 25]);
  expect(rows(space.makeBlockDiagonalArray([plane.ones(2), line.full(5)]))).toEqual([
    [1, 1, 0],
    [1, 1, 0],
    [0, 0, 5],
  ]);
});

test('a list array that is given one vector twice scales each place once', () => {
  const vector = new NdVector(Float64Array.of(1, 2));
  const U = new NdListVectorSpace(2).makeArray([vector, vector]).scal(2);
  expect(U.vectors().map((v) => [...v.toArray()])).toEqual([
    [2, 4],
    [2, 4],
  ]);
});

describe('mistakes are named', () => {
  test.each([
    [
      () => plane.ones().add(new NdVectorSpace(3).ones()),
      /must be in NdVectorSpace\(2\), but is in NdVectorSpace\(3\)/,
    ],
    [() => plane.ones().inner(new NdVectorSpace(2, { id: 'p' }).ones()), /is in NdVectorSpace\(2, "p"\)/],
    [() => plane.ones().append(new NdListVectorSpace(2).ones()), /NdListVectorSpace/],
    [() => plane.ones(2).at(2), /no vector 2 in an array of length 2/],
    [() => plane.ones(2).dofs([2]), /no entry 2/],
    [() => plane.ones(3).axpy(1, plane.ones(2)), /Cannot add 2 vectors to 3/],
    [() => plane.ones(3).scal([1, 2]), /one for each of the 3 vectors/],
    [() => plane.ones(3).lincomb([1, 2]), /needs 3 coefficients/],
    [() => plane.ones(3).slice(1).append(plane.ones()), /Cannot append to a view/],
    [() => plane.fromArrays([[1, 2], [3]]), /vector 1 has 1/],
    [() => plane.fromNdarray(fromRows([[1], [2]])), /Each row is a vector/],
    [() => new NdVectorSpace(1.5), /dimension/],
  ])('%#', (mistake, message) => expect(mistake).toThrow(message));
});
