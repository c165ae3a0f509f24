// A mesh that is read with `entities` has a group for each point, curve and surface that bounds a part of its geometry.
import type { Mesh, MeshGroup } from '@mor/mesh';
import { FACE_TAGS, isFace } from '@mor/mesh/internal';

const KINDS = ['point', 'curve', 'surface', 'volume'];

/** The entities of one dimension, by their tags in the geometry. */
export function entitiesOf({ groups }: Mesh, dimension: number): Map<number, MeshGroup> {
  const own = groups.filter((group) => isFace(group) && group.dimension === dimension);
  return new Map(own.map((group) => [group.tag - FACE_TAGS, group]));
}

/** For each node that is a point of the geometry, the tag of that point. */
export function pointTags(mesh: Mesh): Map<number, number> {
  return new Map([...entitiesOf(mesh, 0)].map(([tag, { blocks }]) => [blocks[0].connectivity[0], tag]));
}

/** By name, the points of the geometry that each entity and each physical group holds. No mesh size changes that. */
function topologyOf(mesh: Mesh): Map<string, string> {
  const tags = pointTags(mesh);
  return new Map(
    mesh.groups.map((group) => {
      const points = [...mesh.groupNodes(group)].flatMap((node) => tags.get(node) ?? []);
      const kind = KINDS[group.dimension];
      const name = isFace(group)
        ? `${kind} ${group.tag - FACE_TAGS}`
        : `the ${kind} group ${JSON.stringify(group.name || group.tag)}`;
      return [name, points.sort((a, b) => a - b).join()];
    }),
  );
}

/** How the geometry of a mesh differs from that of the reference in more than its lengths and angles, if it does. */
export function topologyChange(reference: Mesh, mesh: Mesh): string | undefined {
  const [before, after] = [topologyOf(reference), topologyOf(mesh)];
  const gone = [...before.keys()].findLast((name) => !after.has(name));
  const added = [...after.keys()].findLast((name) => !before.has(name));
  if (gone ?? added)
    return `the geometry changes its topology or its numbering: ${gone ?? added} is ${gone ? 'gone' : 'new'}`;
  const changed = [...before.keys()].findLast((name) => before.get(name) !== after.get(name));
  return changed && `the geometry is joined or numbered in another way: ${changed} has other corners`;
}
