import { type Mu, Parameters } from '@mor/functions';
import type { Assembler, Integral } from './assembler.js';
import type { DirichletData } from './dirichlet.js';
import { type Factor, type Field, groupByFactor, mapField, sumFields } from './field.js';
import type { Form } from './forms.js';
import type { Region } from './region.js';

/** A form over a region, with data that may depend on parameters. */
export interface ParametricIntegral {
  readonly form: Form;
  readonly region: Region;
  readonly field: Field;
  /** The vector of a linear form whose data come from nodal values, by a faster way than quadrature. */
  readonly load?: ((assembler: Assembler) => Field | undefined) | undefined;
}

/** Find u with the given Dirichlet values such that Σ bilinear(u, v) = Σ linear(v) for all v that vanish there. */
export interface WeakForm {
  readonly assembler: Assembler;
  readonly bilinear: readonly ParametricIntegral[];
  readonly linear: readonly ParametricIntegral[];
  readonly dirichlet: DirichletData;
}

/** The integrals that one function of the parameters multiplies. */
export interface AffineIntegrals {
  readonly factor: Factor;
  readonly integrals: () => Integral[];
}

/** All that some integrals depend on. */
export function parametersOf(integrals: readonly ParametricIntegral[]): Parameters {
  return Parameters.merge(...integrals.map(({ field }) => field.parameters));
}

/** The integrals with their true data at `mu`. */
export function integralsAt(integrals: readonly ParametricIntegral[], mu: Mu): Integral[] {
  return integrals.map(({ form, region, field }) => ({ form, region, data: field.evaluate(mu) }));
}

/** Sorts the terms of some integrals by factor, unless one of them has no terms. */
export function splitIntegrals(integrals: readonly ParametricIntegral[]): AffineIntegrals[] | undefined {
  const split = integrals.map(({ form, region, field }) => field.terms()?.map((term) => ({ ...term, form, region })));
  if (!split.every((terms) => terms !== undefined)) return undefined;
  return groupByFactor(split.flat()).map((group) => ({
    factor: group[0].factor,
    integrals: () => group.map(({ form, region, values }) => ({ form, region, data: values() })),
  }));
}

/** The vector of a sum of linear forms. */
export function loadField(assembler: Assembler, integrals: readonly ParametricIntegral[]): Field {
  const vectors = integrals.map(
    ({ form, region, field, load }) =>
      load?.(assembler) ?? mapField(field, (data) => assembler.vector([{ form, region, data }])),
  );
  return sumFields(assembler.space.size, vectors);
}
