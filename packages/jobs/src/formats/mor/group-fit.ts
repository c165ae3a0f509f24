// A group from [groups] is made of whole cells, facets or nodes. The estimate of the mesh's error keeps them, so it
// cannot see that they differ from what the job describes.
import { type CellBlock, CellValues, type Mesh, type MeshGroup, referenceElement } from '@mor/mesh';
import { measureOf } from '@mor/mesh/internal';
import { extentOf, percent, short } from '../../describe.js';

/** Marks the points that satisfy a condition. */
export type PointTest = (points: Float64Array) => Float64Array;

/** A misfit below this share of a group's measure is not worth a warning. */
const MISFIT = 0.01;
/** Nor is a point within this share of the mesh's extent from its node. */
const OFF_NODE = 1e-3;
/** The degree of the rule whose points sample a cell. They keep clear of the slivers between a curve and its chords. */
const DEGREE = 4;
/** Facets whose normals have a larger cosine belong to one face. */
const SAME_FACE = Math.cos((40 * Math.PI) / 180);
const MEASURES = ['', 'length', 'area', 'volume'];

/** How a group of cells or facets differs from the region where its condition holds, if it does. */
export function conditionMisfit(mesh: Mesh, group: MeshGroup, test: PointTest): string | undefined {
  const { dimension, blocks } = group;
  const isCells = dimension === mesh.dimension;
  if (dimension === 0 || dimension < mesh.dimension - 1) return undefined;
  const misfit = isCells ? misplacedInCells(mesh, group, test) : missedOnFacets(mesh, group, test);
  if (misfit === 0) return undefined;
  const { measure } = measureOf(mesh, blocks);
  if (misfit < MISFIT * measure) return undefined;
  const size = `its ${MEASURES[dimension]} of ${short(measure)}`;
  return isCells
    ? `is made of whole cells, and its condition cuts through some: about ${percent(misfit / measure)} of ${size} lies on the wrong side. ` +
        'The stated errors leave that out. Make the region a part of the geometry, or mesh finer.'
    : `is made of whole facets, and its condition cuts through some: ${size} should be about ${percent(misfit / measure)} larger. ` +
        'The stated errors leave that out. Write <= and >= to include the nodes on its rim, or make it a face of the geometry.';
}

/** How far the node of a group is from the point that it stands for, if that matters. */
export function pointMisfit(mesh: Mesh, group: MeshGroup, point: readonly number[]): string | undefined {
  const [node] = mesh.groupNodes(group);
  const place = [...mesh.nodes.subarray(node * mesh.dimension, (node + 1) * mesh.dimension)];
  const distance = Math.hypot(...place.map((x, k) => x - point[k]));
  if (distance <= OFF_NODE * Math.max(...extentOf(mesh))) return undefined;
  return (
    `is the node at (${place.map(short).join(', ')}), which is ${short(distance)} from its point. The stated errors leave that out. ` +
    "Put a point there in the geometry, or give the node's coordinates."
  );
}

/** The measure of the symmetric difference. */
function misplacedInCells(mesh: Mesh, { cells }: MeshGroup, test: PointTest): number {
  const isMember = new Uint8Array(mesh.cellCount);
  for (const cell of cells!) isMember[cell] = 1;
  const marks = test(mesh.nodes);
  let misplaced = 0;
  let cell = 0;
  for (const { vertices, sample } of cellsIn(mesh, mesh.blocks)) {
    const side = isMember[cell++];
    if (vertices.every((vertex) => Number(marks[vertex] !== 0) === side)) continue;
    const { points, weights } = sample();
    test(points).forEach((mark, q) => (misplaced += Number(mark !== 0) === side ? 0 : weights[q]));
  }
  return misplaced;
}

/** What satisfies the condition on the facets next to a group. Those round an edge do not count: "x < 1" means a face. */
function missedOnFacets(mesh: Mesh, group: MeshGroup, test: PointTest): number {
  const isMember = new Uint8Array(mesh.nodeCount);
  for (const node of mesh.groupNodes(group)) isMember[node] = 1;
  const normalOf = ({ normals }: CellValues): Float64Array => normals.slice(0, mesh.dimension);
  const normalsAt = new Map<number, Float64Array[]>();
  for (const { vertices, sample } of cellsIn(mesh, group.blocks)) {
    const normal = normalOf(sample());
    for (const vertex of vertices) normalsAt.set(vertex, [...(normalsAt.get(vertex) ?? []), normal]);
  }
  let missed = 0;
  for (const { vertices, sample } of cellsIn(mesh, mesh.boundary())) {
    const shared = [...vertices].filter((vertex) => isMember[vertex]);
    if (shared.length === 0 || shared.length === vertices.length) continue;
    const values = sample();
    const own = normalOf(values);
    const continues = (normal: Float64Array): boolean =>
      Math.abs(normal.reduce((sum, n, k) => sum + n * own[k], 0)) > SAME_FACE;
    if (shared.some((vertex) => normalsAt.get(vertex)?.some(continues)))
      test(values.points).forEach((mark, q) => (missed += mark === 0 ? 0 : values.weights[q]));
  }
  return missed;
}

function* cellsIn(
  mesh: Mesh,
  blocks: readonly CellBlock[],
): Generator<{ vertices: Int32Array; sample: () => CellValues }> {
  for (const block of blocks) {
    const element = referenceElement(block.type);
    const values = new CellValues(mesh, block, element.quadrature(DEGREE));
    for (let cell = 0; cell < values.cellCount; cell++) {
      const start = cell * element.nodeCount;
      const sample = (): CellValues => {
        values.reinit(cell);
        return values;
      };
      yield { vertices: block.connectivity.subarray(start, start + element.vertexCount), sample };
    }
  }
}
