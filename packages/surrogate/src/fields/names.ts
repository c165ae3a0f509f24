import { didYouMean, InputError } from '@mor/core';
import type { SurrogateData } from '../data.js';

/** The components of a vector field. */
const COMPONENT_NAMES = ['ux', 'uy', 'uz'] as const;

/** The components of the Cauchy stress in the order of `cauchyStress`, and then its von Mises norm. */
export const STRESS_NAMES = ['sxx', 'syy', 'szz', 'sxy', 'syz', 'sxz', 'von_mises'] as const;

/** Every field that a model can have. */
export const FIELD_NAMES = ['u', ...COMPONENT_NAMES, ...STRESS_NAMES] as const;

/** A field with one value per node. `u` is the solution if it is a scalar, and else its magnitude. */
export type FieldName = (typeof FIELD_NAMES)[number];

/** A field that comes from the stress. */
export type StressName = (typeof STRESS_NAMES)[number];

/** Whether a field comes from the stress. */
export function isStress(name: FieldName): name is StressName {
  return STRESS_NAMES.some((stress) => stress === name);
}

/** Which component of the solution a field is, or -1 for the magnitude of a vector. */
export function componentOf(name: Exclude<FieldName, StressName>, components: number): number {
  if (name === 'u') return components === 1 ? 0 : -1;
  return COMPONENT_NAMES.indexOf(name);
}

/** The fields that a model has. */
export function fieldNamesOf({ basis, mesh, components = 1, physics }: SurrogateData): FieldName[] {
  if (basis.shape[1] === 0) return [];
  const elastic = physics?.kind === 'elasticity';
  const names: FieldName[] = ['u'];
  if (elastic || components > 1) names.push(...COMPONENT_NAMES.slice(0, components));
  if (elastic && mesh) names.push(...STRESS_NAMES.slice(0, [1, 4, 6][mesh.dimension - 1]), 'von_mises');
  return names;
}

/** Refuses a field that a model does not have. */
export function checkFieldName(name: FieldName, names: readonly FieldName[]): void {
  if (names.includes(name)) return;
  const known = names.length > 0 ? `Its fields are ${names.join(', ')}.` : 'It holds outputs only.';
  throw new InputError(`The model has no field "${name}". ${known}${didYouMean(name, names)}`);
}
