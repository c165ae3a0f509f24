import { type Mesh, referenceElement } from '@mor/mesh';

/** About how many points make a curve look smooth. */
const SMOOTH = 400;

/** Turns nodal values into a curve from left to right. Without a mesh, x is the number of the node. */
export class Curve {
  readonly x: Float64Array;
  /** For each point, `width` nodes and their weights. */
  private readonly nodes: Int32Array;
  private readonly weights: Float64Array;
  private readonly width: number;

  constructor(mesh: Mesh | undefined, nodeCount: number) {
    if (!mesh) {
      this.width = 1;
      this.nodes = Int32Array.from({ length: nodeCount }, (_, node) => node);
      this.weights = new Float64Array(nodeCount).fill(1);
      this.x = Float64Array.from(this.nodes);
      return;
    }
    const element = referenceElement(mesh.blocks[0].type);
    const n = (this.width = element.nodeCount);
    const x = mesh.nodes;
    const cells = mesh.blocks
      .flatMap(({ connectivity }) =>
        Array.from({ length: connectivity.length / n }, (_, c) => connectivity.subarray(c * n, (c + 1) * n)),
      )
      .sort((a, b) => x[a[0]] + x[a[1]] - x[b[0]] - x[b[1]]);
    const steps = mesh.order * Math.ceil(SMOOTH / (mesh.order * cells.length));
    const nodes: number[] = [];
    const weights: number[] = [];
    const shape = new Float64Array(n);
    let end = -1;
    for (const cell of cells) {
      const direction = x[cell[0]] < x[cell[1]] ? 1 : -1;
      const joined = cell[direction > 0 ? 0 : 1] === end;
      if (!joined && end >= 0) {
        // Bars that share no node get a gap between them.
        nodes.push(...cell);
        weights.push(...shape.fill(NaN));
      }
      for (let step = joined ? 1 : 0; step <= steps; step++) {
        element.shape(Float64Array.of(direction * ((2 * step) / steps - 1)), shape);
        nodes.push(...cell);
        weights.push(...shape);
      }
      end = cell[direction > 0 ? 1 : 0];
    }
    [this.nodes, this.weights] = [Int32Array.from(nodes), Float64Array.from(weights)];
    this.x = this.trace(x);
  }

  /** The values at `x`. */
  trace(values: Float64Array): Float64Array {
    const { nodes, weights, width } = this;
    const y = new Float64Array(nodes.length / width);
    for (let i = 0, at = 0; i < y.length; i++) {
      for (let a = 0; a < width; a++, at++) y[i] += weights[at] * values[nodes[at]];
    }
    return y;
  }
}
