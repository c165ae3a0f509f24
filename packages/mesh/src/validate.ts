import { InputError } from '@mor/core';
import { type CellBlock, firstOutOfRange } from './blocks.js';
import { referenceElement } from './elements/reference-element.js';
import { describeGroup } from './groups.js';
import type { MeshData } from './mesh.js';

/** Throws unless the arrays of a mesh fit together. The shapes of cells are not judged, since moving nodes may fold them. */
export function validateMesh({ dimension, nodes, blocks, groups = [], periodic, source }: MeshData): void {
  const fail = (message: string): never => {
    throw new InputError(source === undefined ? message[0].toUpperCase() + message.slice(1) : message, {
      file: source,
    });
  };
  if (![1, 2, 3].includes(dimension)) fail(`a mesh has dimension 1, 2 or 3, not ${dimension}.`);
  const nodeCount = nodes.length / dimension;
  if (!Number.isInteger(nodeCount)) fail(`${nodes.length} coordinates do not make nodes of ${dimension} each.`);
  const infinite = firstInfinite(nodes);
  if (infinite >= 0) fail(`node ${Math.floor(infinite / dimension)} has the coordinate ${nodes[infinite]}.`);

  const checkBlock = ({ type, connectivity }: CellBlock, expected: number, owner: string): void => {
    const element = referenceElement(type);
    if (element.dimension !== expected) fail(`${owner} has dimension ${expected}, so it cannot hold ${type} cells.`);
    if (connectivity.length % element.nodeCount !== 0) {
      fail(`${connectivity.length} node numbers in ${owner} do not make ${type} cells of ${element.nodeCount} each.`);
    }
    const stray = firstOutOfRange(connectivity, nodeCount);
    if (stray >= 0)
      fail(`a cell of ${owner} uses node ${connectivity[stray]}, but nodes go from 0 to ${nodeCount - 1}.`);
  };
  if (!blocks.some(({ connectivity }) => connectivity.length > 0)) fail('a mesh needs at least one cell.');
  for (const block of blocks) checkBlock(block, dimension, 'the mesh');
  const { order } = referenceElement(blocks[0].type);
  const odd = blocks.find(({ type }) => referenceElement(type).order !== order);
  if (odd) fail(`${blocks[0].type} and ${odd.type} cells do not join up. Give all cells the same order.`);
  for (const group of groups) {
    for (const block of group.blocks) checkBlock(block, group.dimension, `group ${describeGroup(group)}`);
  }
  if (periodic && (periodic.length !== nodeCount || periodic.some((node) => periodic[node] !== node))) {
    fail(`periodic must map each of the ${nodeCount} nodes to a node that is mapped to itself.`);
  }
}

function firstInfinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}
