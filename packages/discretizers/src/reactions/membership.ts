import { type CellBlock, type Mesh, type MeshGroup, referenceElement } from '@mor/mesh';

/** A point, an edge, a facet or a cell. */
export interface Element {
  readonly block: CellBlock;
  readonly index: number;
  readonly dimension: number;
  readonly nodes: Int32Array;
  /** The same for two elements with the same nodes. */
  readonly key: string;
}

/** The elements of some blocks, in their order. */
export function elementsOf(blocks: readonly CellBlock[]): Element[] {
  return blocks.flatMap((block) => {
    const { nodeCount, vertexCount, dimension } = referenceElement(block.type);
    return Array.from({ length: block.connectivity.length / nodeCount }, (_, index) => {
      const nodes = block.connectivity.subarray(index * nodeCount, (index + 1) * nodeCount);
      return { block, index, dimension, nodes, key: nodes.slice(0, vertexCount).sort().join() };
    });
  });
}

/**
 * Whether an element is one of a group. If the group has none of the `used` elements, those of lower dimensions that lie
 * in it count instead, such as a pin on a face. Nothing lies in a group of cells.
 */
export function membership(mesh: Mesh, group: MeshGroup, used: readonly CellBlock[]): (element: Element) => boolean {
  const keys = new Set(elementsOf(group.blocks).map(({ key }) => key));
  const isMember = ({ dimension, key }: Element): boolean => dimension === group.dimension && keys.has(key);
  if (group.dimension === mesh.dimension || elementsOf(used).some(isMember)) return isMember;
  const nodes = new Set(mesh.groupNodes(group));
  return (element) => element.dimension < group.dimension && element.nodes.every((node) => nodes.has(node));
}
