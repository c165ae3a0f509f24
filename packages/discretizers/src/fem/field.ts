import { type Mu, type ParameterFunctional, Parameters } from '@mor/functions';
import { axpy } from '@mor/linalg';

/** What multiplies a term: a function of the parameters, or 1. */
export type Factor = ParameterFunctional | 1;

/** One term of a field. Its values are made on demand, so that hundreds of terms need the memory of one. */
export interface FieldTerm {
  readonly factor: Factor;
  /** The caller must not change the result. */
  readonly values: () => Float64Array;
}

/** An array that depends on parameters: data at quadrature points, or a vector of nodal values. */
export interface Field {
  readonly parameters: Parameters;
  /** The true values. The caller must not change the result. */
  readonly evaluate: (mu: Mu) => Float64Array;
  /** The field as Σ factor(μ) · values, if it has been split. No two terms have the same factor. */
  readonly terms: () => readonly FieldTerm[] | undefined;
}

/** Calls `compute` when its result is first asked for. */
export function lazy<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

/** Calls `compute` again only when the values of `parameters` have changed. */
export function rememberLast<T>(parameters: Parameters, compute: (mu: Mu) => T): (mu: Mu) => T {
  let last: { flat: Float64Array; value: T } | undefined;
  return (mu) => {
    const flat = parameters.flatten(mu);
    if (!last?.flat.every((value, i) => value === flat[i])) last = { flat, value: compute(mu) };
    return last.value;
  };
}

/** The value of a factor. */
export function factorAt(factor: Factor, mu: Mu): number {
  return factor === 1 ? 1 : factor.evaluate(mu);
}

/** The product of two factors. */
export function multiplyFactors(a: Factor, b: Factor): Factor {
  return a === 1 ? b : b === 1 ? a : a.mul(b);
}

/** Gathers the terms whose factors are the same object or the same expression, in order of appearance. */
export function groupByFactor<Term extends { readonly factor: Factor }>(terms: Iterable<Term>): Term[][] {
  const groups = new Map<Factor | string, Term[]>();
  for (const term of terms) {
    const key = term.factor === 1 ? 1 : (term.factor.toExpression() ?? term.factor);
    const group = groups.get(key);
    if (group) group.push(term);
    else groups.set(key, [term]);
  }
  return [...groups.values()];
}

/** Adds up the terms that have the same factor. */
export function mergeTerms(terms: Iterable<FieldTerm>): FieldTerm[] {
  return groupByFactor(terms).map((group) =>
    group.length === 1 ? group[0] : { factor: group[0].factor, values: () => total(group, (term) => term.values()) },
  );
}

/** A field that depends on no parameter. */
export function constantField(values: () => Float64Array): Field {
  return { parameters: new Parameters(), evaluate: values, terms: () => [{ factor: 1, values }] };
}

/** The image of a field under a linear map. */
export function mapField(field: Field, map: (values: Float64Array) => Float64Array): Field {
  return {
    parameters: field.parameters,
    evaluate: (mu) => map(field.evaluate(mu)),
    terms: () => field.terms()?.map(({ factor, values }) => ({ factor, values: () => map(values()) })),
  };
}

/** The sum of fields of the given length. */
export function sumFields(length: number, fields: readonly Field[]): Field {
  if (fields.length === 0) return constantField(() => new Float64Array(length));
  return {
    parameters: Parameters.merge(...fields.map(({ parameters }) => parameters)),
    evaluate: (mu) => total(fields, (field) => field.evaluate(mu)),
    terms() {
      const split = fields.map((field) => field.terms());
      return split.every((terms) => terms !== undefined) ? mergeTerms(split.flat()) : undefined;
    },
  };
}

/** A field with `count` points that has one value of each of the scalar fields at a point. */
export function stackFields(count: number, components: readonly Field[]): Field {
  const width = components.length;
  const spread = (component: Field, i: number): Field =>
    mapField(component, (values) => {
      const stacked = new Float64Array(count * width);
      for (let point = 0; point < count; point++) stacked[point * width + i] = values[point];
      return stacked;
    });
  return width === 1 ? components[0] : sumFields(count * width, components.map(spread));
}

/** The pointwise product of a scalar field and a field of any width. */
export function multiplyFields(scalar: Field, other: Field): Field {
  const multiply = (a: Float64Array, b: Float64Array): Float64Array => {
    const product = new Float64Array(b.length);
    const width = b.length / a.length;
    for (let point = 0, at = 0; point < a.length; point++) {
      for (let i = 0; i < width; i++, at++) product[at] = a[point] * b[at];
    }
    return product;
  };
  return {
    parameters: Parameters.merge(scalar.parameters, other.parameters),
    evaluate: (mu) => multiply(scalar.evaluate(mu), other.evaluate(mu)),
    terms() {
      const [left, right] = [scalar.terms(), other.terms()];
      if (!left || !right) return undefined;
      const products = right.flatMap((b) => {
        const shared = left.length > 1 ? lazy(b.values) : b.values;
        return left.map((a) => ({
          factor: multiplyFactors(a.factor, b.factor),
          values: () => multiply(a.values(), shared()),
        }));
      });
      return mergeTerms(products);
    },
  };
}

/** A multiple of a field. */
export function scaleField(scale: number, field: Field): Field {
  return mapField(field, (values) => values.map((value) => scale * value));
}

/** The same field, with the values of its terms computed once and kept. Terms that are zero are dropped. */
export function keepTerms(field: Field): Field {
  let length = 0;
  const terms = lazy(() =>
    field.terms()?.flatMap(({ factor, values }) => {
      const kept = values();
      length = kept.length;
      return vanishes(kept) ? [] : [{ factor, values: () => kept }];
    }),
  );
  const evaluate = (mu: Mu): Float64Array => {
    const known = terms();
    if (!known || length === 0) return field.evaluate(mu);
    const sum = new Float64Array(length);
    for (const { factor, values } of known) axpy(factorAt(factor, mu), values(), sum);
    return sum;
  };
  return { parameters: field.parameters, evaluate, terms };
}

/** Whether a stretch of values is all zero. */
export function vanishes(values: Float64Array, start = 0, end = values.length): boolean {
  for (let i = start; i < end; i++) if (values[i] !== 0) return false;
  return true;
}

function total<T>(items: readonly T[], valuesOf: (item: T) => Float64Array): Float64Array {
  const sum = valuesOf(items[0]).slice();
  for (const item of items.slice(1)) axpy(1, valuesOf(item), sum);
  return sum;
}
