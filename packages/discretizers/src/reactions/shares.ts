import { type CellBlock, CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { type Element, elementsOf } from './membership.js';

/** Neighbours whose shape functions cover less than this share of their elements say nothing of a traction. */
const LEAST_COVER = 0.05;

/** An element of a support, with the integral of each of its shape functions. */
interface Held extends Element {
  readonly integrals: Float64Array;
  readonly size: number;
  readonly isOwn: boolean;
  /** The supports that list it. */
  owners: string;
}

/**
 * The weights of the nodal reactions in the reaction of a group, by node. `supports` hold one component.
 *
 * A node belongs to the elements of the highest dimension at it. Where those are of several supports, each takes what
 * the traction at its own nodes nearby would put there, and the rest goes by size. So the shares of all supports add up
 * to 1, and are exact for tractions that are uniform on each.
 */
export function nodalShares(
  mesh: Mesh,
  supports: readonly (readonly CellBlock[])[],
  isOwn: (element: Element) => boolean,
  revolved: boolean,
): Map<number, number> {
  const around = elementsAround(heldElements(mesh, supports, isOwn, revolved));
  const sideOf = ({ owners, isOwn }: Held): string => `${owners} ${isOwn}`;
  const isShared = (node: number): boolean => new Set(around.get(node)!.map(sideOf)).size > 1;
  const integralAt = (node: number, elements: readonly Held[]): number =>
    elements.reduce((sum, { nodes, integrals }) => sum + integrals[nodes.indexOf(node)], 0);
  const sizeOf = (elements: readonly Held[]): number => elements.reduce((sum, { size }) => sum + size, 0);

  const shares = new Map<number, number>();
  const add = (node: number, share: number): unknown => shares.set(node, (shares.get(node) ?? 0) + share);
  for (const [node, elements] of around) {
    const own = elements.filter((element) => element.isOwn);
    if (own.length === 0) continue;
    if (own.length === elements.length) {
      add(node, 1);
      continue;
    }
    // On the axis of a revolved body, all sizes may be zero.
    const share = sizeOf(own) / sizeOf(elements) || own.length / elements.length;
    add(node, share);
    for (const name of new Set(elements.map(sideOf))) {
      const side = elements.filter((element) => sideOf(element) === name);
      const near = [...new Set(side.flatMap(({ nodes }) => [...nodes]))].filter(
        (other) => !isShared(other) && sideOf(around.get(other)![0]) === name,
      );
      const cover = near.reduce((sum, other) => sum + integralAt(other, around.get(other)!), 0);
      if (!(cover > LEAST_COVER * sizeOf(side))) continue;
      const weight = ((Number(side[0].isOwn) - share) * integralAt(node, side)) / cover;
      for (const other of near) add(other, weight);
    }
  }
  return shares;
}

/** Each element once, however many supports list it. */
function heldElements(
  mesh: Mesh,
  supports: readonly (readonly CellBlock[])[],
  isOwn: (element: Element) => boolean,
  revolved: boolean,
): Held[] {
  const held = new Map<string, Held>();
  supports.forEach((blocks, s) => {
    for (const block of blocks) {
      const { order, quadrature } = referenceElement(block.type);
      const values = block.type === 'point' ? undefined : new CellValues(mesh, block, quadrature(2 * order + 1));
      for (const element of elementsOf([block])) {
        const known = held.get(element.key);
        if (known) {
          known.owners += `,${s}`;
          continue;
        }
        const integrals = values ? shapeIntegrals(values, element.index, revolved) : Float64Array.of(1);
        const size = integrals.reduce((a, b) => a + b);
        held.set(element.key, { ...element, integrals, size, isOwn: isOwn(element), owners: `${s}` });
      }
    }
  });
  return [...held.values()];
}

function shapeIntegrals(values: CellValues, cell: number, revolved: boolean): Float64Array {
  const { nodeCount, pointCount, shape, weights, points } = values;
  values.reinit(cell);
  const integrals = new Float64Array(nodeCount);
  for (let q = 0; q < pointCount; q++) {
    const weight = weights[q] * (revolved ? points[2 * q] : 1);
    for (let a = 0; a < nodeCount; a++) integrals[a] += weight * shape[q * nodeCount + a];
  }
  return integrals;
}

/** By node, the elements of the highest dimension at it. */
function elementsAround(elements: readonly Held[]): Map<number, Held[]> {
  const around = new Map<number, Held[]>();
  for (const element of elements.toSorted((a, b) => b.dimension - a.dimension)) {
    for (const node of element.nodes) {
      const known = around.get(node);
      if (!known) around.set(node, [element]);
      else if (known[0].dimension === element.dimension) known.push(element);
    }
  }
  return around;
}
