import { didYouMean, InputError } from '@mor/core';
import type { SurrogateData } from '../data.js';

/** The components of a vector field. */
const COMPONENT_NAMES = ['ux', 'uy', 'uz'] as const;

/** The components of the Cauchy stress in the order of `cauchyStress`, and then its von Mises norm. */
export const STRESS_NAMES = ['sxx', 'syy', 'szz', 'sxy', 'syz', 'sxz', 'von_mises'] as const;

/** The principal stresses, from the highest to the lowest. */
export const PRINCIPAL_NAMES = ['s1', 's2', 's3'] as const;

/** The components of the heat flux, and then its magnitude. */
const FLUX_NAMES = ['qx', 'qy', 'qz', 'q'] as const;

const RECOVERED_NAMES = [...STRESS_NAMES, ...PRINCIPAL_NAMES, ...FLUX_NAMES] as const;

/** Every field that a model can have. */
export const FIELD_NAMES = ['u', ...COMPONENT_NAMES, ...RECOVERED_NAMES, 'temperature'] as const;

/** A field with one value per node. `u` is the solution if it is a scalar, and else its magnitude. */
export type FieldName = (typeof FIELD_NAMES)[number];

/** A field that comes from the stress or from its counterpart in heat, the flux. */
export type StressName = (typeof RECOVERED_NAMES)[number];

/** Whether a field comes from the stress or the heat flux. Both are recovered from gradients, and jump with the material. */
export function isStress(name: FieldName): name is StressName {
  return RECOVERED_NAMES.some((recovered) => recovered === name);
}

/** Whether a field comes from the heat flux. */
export function isFlux(name: FieldName): boolean {
  return FLUX_NAMES.some((flux) => flux === name);
}

/** In a thermoelastic model, whether a field is one of its heat half. */
export function isOfHeat(name: FieldName | undefined): boolean {
  return name === 'temperature' || (name !== undefined && isFlux(name));
}

/** Whether a field is the norm of a stress or a flux, and so is never negative. */
export function isNorm(name: FieldName): boolean {
  return name === 'von_mises' || name === 'q';
}

/** The field that gives the size of the vector or tensor that a field belongs to. */
export function magnitudeOf(name: FieldName): FieldName {
  if (isStress(name)) return isFlux(name) ? 'q' : 'von_mises';
  return name === 'temperature' ? name : 'u';
}

/** Which entry of the stress or the flux a field is, or -1 for a norm or a principal stress. */
export function entryOf(name: StressName): number {
  const names: readonly string[] = isFlux(name) ? FLUX_NAMES : STRESS_NAMES;
  return isNorm(name) ? -1 : names.indexOf(name);
}

/** Which component of the solution a field is, or -1 for the magnitude of a vector. */
export function componentOf(name: Exclude<FieldName, StressName>, components: number): number {
  if (name === 'u' || name === 'temperature') return components === 1 ? 0 : -1;
  return COMPONENT_NAMES.indexOf(name);
}

/** The fields that a model has. */
export function fieldNamesOf({ basis, mesh, components = 1, physics }: SurrogateData): FieldName[] {
  if (basis.shape[1] === 0) return [];
  const elastic = physics?.kind === 'elasticity';
  const names: FieldName[] = ['u'];
  if (elastic || components > 1) names.push(...COMPONENT_NAMES.slice(0, components));
  if (!mesh) return names;
  const d = mesh.dimension;
  if (elastic) names.push(...STRESS_NAMES.slice(0, [1, 4, 6][d - 1]), 'von_mises', ...(d > 1 ? PRINCIPAL_NAMES : []));
  if (elastic && physics.heat) names.push('temperature');
  if (elastic ? physics.heat : physics?.materials) names.push(...FLUX_NAMES.slice(0, d), 'q');
  return names;
}

/** Refuses a field that a model does not have. */
export function checkFieldName(name: FieldName, names: readonly FieldName[]): void {
  if (names.includes(name)) return;
  const known = names.length > 0 ? `Its fields are ${names.join(', ')}.` : 'It holds outputs only.';
  throw new InputError(`The model has no field "${name}". ${known}${didYouMean(name, names)}`);
}
