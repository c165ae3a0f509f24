// What the ranks do for the arrays of rank 0. Their arrays are real, and communicate by themselves.
import { matrix, type Matrix } from '@mor/linalg';
import type { LargestEntries, Rows, VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Communicator as World } from '../world/communicator.js';

export function zeros(_: World, space: VectorSpace, count: number, reserve: number | undefined): VectorArray {
  return space.zeros(count, { reserve });
}

export function full(_: World, space: VectorSpace, value: number, count: number): VectorArray {
  return space.full(value, count);
}

export function fromEntries(_: World, space: VectorSpace, count: number, entries: Float64Array): VectorArray {
  return space.fromNdarray(matrix(count, space.dim, entries));
}

export function copy(_: World, U: VectorArray, rows: Rows): VectorArray {
  return U.select(rows).copy();
}

export function append(_: World, U: VectorArray, V: VectorArray, otherRows: Rows): void {
  U.append(V.select(otherRows));
}

export function remove(_: World, U: VectorArray, rows: Rows): void {
  U.delete(rows);
}

export function scal(_: World, U: VectorArray, rows: Rows, factors: readonly number[]): void {
  U.select(rows).scal(factors);
}

export function axpy(
  _: World,
  U: VectorArray,
  rows: Rows,
  factors: readonly number[],
  V: VectorArray,
  otherRows: Rows,
): void {
  U.select(rows).axpy(factors, V.select(otherRows));
}

export function lincomb(_: World, U: VectorArray, rows: Rows, count: number, coefficients: Float64Array): VectorArray {
  return U.select(rows).lincomb(matrix(count, rows.length, coefficients));
}

export function inner(_: World, U: VectorArray, rows: Rows, V: VectorArray, otherRows: Rows): Matrix {
  return U.select(rows).inner(V.select(otherRows));
}

export function pairwiseInner(_: World, U: VectorArray, rows: Rows, V: VectorArray, otherRows: Rows): Float64Array {
  return U.select(rows).pairwiseInner(V.select(otherRows));
}

export function dofs(_: World, U: VectorArray, rows: Rows, indices: readonly number[]): Matrix {
  return U.select(rows).dofs(indices);
}

export function amax(_: World, U: VectorArray, rows: Rows): LargestEntries {
  return U.select(rows).amax();
}

export function toNdarray(_: World, U: VectorArray, rows: Rows): Matrix {
  return U.select(rows).toNdarray();
}
