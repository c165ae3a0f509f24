import { isFace } from '../../face-tags.js';
import { GROUP_KINDS } from '../../groups.js';
import { longestSide, showPoint } from '../../inspect/words.js';
import type { Records } from './records.js';

const MAX_SHOWN = 5;

/** Says which curves, surfaces or volumes Gmsh left out of the domain because they are in no physical group. */
export function explainUngrouped({ ungrouped, labels, elements }: Records, dimension: number): string | undefined {
  const candidates = ungrouped.filter((entity) => entity.dimension === dimension);
  // What lies around a mesh of a lower dimension than its geometry was never meant to be in it.
  if (candidates.length === 0 || ungrouped.some((entity) => entity.dimension > dimension)) return undefined;
  const isSaved = new Uint8Array(labels.length);
  for (const list of elements.values()) for (const label of list.labels.toArray()) isSaved[label] = 1;
  const missing = candidates.filter(({ label }) => label === undefined || !isSaved[label]);
  if (missing.length === 0) return undefined;
  const kind = GROUP_KINDS[dimension];
  const keyword = kind[0].toUpperCase() + kind.slice(1);
  const [{ tag, box }] = missing;
  const corners = [box.slice(0, dimension), box.slice(3, 3 + dimension)];
  // OpenCASCADE widens its boxes by 1e-7.
  const centre = showPoint(
    corners[0].map((x, k) => (x + corners[1][k]) / 2),
    1e3 * longestSide(corners),
  );
  const tags =
    missing
      .slice(0, MAX_SHOWN)
      .map((entity) => entity.tag)
      .join(', ') + (missing.length > MAX_SHOWN ? ', …' : '');
  const subject =
    missing.length === 1
      ? `${kind} ${tag}, around ${centre}, is in no physical group, so Gmsh left it`
      : `${missing.length} ${kind}s (${tags}), the first around ${centre}, are in no physical group, so Gmsh left them`;
  return `${subject} out of the mesh. If it is material, add Physical ${keyword}("name") = {${tag}}; to the geometry. If it is a hole, add Delete { ${keyword}{${tag}}; }`;
}

/** Says why a file names groups that no element is in. */
export function explainEmptyGroups({ names, labels }: Records): string | undefined {
  if (labels.some((tags) => tags.some((tag) => !isFace({ tag }))) || names.every(({ size }) => size === 0))
    return undefined;
  return 'it names physical groups, but no element is in one. MSH 2.2 loses them when it is saved with Mesh.SaveAll (-save_all, "Save all elements"). Save it without that, or as MSH 4.1.';
}
