import { InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { rowMajor } from '@mor/linalg';
import type { GalerkinTerm } from './terms.js';

/** So many coordinates of the residual are summed in one pass over the factors. */
const GROUP = 8;

/**
 * The norm of Σ θ f - Σ θ A u. It is summed coordinate by coordinate and only then squared, so nothing cancels
 * in the squares.
 */
export class ResidualNorm {
  /** One for each load, then for each mode one for each matrix. */
  private readonly factors: Float64Array;
  private readonly loadCount: number;
  private readonly matrixCount: number;
  /** For each group of coordinates, the first factor that reaches it. A basis that grew with the modes saves half. */
  private readonly starts: number[] = [];
  /** For each group, and each factor from its start on, `GROUP` coordinates. */
  private readonly entries: Float64Array;

  constructor(modes: number, loads: readonly GalerkinTerm[], matrices: readonly GalerkinTerm[]) {
    const rank = commonRank([...loads, ...matrices]);
    const [loadRows, matrixRows] = [loads, matrices].map((terms) => terms.map((term) => rowMajor(term.residual!)));
    const rows = [...loadRows];
    for (let m = 0; m < modes; m++) for (const all of matrixRows) rows.push(all.subarray(m * rank, (m + 1) * rank));
    const lengths = rows.map((row) => row.findLastIndex((value) => value !== 0) + 1);
    for (let first = 0; first < rank; first += GROUP) {
      const start = lengths.findIndex((length) => length > first);
      if (start >= 0) this.starts.push(start);
    }
    this.entries = new Float64Array(GROUP * this.starts.reduce((sum, start) => sum + rows.length - start, 0));
    let at = 0;
    this.starts.forEach((start, group) => {
      const count = Math.min(GROUP, rank - GROUP * group);
      for (let k = start; k < rows.length; k++, at += GROUP) {
        for (let i = 0; i < count; i++) this.entries[at + i] = rows[k][GROUP * group + i];
      }
    });
    this.factors = new Float64Array(rows.length);
    [this.loadCount, this.matrixCount] = [loads.length, matrices.length];
  }

  setLoads(weights: Float64Array): void {
    for (let q = 0; q < weights.length; q++) this.factors[q] = weights[q];
  }

  /** Lets the matrices from number `first` on act on `u`. */
  setMatrices(first: number, weights: Float64Array, u: Float64Array): void {
    const { factors, matrixCount } = this;
    for (let m = 0, at = this.loadCount + first; m < u.length; m++, at += matrixCount) {
      for (let q = 0; q < weights.length; q++) factors[at + q] = -weights[q] * u[m];
    }
  }

  /** The squared norm, for what was last set. */
  square(): number {
    const { factors, entries, starts } = this;
    let sum = 0;
    for (let group = 0, p = 0; group < starts.length; group++) {
      let r0 = 0,
        r1 = 0,
        r2 = 0,
        r3 = 0,
        r4 = 0,
        r5 = 0,
        r6 = 0,
        r7 = 0;
      // `| 0` spares the checks for overflow.
      for (let k = starts[group]; k < factors.length; k++, p = (p + GROUP) | 0) {
        const factor = factors[k];
        r0 += factor * entries[p];
        r1 += factor * entries[(p + 1) | 0];
        r2 += factor * entries[(p + 2) | 0];
        r3 += factor * entries[(p + 3) | 0];
        r4 += factor * entries[(p + 4) | 0];
        r5 += factor * entries[(p + 5) | 0];
        r6 += factor * entries[(p + 6) | 0];
        r7 += factor * entries[(p + 7) | 0];
      }
      sum += r0 * r0 + r1 * r1 + r2 * r2 + r3 * r3 + r4 * r4 + r5 * r5 + r6 * r6 + r7 * r7;
    }
    return sum;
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
