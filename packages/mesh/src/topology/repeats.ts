import { blockSize, type CellBlock, countCells, selectCells } from '../blocks.js';
import { referenceElement } from '../elements/reference-element.js';
import { firstCorners, NodeSetIndex } from './node-set-index.js';

/** Keeps the first of the elements with the same vertices. MSH 2.2 lists an element once for each of its groups. */
export function mergeRepeats(blocks: CellBlock[]): { blocks: CellBlock[]; cellOf: Int32Array } {
  const cellOf = new Int32Array(countCells(blocks));
  const firsts = new Int32Array(cellOf.length);
  let element = 0;
  let cells = 0;
  for (const block of blocks) {
    const { nodeCount, vertexCount } = referenceElement(block.type);
    const index = new NodeSetIndex(blockSize(block), vertexCount);
    const corners = firstCorners(vertexCount);
    const offset = cells;
    for (let start = 0; start < block.connectivity.length; start += nodeCount, element++) {
      cellOf[element] = offset + index.add(block.connectivity, start, corners);
      if (cellOf[element] === cells) firsts[cells++] = element;
    }
  }
  return { blocks: cells === element ? blocks : selectCells(blocks, firsts.subarray(0, cells)), cellOf };
}
