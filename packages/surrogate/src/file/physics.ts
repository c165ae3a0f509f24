import type { SurrogateMaterial, SurrogatePhysics } from '../data.js';
import type { Json } from '../maps/map.js';
import type { JsonReader } from './json.js';

/** The `physics` of a manifest. */
export function storePhysics(physics: SurrogatePhysics): Json {
  const { kind, plane, thickness } = physics;
  const materials = physics.materials?.map(({ group, E, nu, stiffness, expansion, temperature, conductivity }) => {
    return { group, E, nu, stiffness, expansion, temperature, conductivity };
  });
  if (kind === 'heat') return { kind, plane, thickness, materials };
  return { kind, law: physics.law, plane, thickness, referenceTemperature: physics.referenceTemperature, materials };
}

/** Reads what `storePhysics` wrote. */
export function readPhysics(physics: JsonReader): SurrogatePhysics {
  const kind = physics.get('kind').oneOf(['heat', 'elasticity']);
  const plane = physics.get('plane').optional();
  const thickness = physics.get('thickness').optional()?.text();
  if (kind === 'heat') {
    const materials = physics.get('materials').optional()?.items().map(readMaterial);
    return { kind, plane: plane?.oneOf(['axisymmetric']), thickness, materials };
  }
  return {
    kind,
    law: physics.get('law').oneOf(['linear', 'saint-venant-kirchhoff', 'neo-hookean']),
    plane: plane?.oneOf(['stress', 'strain', 'axisymmetric']),
    thickness,
    referenceTemperature: physics.get('referenceTemperature').optional()?.text(),
    materials: physics.get('materials').items().map(readMaterial),
  };
}

/** Whether a reader of format version 1 would get other results. It only lacks the flux of a conductor. */
export function needsVersion2({ kind, plane, thickness, materials = [] }: SurrogatePhysics): boolean {
  const isGeneral = materials.some(({ stiffness, expansion }) => stiffness !== undefined || expansion !== undefined);
  return plane === 'axisymmetric' || thickness !== undefined || (kind === 'elasticity' && isGeneral);
}

function readMaterial(material: JsonReader): SurrogateMaterial {
  const text = (key: string): string | undefined => material.get(key).optional()?.text();
  const list = (key: string): string[] | undefined =>
    material
      .get(key)
      .optional()
      ?.items()
      .map((item) => item.text());
  const either = (key: string): string | string[] | undefined => (material.get(key).isList() ? list(key) : text(key));
  return {
    group: material.get('group').optional()?.nameOrTag(),
    E: text('E'),
    nu: text('nu'),
    stiffness: list('stiffness'),
    expansion: either('expansion'),
    temperature: text('temperature'),
    conductivity: either('conductivity'),
  };
}
