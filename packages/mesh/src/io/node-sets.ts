import { type CellBlock, countCells, selectCells } from '../blocks.js';
import { elementsOf } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';

/** The boundary facets whose nodes are all in a set, and whether they have every node of it. */
export type FacetsWithin = (nodes: Int32Array) => { blocks: CellBlock[]; isWhole: boolean };

/** Prepares that search, for the many sets of a deck. The nodes of a set are distinct. */
export function facetFinder(mesh: Mesh): FacetsWithin {
  const boundary = mesh.boundary();
  const facets = elementsOf(boundary);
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
    const isWhole = nodes.every((node) => marks[node] === COVERED);
    for (const node of nodes) marks[node] = OUTSIDE;
    return { blocks: selectCells(boundary, Int32Array.from(found).sort()), isWhole };
  };
}
