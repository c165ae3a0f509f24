import type { DataFunction, Mu, ParameterFunctional, Parameters } from '@mor/functions';
import { factorAt, type Field, type FieldTerm, lazy, mergeTerms } from './field.js';
import { type Entry, inEntry } from './groups.js';
import { rounded } from './region.js';

/** A coefficient, load or boundary value of a problem. */
export interface Datum extends Entry {
  /** Its name in messages, such as `E of material "steel"`. */
  readonly what: string;
  readonly parameters: Parameters;
  /** The number of values at a point. */
  readonly width: number;
  /** Whether it is known to be above zero, so that its smallest values matter as much as its largest. */
  readonly positive?: boolean | undefined;
  /** Its values, which are finite. */
  evaluate(points: Float64Array, mu: Mu): Float64Array;
  /** Its exact split into terms, if it has one. */
  split(points: Float64Array): FieldTerm[] | undefined;
  /** Entry `index` of `evaluate(points, mu)`, as a function of the parameters. */
  at(points: Float64Array, index: number): ParameterFunctional;
}

/** Takes a datum at some points. */
export type Sampler = (datum: Datum, points: Float64Array) => Field;

/** Splits a datum where that is exact. Otherwise the field has no terms, and is evaluated anew at each μ. */
export const sampleExactly: Sampler = (datum, points) => ({
  parameters: datum.parameters,
  evaluate: (mu) => datum.evaluate(points, mu),
  terms: lazy(() => datum.split(points)),
});

/** A function as a datum. */
export function datumOf(f: DataFunction, what: string, entry: Entry = {}): Datum {
  const { dimDomain, parameters, size: width } = f;
  const evaluate = (part: DataFunction, points: Float64Array, mu: Mu): Float64Array =>
    inEntry(entry, `${what}: `, () => part.evaluateFlat(points, mu));
  const separated = lazy(() => f.separate());
  return {
    what,
    place: entry.place,
    parameters,
    width,
    evaluate: (points, mu) => evaluate(f, points, mu),
    split(points) {
      if (parameters.dimension === 0) return [{ factor: 1, values: () => evaluate(f, points, {}) }];
      const terms = separated()?.map(({ function: part, coefficient }): FieldTerm => {
        if (coefficient.parameters.dimension > 0)
          return { factor: coefficient, values: () => evaluate(part, points, {}) };
        const scale = coefficient.evaluate();
        return { factor: 1, values: () => evaluate(part, points, {}).map((value) => scale * value) };
      });
      return terms && mergeTerms(terms);
    },
    at(points, index) {
      const point = Math.floor(index / width);
      return f.at(Array.from(points.subarray(point * dimDomain, (point + 1) * dimDomain)), index % width);
    },
  };
}

/** Evaluates the factors of a datum's terms at some samples, so that one which is not finite names the datum. */
export function checkFactors(datum: Datum, terms: readonly FieldTerm[], samples: readonly Mu[]): void {
  inEntry(datum, `${datum.what}: `, () => terms.forEach(({ factor }) => samples.forEach((mu) => factorAt(factor, mu))));
}

/** ` for E = 2, load = 0.5`, or nothing if there are no parameters. */
export function describeMu(mu: Mu): string {
  const short = (_key: string, value: unknown): unknown =>
    typeof value === 'number' ? rounded(value) : value instanceof Float64Array ? [...value] : value;
  const entries = Object.entries(mu).map(([name, value]) => `${name} = ${JSON.stringify(value, short)}`);
  return entries.length === 0 ? '' : ` for ${entries.join(', ')}`;
}
