import { describePoint } from '@mor/discretizers/internal';
import { CellValues, type Mesh, referenceElement } from '@mor/mesh';
import type { Check } from './check.js';
import { aboutTerm, innerFacets, isOnFacets, type Term, termError } from './terms.js';

/** A facet inside the body, and the way that a positive pressure pushes it. */
interface Push {
  readonly vertices: Int32Array;
  readonly point: number[];
  readonly direction: number[];
  /** The names of the groups of the cell that is pushed, and of the one behind. */
  readonly into: string;
  readonly from: string;
}

/** A pressure inside the body has no outward normal to go by. Its direction follows the way that the facets were drawn. */
export const innerPressure: Check = {
  problem({ statement, mesh }, _study, log) {
    if (!statement || !mesh) return;
    for (const term of statement.weakForm.linear.filter((each) => each.data.needsNormal && isOnFacets(each))) {
      const pushes = pushesOf(term, mesh);
      if (pushes.length === 0) continue;
      const show = (vector: number[]): string => describePoint(vector, 0, mesh.dimension);
      const cure =
        'Give a traction instead, leave the inner facets out of the group, or draw them all the same way round.';
      const clash = turnsAgainstNeighbour(pushes) ?? pushesBothWays(pushes);
      if (clash) {
        const text = `acts inside the body, where its direction is ambiguous: it reverses near ${show(clash.point)}. ${cure}`;
        throw termError(term, text);
      }
      const [{ point, direction, into, from }] = pushes;
      const side = into === from ? '' : `, into ${into}`;
      log.warn(
        aboutTerm(
          term,
          `acts inside the body, so its direction follows the drawing: at ${show(point)} a positive value pushes along ${show(direction)}${side}. To set the direction yourself, give a traction.`,
        ),
      );
    }
  },
};

function pushesOf(term: Term, mesh: Mesh): Push[] {
  const inner = innerFacets(term, mesh);
  if (inner.length === 0) return [];
  const d = mesh.dimension;
  const centroids = mesh.centroids();
  const names = new Array<string>(mesh.cellCount).fill('the cells of no group');
  // The smallest group of a cell says most about it.
  for (const { cells = [], name, tag } of mesh.groups.toSorted(
    (a, b) => (b.cells?.length ?? 0) - (a.cells?.length ?? 0),
  ))
    for (const cell of cells) names[cell] = `group ${JSON.stringify(name || tag)}`;
  const { blocks } = term.region;
  const centres = blocks.map((block) => new CellValues(mesh, block, referenceElement(block.type).quadrature(1)));
  return inner.map(({ block, facet, cells }) => {
    const { type, connectivity } = blocks[block];
    const { nodeCount, vertexCount } = referenceElement(type);
    centres[block].reinit(facet);
    const direction = Array.from(centres[block].normals.subarray(0, d), (n) => Math.round(-100 * n) / 100 + 0);
    const ahead = direction.reduce(
      (sum, n, k) => sum + n * (centroids[cells[0] * d + k] - centroids[cells[1] * d + k]),
      0,
    );
    const [into, from] = (ahead > 0 ? cells : cells.toReversed()).map((cell) => names[cell]);
    const vertices = connectivity.subarray(facet * nodeCount, facet * nodeCount + vertexCount);
    return { vertices, point: [...centres[block].points.subarray(0, d)], direction, into, from };
  });
}

/** Facets that face the same way pass through a shared edge, or a shared end, in opposite directions. */
function turnsAgainstNeighbour(pushes: readonly Push[]): Push | undefined {
  const passed = new Set<string>();
  return pushes.find(({ vertices }) => {
    if (vertices.length === 1) return false;
    const ridges = Array.from(vertices, (vertex, a) =>
      vertices.length === 2 ? `${vertex} end ${a}` : `${vertex} ${vertices[(a + 1) % vertices.length]}`,
    );
    const isRepeated = ridges.some((ridge) => passed.has(ridge));
    for (const ridge of ridges) passed.add(ridge);
    return isRepeated;
  });
}

/** Two inclusions that were drawn in opposite directions. */
function pushesBothWays(pushes: readonly Push[]): Push | undefined {
  const ways = new Set(pushes.map(({ into, from }) => `${into}\n${from}`));
  return pushes.find(({ into, from }) => into !== from && ways.has(`${from}\n${into}`));
}
