import { blockSize, type CellBlock } from '../blocks.js';
import { referenceElement } from '../elements/reference-element.js';
import type { Mesh } from '../mesh.js';
import { NodeSetIndex } from './node-set-index.js';
import { glueTranslates } from './periodic.js';

const BOTH_ENDS = [0, 1];

/** The edges of a mesh, each once. */
export class EdgeTable {
  readonly count: number;
  /** The two ends of each edge. */
  readonly ends: Int32Array;
  /** For each block of the mesh, the edges of its cells, in the order of the reference element. */
  readonly ofBlocks: Int32Array[];
  private readonly index: NodeSetIndex;
  private readonly mesh: Mesh;

  constructor(mesh: Mesh) {
    const capacity = mesh.blocks.reduce((sum, b) => sum + blockSize(b) * referenceElement(b.type).edges.length, 0);
    this.mesh = mesh;
    this.index = new NodeSetIndex(capacity, 2);
    this.ofBlocks = mesh.blocks.map((block) => this.number(block, true));
    this.count = this.index.size;
    this.ends = this.index.sets();
  }

  /** The edges of each cell of a block, or -1 for one that the mesh lacks. */
  find(block: CellBlock): Int32Array {
    return this.number(block, false);
  }

  /** The mesh's coordinates, then the midpoints between some pairs of nodes, then room for `spare` more nodes. */
  withMidpoints(pairs: Int32Array, spare = 0): Float64Array {
    const { dimension, nodes } = this.mesh;
    const extended = new Float64Array(nodes.length + (pairs.length / 2 + spare) * dimension);
    extended.set(nodes);
    for (let i = 0, at = nodes.length; i < pairs.length; i += 2) {
      for (let k = 0; k < dimension; k++) {
        extended[at++] = (nodes[pairs[i] * dimension + k] + nodes[pairs[i + 1] * dimension + k]) / 2;
      }
    }
    return extended;
  }

  /** For each edge, the first edge that it is glued to, or itself. */
  representatives(periodic: Int32Array): Int32Array {
    const { ends } = this;
    const isGlued = new Uint8Array(periodic.length);
    periodic.forEach((other, node) => {
      if (other !== node) isGlued[node] = isGlued[other] = 1;
    });
    const all = new Int32Array(this.count).map((_, edge) => edge);
    const seam = all.filter((edge) => BOTH_ENDS.every((end) => isGlued[ends[2 * edge + end]] === 1));
    const twins = glueTranslates(this.mesh, periodic, { type: 'line2', connectivity: ends }, seam);
    seam.forEach((edge, i) => (all[edge] = twins[i]));
    return all;
  }

  private number({ type, connectivity }: CellBlock, isNew: boolean): Int32Array {
    const { nodeCount, edges } = referenceElement(type);
    const numbers = new Int32Array((connectivity.length / nodeCount) * edges.length);
    for (let start = 0, at = 0; start < connectivity.length; start += nodeCount) {
      for (let e = 0; e < edges.length; e++) {
        numbers[at++] = isNew
          ? this.index.add(connectivity, start, edges[e])
          : this.index.find(connectivity, start, edges[e]);
      }
    }
    return numbers;
  }
}
