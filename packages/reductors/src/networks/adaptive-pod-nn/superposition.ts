import type { Mu, ParameterSpace } from '@mor/functions';
import { axpy, dot, identity, lu, matrix, type Matrix, norm } from '@mor/linalg';
import { relativeErrors } from '@mor/surrogate/internal';
import { argmax, tabulate } from '../../dense.js';
import type { LoadStructure } from './loads.js';

/** A sum this much smaller than its terms has cancelled, as far as their Gramian can tell. */
const CANCELLED = 1e-6;

/**
 * Splits a solution into parts. A linear problem has one for each load factor: the response to that factor alone,
 * which then serves for all loads. Any other problem has one part, the solution itself.
 */
export class Superposition {
  /** The loads of the solves that give the parts. */
  readonly loads: readonly Mu[] = [{}];
  /** Part q is Σ unmixing[q, r] × solve r. */
  readonly unmixing: Matrix = identity(1);
  /** Each row holds the factors of the parts under one load. */
  readonly #combinations: Matrix = identity(1);

  constructor({ factors, inputs, linear, probes }: LoadStructure, space: ParameterSpace) {
    if (!linear) return;
    const all = tabulate(probes.length, factors.length, (i, q) => factors[q].evaluate(probes[i]));
    const scaled = matrix(probes.length, factors.length, all.data.slice());
    const sizes = normalizeColumns(scaled);
    const chosen = independentRows(scaled);
    const mixing = tabulate(chosen.length, chosen.length, (r, q) => scaled.get(chosen[r], q));
    const inverse = lu(mixing).solveRows(identity(chosen.length));
    this.loads = chosen.map((i) => space.parameters.without(...inputs).pick(probes[i]));
    this.unmixing = tabulate(chosen.length, chosen.length, (q, r) => inverse.get(r, q) / sizes[q]);
    this.#combinations = all;
  }

  get parts(): number {
    return this.loads.length;
  }

  /** For each part of each solution, given by the Gramian of its parts, the most that a unit error in it can matter. */
  weights(gramians: readonly Matrix[]): Float64Array[] {
    const { parts } = this;
    const factors = this.#combinations.data;
    return this.#reciprocalNorms(gramians).map((reciprocals) =>
      new Float64Array(parts).map((_, q) =>
        reciprocals.reduce((most, reciprocal, i) => Math.max(most, reciprocal * Math.abs(factors[i * parts + q])), 0),
      ),
    );
  }

  /** The largest relative error under any load, from the Gramians of the parts and those of their errors. */
  largestError(gramians: readonly Matrix[], errors: readonly Matrix[]): number {
    let most = 0;
    this.#reciprocalNorms(gramians).forEach((reciprocals, s) => {
      this.#norms(errors[s]).forEach((distance, i) => (most = Math.max(most, distance * reciprocals[i])));
    });
    return most;
  }

  /** What turns a distance into a relative error, for each solution under each load. */
  #reciprocalNorms(gramians: readonly Matrix[]): Float64Array[] {
    const count = this.#combinations.shape[0];
    const all = relativeErrors(
      gramians.flatMap((gramian) => Array.from(this.#norms(gramian), (size) => Float64Array.of(1, size))),
    );
    return gramians.map((_, s) => all.subarray(s * count, (s + 1) * count));
  }

  #norms({ data: gramian }: Matrix): Float64Array {
    const { parts } = this;
    const factors = this.#combinations.data;
    return new Float64Array(factors.length / parts).map((_, i) => {
      let square = 0;
      let terms = 0;
      for (let p = 0; p < parts; p++) {
        for (let q = 0; q < parts; q++)
          square += factors[i * parts + p] * gramian[p * parts + q] * factors[i * parts + q];
        terms += factors[i * parts + p] ** 2 * gramian[p * (parts + 1)];
      }
      return square <= CANCELLED ** 2 * terms ? 0 : Math.sqrt(square);
    });
  }
}

/** Scales each column to a root mean square of 1, in place, and returns what it was divided by. */
export function normalizeColumns(M: Matrix): Float64Array {
  const [rows, columns] = M.shape;
  return new Float64Array(columns).map((_, k) => {
    const size = norm(new Float64Array(rows).map((_, i) => M.get(i, k))) / Math.sqrt(rows) || 1;
    for (let i = 0; i < rows; i++) M.set(i, k, M.get(i, k) / size);
    return size;
  });
}

/** As many rows as there are columns, each the farthest from the span of those before it. */
function independentRows({ data, shape: [count, width] }: Matrix): number[] {
  const rows = Array.from({ length: count }, (_, i) => data.slice(i * width, (i + 1) * width));
  return Array.from({ length: width }, () => {
    const farthest = argmax(rows.map((row) => norm(row)));
    const pivot = rows[farthest].slice();
    for (const row of rows) axpy(-dot(row, pivot) / dot(pivot, pivot), pivot, row);
    return farthest;
  });
}
