import { type CellBlock, countCells, selectCells } from '../blocks.js';
import { elementAt, elementsOf } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';
import { boundaryFaces } from '../topology/faces.js';

/** The boundary facets whose nodes are all in a set, and whether they are all that it means: no more nodes, and no body. */
export type FacetsWithin = (nodes: Int32Array) => { blocks: CellBlock[]; isWhole: boolean };

/** Prepares that search, for the many sets of a deck. The nodes of a set are distinct. */
export function facetFinder(mesh: Mesh): FacetsWithin {
  const boundary = mesh.boundary();
  const facets = elementsOf(boundary);
  const cells = boundaryFaces(mesh.faces()).map((face) => mesh.faces().inside[face]);
  // The facets that start at each node make a chain.
  const latest = new Int32Array(mesh.nodeCount).fill(-1);
  const previous = new Int32Array(countCells(boundary));
  facets.forEach(({ nodes: [first] }, facet) => {
    previous[facet] = latest[first];
    latest[first] = facet;
  });
  const [OUTSIDE, MEMBER, COVERED] = [0, 1, 2];
  const marks = new Uint8Array(mesh.nodeCount);
  return (nodes) => {
    for (const node of nodes) marks[node] = MEMBER;
    const found: number[] = [];
    for (const node of nodes) {
      for (let facet = latest[node]; facet >= 0; facet = previous[facet]) {
        if (facets[facet].nodes.some((other) => marks[other] === OUTSIDE)) continue;
        for (const other of facets[facet].nodes) marks[other] = COVERED;
        found.push(facet);
      }
    }
    // A body that is one cell thick has all its nodes on the boundary, until its order is raised.
    const isBody = found.every((facet) =>
      elementAt(mesh.blocks, cells[facet]).nodes.every((node) => marks[node] !== OUTSIDE),
    );
    const isWhole = !isBody && nodes.every((node) => marks[node] === COVERED);
    for (const node of nodes) marks[node] = OUTSIDE;
    return { blocks: selectCells(boundary, Int32Array.from(found).sort()), isWhole };
  };
}
