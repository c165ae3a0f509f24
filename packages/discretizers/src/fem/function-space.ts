import type { CellBlock, Mesh } from '@mor/mesh';
import { type Adjacency, nodeGraph, nodesOfCells } from './node-graph.js';

const graphs = new WeakMap<Mesh, Adjacency>();

/**
 * Continuous functions with `components` values at each node, in the elements that the mesh is made of.
 * Unknowns are interleaved: `node * components + component`. Nodes that a periodic mesh glues count once.
 */
export class FunctionSpace {
  /** The number of unknowns. */
  readonly size: number;
  /** The number of nodes that carry unknowns. */
  readonly nodeCount: number;
  /** On a periodic mesh, the number of each mesh node among those that carry unknowns. */
  readonly nodeNumbers: Int32Array | undefined;

  constructor(
    readonly mesh: Mesh,
    readonly components = 1,
  ) {
    const { periodic } = mesh;
    let count = 0;
    const numbers = periodic?.map((target, node) => (target === node ? count++ : -1));
    this.nodeNumbers = numbers && periodic?.map((target) => numbers[target]);
    this.nodeCount = periodic ? count : mesh.nodeCount;
    this.size = this.nodeCount * components;
  }

  /** Which nodes share a cell. It is found once per mesh. */
  get graph(): Adjacency {
    let graph = graphs.get(this.mesh);
    if (!graph) graphs.set(this.mesh, (graph = nodeGraph(this.cells(), this.nodeCount)));
    return graph;
  }

  /** The nodes of each cell of the mesh, in this space's numbering. */
  cells(): Adjacency {
    return nodesOfCells(this.mesh.blocks, this.nodeNumbers);
  }

  /** The connectivity of a block, in this space's numbering. */
  nodesOf({ connectivity }: CellBlock): Int32Array {
    const { nodeNumbers } = this;
    return nodeNumbers ? connectivity.map((node) => nodeNumbers[node]) : connectivity;
  }

  /** The nodes that some blocks use, ascending. */
  nodesIn(blocks: readonly CellBlock[]): Int32Array {
    const used = new Uint8Array(this.nodeCount);
    for (const block of blocks) for (const node of this.nodesOf(block)) used[node] = 1;
    return indicesOf(used);
  }

  /** The coordinates of some nodes, by default of all. */
  coordinates(nodes?: Int32Array): Float64Array {
    const { dimension, periodic } = this.mesh;
    const all = periodic
      ? this.mesh.nodes.filter((_, i) => periodic[Math.floor(i / dimension)] === Math.floor(i / dimension))
      : this.mesh.nodes;
    if (!nodes) return all;
    const points = new Float64Array(nodes.length * dimension);
    for (let i = 0; i < nodes.length; i++) {
      for (let k = 0; k < dimension; k++) points[i * dimension + k] = all[nodes[i] * dimension + k];
    }
    return points;
  }
}

/** The places where `flags` is set. */
export function indicesOf(flags: Uint8Array): Int32Array {
  const indices = new Int32Array(flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i] !== 0) indices[count++] = i;
  return indices.slice(0, count);
}
