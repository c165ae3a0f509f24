import { cellKind, type CellType } from '../../cells/kinds.js';
import type { ElementType } from './element-types.js';

const QUADRATIC: Partial<Record<CellType, CellType>> = {
  line2: 'line3',
  tri3: 'tri6',
  quad4: 'quad8',
  tet4: 'tet10',
  hex8: 'hex20',
  prism6: 'prism15',
};

/** The nodes in the middles of edges, for a deck that mixes orders. Its linear elements become quadratic ones. */
export class Middles {
  private readonly byEnds = new Map<string, number>();
  /** Each new node, and the ends of its edge. */
  private readonly added: (readonly [middle: number, from: number, to: number])[] = [];

  constructor(private readonly coordinates: number[]) {}

  /** The type that elements of the given one get. */
  raise(type: ElementType): ElementType {
    return { ...type, cell: QUADRATIC[type.cell] ?? type.cell };
  }

  /** Learns the middles of a quadratic element, or fills in those of a linear one. The quadratic ones must come first. */
  complete({ cell, order }: ElementType, nodes: Int32Array): void {
    const { coordinates: x, byEnds } = this;
    const { vertices, edges } = cellKind(cell).polytope;
    edges.forEach(([i, j], e) => {
      const [from, to] = [nodes[i], nodes[j]].sort((a, b) => a - b);
      const key = `${from} ${to}`;
      if (order.length > vertices.length) return void byEnds.set(key, nodes[vertices.length + e]);
      if (!byEnds.has(key)) {
        byEnds.set(key, x.length / 3);
        this.added.push([x.length / 3, from, to]);
        for (let k = 0; k < 3; k++) x.push((x[3 * from + k] + x[3 * to + k]) / 2);
      }
      nodes[vertices.length + e] = byEnds.get(key)!;
    });
  }

  /** Adds the new nodes between its members to a node set. */
  extend(set: Set<number>): void {
    for (const [middle, from, to] of this.added) if (set.has(from) && set.has(to)) set.add(middle);
  }
}
