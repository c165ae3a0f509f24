import { cellKind, type CellType } from '../cells/kinds.js';

/** A cell by its nodes, in Gmsh's order. */
export interface ListedCell {
  readonly type: CellType;
  readonly nodes: readonly number[];
}

/** By dimension and number of corners, the cells of orders 1 and 2. */
const SIMPLER: Readonly<Record<string, readonly CellType[]>> = {
  '2 3': ['tri3', 'tri6'],
  '3 4': ['tet4', 'tet10'],
  '3 6': ['prism6', 'prism15'],
};

/**
 * Many programs write a triangle, tetrahedron or prism as a quadrangle or hexahedron that repeats some corners.
 * Gives the cell that is meant, if there is one.
 */
export function uncollapse({ type, nodes }: ListedCell): ListedCell | undefined {
  const { polytope, order } = cellKind(type);
  const vertexCount = polytope.vertices.length;
  const distinct = (corners: readonly number[]): number[] => [...new Set(corners.map((a) => nodes[a]))];
  let corners = distinct([...polytope.vertices.keys()]);
  const simpler = SIMPLER[`${polytope.vertices[0].length} ${corners.length}`]?.[order - 1];
  if (!simpler || nodes.length > vertexCount + polytope.edges.length) return undefined;

  const edgeBetween = (a: number, b: number): number =>
    polytope.edges.findIndex((ends) => ends.every((end) => [a, b].includes(nodes[end])) && distinct(ends).length === 2);
  if (corners.length === 6) {
    const base = polytope.faces.map(distinct).find((face) => face.length === 3);
    if (!base) return undefined;
    const top = corners.filter((corner) => !base.includes(corner));
    corners = [...base, ...base.map((foot) => top.find((corner) => edgeBetween(foot, corner) >= 0) ?? -1)];
  }
  const edges = cellKind(simpler).polytope.edges.map(([i, j]) => edgeBetween(corners[i], corners[j]));
  if (edges.includes(-1)) return undefined;
  const kept = [...corners, ...(order === 2 ? edges.map((e) => nodes[vertexCount + e]) : [])];
  // Two edges that fall together may have different middles, and the corners may have joined in some other way.
  const isWhole = polytope.edges.every(([i, j], e) => {
    if (nodes[i] === nodes[j]) return true;
    const twin = edgeBetween(nodes[i], nodes[j]);
    return edges.includes(twin) && (order === 1 || nodes[vertexCount + e] === nodes[vertexCount + twin]);
  });
  return isWhole ? { type: simpler, nodes: kept } : undefined;
}
