import { matrix } from '@mor/linalg';
import { refineTriangles } from '@mor/mesh';
import type { MeshNN } from '../network/mesh-nn.js';

/** When a 3-node triangle is split. Cells shrink only where nodes move. */
export interface Splitting {
  /** The first cells have generation 1. Cells of this generation, or as small as those, are not split. */
  readonly maxGeneration: number;
  /** The share of its area that a triangle must have lost. */
  readonly shrinkage: number;
}

/** What each cell of a network has been through. */
export class CellHistory {
  generations: Float64Array;
  /** The measure of each cell when training began, or when it was made. */
  initialMeasures: Float64Array;
  /** Where each node would be if none had moved. */
  referenceNodes: Float64Array;
  /** Into how many cells of its size each cell's first ancestor would go. Halving keeps a generation, but raises this. */
  private fineness: Float64Array;

  constructor(private readonly network: MeshNN) {
    this.initialMeasures = network.mesh.cellMeasures();
    this.generations = this.initialMeasures.map(() => 1);
    this.fineness = this.generations.slice();
    this.referenceNodes = network.mesh.nodes;
  }

  /** Splits the triangles that have shrunk, and their neighbours as far as needed. The field stays the same. */
  split({ maxGeneration, shrinkage }: Splitting): boolean {
    const { network, generations, initialMeasures, fineness } = this;
    const marked = new Set<number>();
    network.mesh.cellMeasures().forEach((measure, cell) => {
      if (fineness[cell] < 4 ** (maxGeneration - 1) && measure < (1 - shrinkage) * initialMeasures[cell])
        marked.add(cell);
    });
    if (marked.size === 0) return false;

    const { mesh, parents, edges } = refineTriangles(network.mesh, marked);
    const pieces = new Int32Array(generations.length);
    for (const parent of parents) pieces[parent]++;
    this.fineness = Float64Array.from(parents, (parent) => fineness[parent] * pieces[parent]);
    this.generations = Float64Array.from(parents, (parent) => generations[parent] + (marked.has(parent) ? 1 : 0));
    this.initialMeasures = mesh
      .cellMeasures()
      .map((measure, cell) => (pieces[parents[cell]] > 1 ? measure : initialMeasures[parents[cell]]));
    this.referenceNodes = withMidpoints(this.referenceNodes, mesh.dimension, edges);
    network.spaceModes = matrix(
      1,
      mesh.nodeCount * network.components,
      withMidpoints(network.values, network.components, edges),
    );
    network.mesh = mesh;
    return true;
  }
}

function withMidpoints(values: Float64Array, width: number, edges: Int32Array): Float64Array {
  const all = new Float64Array(values.length + (edges.length / 2) * width);
  all.set(values);
  edges.forEach((end, i) => {
    for (let k = 0; k < width; k++) all[values.length + (i >> 1) * width + k] += values[end * width + k] / 2;
  });
  return all;
}
