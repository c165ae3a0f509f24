import type { Parameters } from '@mor/functions';
import { type NpyArray, rowMajor } from '@mor/linalg';
import type { ComputedTemperature, SurrogateMaterial, SurrogatePhysics } from '../data.js';
import { MAX_MODES } from '../limits.js';
import { MAP_READERS } from '../maps/kinds.js';
import type { Json } from '../maps/map.js';
import type { StoredArrays } from './arrays.js';
import type { JsonReader } from './json.js';

type Add = (key: string, array: NpyArray) => void;

/** The `physics` of a manifest. Its arrays go to `add`. */
export function storePhysics(physics: SurrogatePhysics, add: Add): Json {
  const { kind, plane, thickness } = physics;
  const materials = physics.materials?.map(({ group, E, nu, stiffness, expansion, temperature, conductivity }) => {
    return { group, E: E || undefined, nu: nu || undefined, stiffness, expansion, temperature, conductivity };
  });
  if (kind === 'heat') return { kind, plane, thickness, materials };
  const { law, referenceTemperature, heat } = physics;
  return { kind, law, plane, thickness, referenceTemperature, materials, heat: heat && storeTemperature(heat, add) };
}

function storeTemperature({ basis, map }: ComputedTemperature, add: Add): Json {
  const { settings, arrays } = map.store();
  add('heat/basis', { shape: [...basis.shape], data: rowMajor(basis) });
  for (const [key, array] of Object.entries(arrays)) add(`heat/map/${key}`, array);
  return { modes: basis.shape[0], map: { kind: map.kind, settings } };
}

/** Reads what `storePhysics` wrote. */
export function readPhysics(physics: JsonReader, arrays: StoredArrays, parameters: Parameters): SurrogatePhysics {
  const kind = physics.get('kind').oneOf(['heat', 'elasticity']);
  const plane = physics.get('plane').optional();
  const thickness = physics.get('thickness').optional()?.text();
  if (kind === 'heat') {
    const materials = physics.get('materials').optional()?.items().map(readMaterial);
    return { kind, plane: plane?.oneOf(['axisymmetric']), thickness, materials };
  }
  const heat = physics.get('heat').optional();
  return {
    kind,
    law: physics.get('law').oneOf(['linear', 'saint-venant-kirchhoff', 'neo-hookean']),
    plane: plane?.oneOf(['stress', 'strain', 'axisymmetric']),
    thickness,
    referenceTemperature: physics.get('referenceTemperature').optional()?.text(),
    materials: physics
      .get('materials')
      .items()
      .map(readMaterial)
      .map(({ E = '', nu = '', ...rest }) => ({ E, nu, ...rest })),
    heat: heat && readTemperature(heat, arrays.folder('heat'), parameters),
  };
}

function readTemperature(heat: JsonReader, arrays: StoredArrays, parameters: Parameters): ComputedTemperature {
  const modes = heat.get('modes').integer(1, MAX_MODES);
  const map = heat.get('map');
  const readMap = MAP_READERS.get(map.get('kind').oneOf([...MAP_READERS.keys()]))!;
  return {
    basis: arrays.matrix('basis', modes),
    map: readMap(map.get('settings'), arrays.folder('map'), { parameters, modes, times: undefined }),
  };
}

/** Whether a reader of format version 1 would get other results. It only lacks the flux of a conductor. */
export function needsVersion2(physics: SurrogatePhysics): boolean {
  const { kind, plane, thickness, materials = [] } = physics;
  const isGeneral = materials.some(({ stiffness, expansion }) => stiffness !== undefined || expansion !== undefined);
  return (
    plane === 'axisymmetric' ||
    thickness !== undefined ||
    (kind === 'elasticity' && (isGeneral || physics.heat !== undefined))
  );
}

function readMaterial(material: JsonReader): Partial<SurrogateMaterial> {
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
