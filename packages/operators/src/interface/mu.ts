import type { Complex } from '@mor/core';
import type { Mu, Parameters } from '@mor/functions';

/**
 * The values that `mu` gives to `parameters`, flat and in their order. If some are complex, all imaginary parts follow.
 * Undefined if one is missing, of the wrong size or not finite: whoever evaluates it will say so.
 */
export function valuesOf(parameters: Parameters, mu: Mu | undefined): Float64Array | undefined {
  const { names, sizes, dimension } = parameters;
  let values = new Float64Array(dimension);
  let next = 0;
  for (const name of names) {
    const given = mu?.[name];
    if (given === undefined || given === null) return undefined;
    const entries: ArrayLike<number | Complex> = typeof given === 'object' && 'length' in given ? given : [given];
    if (entries.length !== sizes[name]) return undefined;
    for (let k = 0; k < entries.length; k++, next++) {
      const entry = entries[k];
      if (typeof entry === 'number') {
        if (!Number.isFinite(entry)) return undefined;
        values[next] = entry;
        continue;
      }
      if (!Number.isFinite(entry?.re) || !Number.isFinite(entry.im)) return undefined;
      if (values.length === dimension) values = Float64Array.of(...values, ...new Float64Array(dimension));
      values[next] = entry.re;
      values[dimension + next] = entry.im;
    }
  }
  return values;
}

/** Whether two lists of numbers are equal, entry by entry. */
export function sameEntries(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Keeps one result, for as long as it is asked for at the same parameter values. */
export class LastResult<T> {
  private last: { values: Float64Array; result: T } | undefined;

  constructor(private readonly parameters: Parameters) {}

  get(mu: Mu | undefined, compute: () => T): T {
    if (this.last && this.parameters.dimension === 0) return this.last.result;
    const values = valuesOf(this.parameters, mu);
    if (values && this.last && sameEntries(values, this.last.values)) return this.last.result;
    // The old result may hold a large factorisation, which should not live while the next is made.
    this.last = undefined;
    const result = compute();
    if (values) this.last = { values, result };
    return result;
  }
}
