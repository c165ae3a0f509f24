import type { Mesh } from '@mor/mesh';
import { bisect, cellNotBisectable, meshFormatOf, sizeFieldOf } from '@mor/mesh/internal';
import type { Level } from '../../levels.js';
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
    Int32Array.from(ratios, (ratio) => Math.ceil(-dimension * Math.log2(ratio))),
  );
}
