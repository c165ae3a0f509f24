import { checkChoice, checkOptions, InputError } from '@mor/core';
import type { ElasticLaw, LawName, Plane, PlaneStressLaw } from './law.js';
import { linearLaw } from './linear.js';
import { neoHookeanLaw } from './neo-hookean.js';
import { saintVenantKirchhoffLaw } from './saint-venant-kirchhoff.js';

const LAWS: Record<LawName, () => ElasticLaw> = {
  linear: linearLaw,
  'saint-venant-kirchhoff': saintVenantKirchhoffLaw,
  'neo-hookean': neoHookeanLaw,
};

/** The law of that name. */
export function elasticLaw(name: LawName): ElasticLaw {
  checkChoice('The elastic law', name, Object.keys(LAWS));
  return LAWS[name]();
}

/** The form of a law for plane stress. Give it the λ and μ that `lameParameters` returns for plane stress. */
export function planeStressLaw(law: ElasticLaw): PlaneStressLaw {
  if (law.planeStress) return law.planeStress;
  throw new InputError(
    `The law "${law.name}" has no form for plane stress. Use plane strain, or give it \`planeStress\`.`,
  );
}

/** λ and μ as the laws take them: λ is reduced for plane stress, and a bar (dimension 1) has λ = 0 and 2μ = E. */
export function lameParameters(
  E: number,
  nu: number,
  options: { dimension: number; plane?: Plane | undefined },
): { lambda: number; mu: number } {
  checkOptions('lameParameters', options, ['dimension', 'plane']);
  const { dimension, plane } = options;
  if (dimension === 1) return { lambda: 0, mu: E / 2 };
  const sheet = dimension === 2 && plane === 'stress';
  return { lambda: (E * nu) / ((1 + nu) * (sheet ? 1 - nu : 1 - 2 * nu)), mu: E / (2 * (1 + nu)) };
}
