import { InputError } from '@mor/core';
import type { Mesh } from '@mor/mesh';
import type { SurrogateMaterial, SurrogatePhysics } from '../data.js';

/** Refuses a physics that does not fit its mesh, or whose materials are not complete. */
export function checkPhysics(physics: SurrogatePhysics, { dimension: d, nodeCount }: Mesh, components: number): void {
  const { kind, plane, materials } = physics;
  if (plane === 'axisymmetric' && d !== 2) throw new InputError(`An axisymmetric body needs a 2D mesh, not ${d}D.`);
  if (kind === 'heat' && materials && components !== 1)
    throw new InputError(`A temperature has one component, not ${components}.`);
  if (kind === 'elasticity') {
    if (components !== d) throw new InputError(`Elasticity in ${d}D needs ${d} components, not ${components}.`);
    if (d === 2 && !plane)
      throw new InputError('Elasticity in 2D needs `plane`: "stress" or "strain", or else "axisymmetric".');
    const isGeneral = plane === 'axisymmetric' || materials.some(({ stiffness, expansion }) => stiffness ?? expansion);
    if (isGeneral && physics.law !== 'linear')
      throw new InputError(
        `Axisymmetry, a stiffness matrix and thermal strain need the linear law, not "${physics.law}".`,
      );
  }
  const heat = kind === 'elasticity' ? physics.heat : undefined;
  if (heat && heat.basis.shape[1] !== nodeCount)
    throw new InputError(`The temperature has ${heat.basis.shape[1]} values, and the mesh ${nodeCount} nodes.`);
  materials?.forEach((material, k) => {
    const fault =
      lengthFault(material, d) ??
      (kind === 'heat' || heat ? heatFault(material) : undefined) ??
      (kind === 'elasticity' ? elasticFault(material, heat !== undefined) : undefined);
    if (fault) throw new InputError(`Material ${k} ${fault}.`);
  });
}

function lengthFault(material: Partial<SurrogateMaterial>, d: number): string | undefined {
  const size = [1, 4, 6][d - 1];
  const lengths = { stiffness: (size * (size + 1)) / 2, expansion: size, conductivity: (d * (d + 1)) / 2 };
  for (const key of ['stiffness', 'expansion', 'conductivity'] as const) {
    const list = material[key];
    if (typeof list === 'object' && list.length !== lengths[key])
      return `has ${list.length} entries in its ${key}, and needs ${lengths[key]} in ${d}D`;
  }
  return undefined;
}

function heatFault({ conductivity }: Partial<SurrogateMaterial>): string | undefined {
  return conductivity === undefined ? 'needs a conductivity' : undefined;
}

function elasticFault(
  { E, nu, stiffness, expansion, temperature }: Partial<SurrogateMaterial>,
  isComputed: boolean,
): string | undefined {
  if ([E, nu].some((modulus) => !modulus === (stiffness === undefined)))
    return 'needs E and nu, or a stiffness in their place';
  if (isComputed) return temperature === undefined ? undefined : 'has a temperature besides the computed one';
  return (expansion === undefined) === (temperature === undefined) ? undefined : 'needs both expansion and temperature';
}
