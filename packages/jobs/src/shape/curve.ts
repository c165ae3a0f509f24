import { InputError } from '@mor/core';
import { type Mesh, type MeshGroup, type ReferenceElement, referenceElement } from '@mor/mesh';

/** The pieces of a cell that its length is measured with. The nodes of every order lie at their ends. */
const PIECES = 12;

/** The line cells of one curve of a geometry, from its start to its end. */
export class Curve {
  /** The node at which it starts. */
  readonly start: number;
  private readonly element: ReferenceElement;
  private readonly cells: Int32Array[] = [];
  /** The arc length at the start, and at the end of each piece. */
  private readonly lengths = [0];

  /** A closed curve starts at one of the `points`, which are nodes. */
  constructor(
    private readonly mesh: Mesh,
    { blocks: [{ type, connectivity }] }: MeshGroup,
    points: ReadonlyMap<number, unknown>,
  ) {
    const { nodeCount } = (this.element = referenceElement(type));
    const from = new Map<number, Int32Array>();
    for (let at = 0; at < connectivity.length; at += nodeCount)
      from.set(connectivity[at], connectivity.subarray(at, at + nodeCount));
    const ends = new Set([...from.values()].map((cell) => cell[1]));
    const starts = [...from.keys()];
    this.start = starts.find((node) => !ends.has(node)) ?? starts.find((node) => points.has(node)) ?? starts[0];
    for (let cell = from.get(this.start); cell && this.cells.length < from.size; cell = from.get(cell[1]))
      this.cells.push(cell);
    if (this.cells.length * nodeCount < connectivity.length)
      throw new InputError('the cells of one of its curves do not form a chain.', { file: mesh.source });

    let last = this.pointOf(0, 0);
    for (let piece = 0; piece < PIECES * this.cells.length; piece++) {
      const next = this.pointOf(piece, 1);
      this.lengths.push(this.lengths[piece] + Math.hypot(...next.map((x, k) => x - last[k])));
      last = next;
    }
  }

  /** For each node, its share of the arc length. */
  shares(): Map<number, number> {
    const { cells, element, lengths } = this;
    const shares = new Map<number, number>();
    cells.forEach((cell, c) =>
      cell.forEach((node, a) => {
        const piece = Math.round(PIECES * (c + (element.nodes[a] + 1) / 2));
        shares.set(node, lengths[piece] / lengths.at(-1)!);
      }),
    );
    return shares;
  }

  /** The point at a share of the arc length. */
  pointAt(share: number): number[] {
    const { lengths } = this;
    const length = share * lengths.at(-1)!;
    let low = 0;
    for (let high = lengths.length - 1; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (lengths[middle] <= length) low = middle;
      else high = middle;
    }
    return this.pointOf(low, (length - lengths[low]) / (lengths[low + 1] - lengths[low]));
  }

  private pointOf(piece: number, along: number): number[] {
    const { nodes, dimension } = this.mesh;
    const cell = this.cells[Math.floor(piece / PIECES)];
    const shape = new Float64Array(cell.length);
    this.element.shape([(2 * ((piece % PIECES) + along)) / PIECES - 1], shape);
    const point = new Array<number>(dimension).fill(0);
    for (let a = 0; a < cell.length; a++)
      for (let k = 0; k < dimension; k++) point[k] += shape[a] * nodes[cell[a] * dimension + k];
    return point;
  }
}
