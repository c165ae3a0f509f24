import type { Mesh } from '@mor/mesh';
import { bisect, cellNotBisectable, meshFormatOf, sizeFieldOf } from '@mor/mesh/internal';
import type { Level } from '../../levels.js';
import type { RunLog } from '../../run-log.js';
import type { MeshRequest, Study } from '../../study.js';

/** What gives a mesh whose cells have about `ratios` of the sizes of a level's: its geometry again, or its own cells. */
export function finerSource({ mesh, source }: Level, ratios: Float64Array, { toml }: Study): MeshRequest | Mesh {
  const { dimension } = mesh!;
  if (source && meshFormatOf(source.file)?.isGeometry && dimension > 1)
    return { ...source, sizes: sizeFieldOf(mesh!, ratios, source.sizes) };
  const type = cellNotBisectable(mesh!);
  if (type) {
    throw toml.error(
      ['mesh', 'tolerance'],
      `mesh.tolerance cannot refine the ${type} cells of ${mesh!.source ?? 'a mesh file'}. ` +
        'Give its geometry or a mesh of triangles or tetrahedra, or remove the key.',
    );
  }
  return bisect(
    mesh!,
    Int32Array.from(ratios, (ratio) => (ratio < 1 ? Math.max(1, Math.floor(-dimension * Math.log2(ratio))) : 0)),
  );
}

/** Says what the user may not expect of the meshes that follow a level. */
export function noteMeans({ mesh }: Level, source: MeshRequest | Mesh, log: RunLog): void {
  const type = cellNotBisectable(mesh!);
  if (type)
    log.note(`The finer meshes have ${mesh!.dimension === 2 ? 'triangles' : 'tetrahedra'} in place of ${type} cells.`);
  else if (!('file' in source) && mesh!.dimension > 1)
    log.note('The cells of a mesh file are bisected, so its boundary keeps its shape. Only a geometry gets rounder.');
}
