import { type Mesh, type ReferenceElement, referenceElement } from '@mor/mesh';

/** How far towards the centre of a cell its material is read, so that a jump along its faces falls outside. */
const INSET = 1e-7;

/** The cells of all blocks of a mesh in one table. An entry is a node in its place in one cell. */
export class CellTable {
  /** The entries of a cell are `starts[cell]` to `starts[cell + 1] - 1`. */
  readonly starts: Int32Array;
  /** The node of each entry. */
  readonly nodes: Int32Array;
  readonly elements: ReferenceElement[] = [];
  private incidence: { pointers: Int32Array; cells: Int32Array } | undefined;

  constructor(readonly mesh: Mesh) {
    this.starts = new Int32Array(mesh.cellCount + 1);
    this.nodes = new Int32Array(mesh.blocks.reduce((sum, block) => sum + block.connectivity.length, 0));
    for (const { type, connectivity } of mesh.blocks) {
      const element = referenceElement(type);
      const first = this.starts[this.elements.length];
      this.nodes.set(connectivity, first);
      for (let end = element.nodeCount; end <= connectivity.length; end += element.nodeCount)
        this.starts[this.elements.push(element)] = first + end;
    }
  }

  nodesOf(cell: number): Int32Array {
    return this.nodes.subarray(this.starts[cell], this.starts[cell + 1]);
  }

  /** The cells that hold a node. */
  around(node: number): Int32Array {
    const { pointers, cells } = (this.incidence ??= this.invert());
    return cells.subarray(pointers[node], pointers[node + 1]);
  }

  /** Writes a point of a cell, moved a hair towards its centre, to `out` from `at` on. */
  inset(cell: number, point: ArrayLike<number>, from: number, out: Float64Array, at: number): void {
    const { dimension, nodes: x } = this.mesh;
    const first = this.starts[cell];
    const end = this.starts[cell + 1];
    for (let i = 0; i < dimension; i++) {
      let centre = 0;
      for (let entry = first; entry < end; entry++) centre += x[this.nodes[entry] * dimension + i] / (end - first);
      out[at + i] = point[from + i] + INSET * (centre - point[from + i]);
    }
  }

  /** Writes the point of a cell where its shape functions have the given values to `out` from `at` on. */
  place(cell: number, shape: ArrayLike<number>, out: Float64Array, at = 0): Float64Array {
    const { dimension, nodes: x } = this.mesh;
    const first = this.starts[cell];
    for (let i = 0; i < dimension; i++) {
      let sum = 0;
      for (let a = 0; a < shape.length; a++) sum += shape[a] * x[this.nodes[first + a] * dimension + i];
      out[at + i] = sum;
    }
    return out;
  }

  private invert(): { pointers: Int32Array; cells: Int32Array } {
    const { starts, nodes, mesh } = this;
    const pointers = new Int32Array(mesh.nodeCount + 1);
    for (const node of nodes) pointers[node + 1]++;
    for (let node = 0; node < mesh.nodeCount; node++) pointers[node + 1] += pointers[node];
    const next = pointers.slice();
    const cells = new Int32Array(nodes.length);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) cells[next[nodes[entry]]++] = cell;
    }
    return { pointers, cells };
  }
}

/** The centre of a reference cell. */
export function centreOf({ nodes, dimension }: ReferenceElement): Float64Array {
  const centre = new Float64Array(dimension);
  nodes.forEach((x, at) => (centre[at % dimension] += (x * dimension) / nodes.length));
  return centre;
}

const innerShapesOf = new Map<ReferenceElement, Float64Array[]>();

/** The shape functions at the centre of a cell, and then halfway from there to each vertex. */
export function innerShapes(element: ReferenceElement): readonly Float64Array[] {
  if (!innerShapesOf.has(element)) {
    const { nodes, dimension, vertexCount, nodeCount } = element;
    const centre = centreOf(element);
    const halfway = Array.from({ length: vertexCount }, (_, a) =>
      centre.map((x, k) => (x + nodes[a * dimension + k]) / 2),
    );
    const shapes = [centre, ...halfway].map((point) => {
      const shape = new Float64Array(nodeCount);
      element.shape(point, shape);
      return shape;
    });
    innerShapesOf.set(element, shapes);
  }
  return innerShapesOf.get(element)!;
}
