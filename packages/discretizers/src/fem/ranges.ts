import { InputError } from '@mor/core';
import { bounds, type Mu, type ParameterFunctional, type ParameterSpace } from '@mor/functions';
import { factorAt, type FieldTerm } from './field.js';
import { subspace } from './interpolation.js';
import { describePoint, rounded } from './region.js';
import { checkFactors, type Datum, describeMu } from './sampling.js';

/** The values that a datum may take. */
export interface Range {
  readonly low: number;
  readonly high: number;
  /** Whether `low` itself is allowed. */
  readonly closed?: boolean | undefined;
  /** The range in words. */
  readonly advice: string;
}

export const POSITIVE: Range = { low: 0, high: Infinity, advice: 'It must be positive' };

export const NOT_NEGATIVE: Range = { low: 0, closed: true, high: Infinity, advice: 'It must not be negative' };

const SAMPLES = 32;
const SEARCHED_SAMPLES = 4096;
/** A value this close to an end of the range, relative to the datum's size, touches it. */
const TOUCHING = 1e-14;

interface Extreme {
  readonly value: number;
  readonly index: number;
  readonly mu: Mu;
}

/**
 * Throws if a scalar datum leaves a range at one of the points, for some values of the parameters. Samples find the
 * points with the lowest and the highest value. There, interval arithmetic proves that all is well or starts a search.
 */
export function checkRange(datum: Datum, range: Range, points: Float64Array, whole: ParameterSpace): void {
  const { parameters } = datum;
  const space = subspace(whole, parameters);
  const parametric = parameters.dimension > 0;
  const allowed = (value: number): boolean =>
    (range.closed ? value >= range.low : value > range.low) && value < range.high;
  const check = ({ value, index, mu }: Extreme): void => {
    if (allowed(value)) return;
    const values = datum.evaluate(points, mu);
    const uniform = values.every((other) => other === values[0]);
    const where = uniform ? '' : ` at ${describePoint(points, index, points.length / values.length)}`;
    throw new InputError(
      `${datum.what} is ${rounded(value)}${where}${describeMu(mu)}. ` +
        `${range.advice}${parametric ? ', over the whole range of the parameters' : ''}.`,
      datum.place,
    );
  };

  const samples = parametric ? [...space.corners({ limit: SAMPLES }), ...space.sampleLatinHypercube(SAMPLES)] : [{}];
  const [lowest, highest] = sampledExtremes(datum, points, samples);
  [lowest, highest].forEach(check);
  if (!parametric) return;
  const closeness = TOUCHING * Math.max(Math.abs(lowest.value), Math.abs(highest.value));
  for (const [side, end] of [range.low, range.high].entries()) {
    if (!Number.isFinite(end)) continue;
    const { index } = side === 0 ? lowest : highest;
    const functional = datum.at(points, index);
    if (allowed(bounds(functional, space)[side])) continue;
    // The bound may only be too wide, as for a sum of steps, so it takes a witness to refuse.
    const mu = lowestPoint(side === 0 ? functional : functional.neg(), space);
    const value = functional.evaluate(mu);
    check({ value: Math.abs(value - end) <= closeness ? end : value, index, mu });
  }
}

function sampledExtremes(datum: Datum, points: Float64Array, samples: readonly Mu[]): [Extreme, Extreme] {
  const terms = samples.length > 1 ? datum.split(points) : undefined;
  if (terms) checkFactors(datum, terms, samples);
  const { indices, evaluate } = terms
    ? compress(terms)
    : { indices: undefined, evaluate: (mu: Mu) => datum.evaluate(points, mu) };
  let lowest: Extreme = { value: Infinity, index: 0, mu: {} };
  let highest: Extreme = { value: -Infinity, index: 0, mu: {} };
  for (const mu of samples) {
    const values = evaluate(mu);
    const [low, high] = extremeIndices(values).map((i) => ({ value: values[i], index: indices?.[i] ?? i, mu }));
    if (low.value < lowest.value) lowest = low;
    if (high.value > highest.value) highest = high;
  }
  return [lowest, highest];
}

/** A quick way to evaluate a sum of terms, at those of its indices where it can have an extreme. */
function compress(terms: readonly FieldTerm[]): { indices?: number[]; evaluate: (mu: Mu) => Float64Array } {
  if (terms.length === 1) {
    const values = terms[0].values();
    const indices = extremeIndices(values);
    return { indices, evaluate: (mu) => Float64Array.from(indices, (i) => factorAt(terms[0].factor, mu) * values[i]) };
  }
  let length = 0;
  const sparse = terms.map(({ factor, values }) => {
    const dense = values();
    const support: number[] = [];
    length = dense.length;
    for (let i = 0; i < length; i++) if (dense[i] !== 0) support.push(i);
    return { factor, support, entries: support.map((i) => dense[i]) };
  });
  return {
    evaluate(mu) {
      const sum = new Float64Array(length);
      for (const { factor, support, entries } of sparse) {
        const weight = factorAt(factor, mu);
        for (let k = 0; k < support.length; k++) sum[support[k]] += weight * entries[k];
      }
      return sum;
    },
  };
}

function extremeIndices(values: Float64Array): number[] {
  let [low, high] = [0, 0];
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[low]) low = i;
    if (values[i] > values[high]) high = i;
  }
  return [low, high];
}

/** The best of many samples, improved by a compass search. */
function lowestPoint(functional: ParameterFunctional, space: ParameterSpace): Mu {
  const { parameters, ranges } = space;
  const evaluate = functional.compile(parameters);
  let best = parameters.flatten(space.center());
  let lowest = evaluate(best);
  const visit = (point: Float64Array): void => {
    const value = evaluate(point);
    if (value < lowest) [best, lowest] = [point, value];
  };
  for (const mu of space.sampleLatinHypercube(SEARCHED_SAMPLES)) visit(parameters.flatten(mu));
  const sides = parameters.names.flatMap((name) => Array.from({ length: parameters.sizes[name] }, () => ranges[name]));
  for (let step = 1; step > Number.EPSILON; step /= 2) {
    for (const [axis, [low, high]] of sides.entries()) {
      for (const shift of [-step * (high - low), step * (high - low)]) {
        visit(best.with(axis, Math.min(high, Math.max(low, best[axis] + shift))));
      }
    }
  }
  return parameters.unflatten(best);
}
