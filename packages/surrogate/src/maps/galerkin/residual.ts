import { InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { rowMajor } from '@mor/linalg';
import { Staircase } from './staircase.js';
import type { GalerkinTerm } from './terms.js';

/** The most residuals whose norms are taken together. */
export const BATCH = 128;

/** The norms of residuals Σ θ f - Σ θ A u. They are queued, since many at once cost far less each. */
export class ResidualNorms {
  private readonly staircase: Staircase;
  private readonly loadCount: number;
  private readonly matrixCount: number;
  /** The number of factors in one residual: one for each load, then for each mode one for each matrix. */
  private readonly width: number;
  private readonly results = new Float64Array(BATCH);
  private factors: Float64Array;
  private queued = 0;

  constructor(modes: number, loads: readonly GalerkinTerm[], matrices: readonly GalerkinTerm[]) {
    const rank = commonRank([...loads, ...matrices]);
    const [rows, matrixRows] = [loads, matrices].map((terms) => terms.map((term) => rowMajor(term.residual!)));
    for (let m = 0; m < modes; m++) for (const all of matrixRows) rows.push(all.subarray(m * rank, (m + 1) * rank));
    this.staircase = new Staircase(rows);
    [this.loadCount, this.matrixCount, this.width] = [loads.length, matrices.length, rows.length];
    this.factors = new Float64Array(this.width);
  }

  /** Queues one more residual, with these weights of the loads. */
  add(weights: Float64Array): void {
    const at = this.queued++ * this.width;
    if (at + this.width > this.factors.length) {
      const first = this.factors;
      (this.factors = new Float64Array(BATCH * this.width)).set(first);
    }
    for (let q = 0; q < weights.length; q++) this.factors[at + q] = weights[q];
  }

  /** In the latest residual, lets the matrices from number `first` on act on `u`. */
  subtract(first: number, weights: Float64Array, u: Float64Array): void {
    const { factors, matrixCount } = this;
    const start = (this.queued - 1) * this.width + this.loadCount + first;
    for (let q = 0; q < weights.length; q++) {
      const weight = -weights[q];
      for (let m = 0, at = start + q; m < u.length; m++, at += matrixCount) factors[at] = weight * u[m];
    }
  }

  /** Empties the queue. */
  clear(): void {
    this.queued = 0;
  }

  /** The squared norms of the queue, at the start of an array that holds until the next call. */
  squares(): Float64Array {
    this.staircase.squares(this.queued, this.factors, this.results);
    return this.results;
  }
}

/** The number of coordinates in the residuals of `terms`, which all must have one. */
export function commonRank(terms: readonly GalerkinTerm[]): number {
  const rank = terms[0]?.residual?.shape[1] ?? 0;
  if (terms.every(({ residual }) => residual?.shape[1] === rank)) return rank;
  throw new InputError('An error bound needs the residual of every term, all with the same number of columns.');
}

/** Compiles a lower bound of the coercivity, which is refused wherever it is not positive. */
export function positiveBound(bound: ParameterFunctional, variables: Parameters): (flat: Float64Array) => number {
  const evaluate = bound.compile(variables);
  return (flat) => {
    const value = evaluate(flat);
    if (value > 0) return value;
    throw new InputError(
      `The coercivity bound is ${value} at ${JSON.stringify(variables.unflatten(flat))}, but must be positive. ` +
        'Correct it, or keep the parameters where the problem is coercive.',
    );
  };
}
