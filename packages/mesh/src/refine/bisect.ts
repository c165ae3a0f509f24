// Longest-edge bisection of lines, triangles and tetrahedra, skeleton first (Rivara, 1984; Plaza and Carey, 2000).
import { InputError } from '@mor/core';
import { blockSize, type CellBlock } from '../blocks.js';
import { cellKind, type CellType } from '../cells/kinds.js';
import { referenceElement } from '../elements/reference-element.js';
import type { MeshGroup } from '../groups.js';
import { IntList } from '../int-list.js';
import { combine, spacing } from '../locate/nearest.js';
import { Mesh } from '../mesh.js';
import { EdgeTable } from '../topology/edges.js';
import { refineNodeSet } from './node-sets.js';

/** A type of the mesh's cells that is no simplex, and so cannot be bisected. */
export function cellNotBisectable({ blocks, dimension }: Mesh): CellType | undefined {
  return blocks.find(({ type }) => referenceElement(type).vertexCount !== dimension + 1)?.type;
}

/**
 * Halves each cell at least `halvings[cell]` times, and its neighbours as often as leaves no node hanging.
 * Groups are kept, and so is the shape of curved cells. Old nodes keep their numbers.
 */
export function bisect(mesh: Mesh, halvings: Int32Array): Mesh {
  const found = mesh.periodic ? 'periodic sides' : cellNotBisectable(mesh);
  if (found) throw new InputError(`Only lines, triangles and tetrahedra can be bisected, but this mesh has ${found}.`);
  let round = { mesh, halvings };
  while (round.halvings.some((count) => count > 0)) round = bisectOnce(round.mesh, round.halvings);
  return round.mesh;
}

function bisectOnce(mesh: Mesh, halvings: Int32Array): { mesh: Mesh; halvings: Int32Array } {
  const splitter = new Splitter(mesh, halvings);
  const left = new IntList();
  const firstChild = new IntList();
  const blocks = mesh.blocks.map((block, b) =>
    splitter.split(block, splitter.table.ofBlocks[b], (depths) => {
      const cell = firstChild.length;
      firstChild.push(left.length);
      for (const depth of depths) left.push(halvings[cell] - depth);
    }),
  );
  firstChild.push(left.length);
  const starts = firstChild.toArray();
  const groups = mesh.groups.map((group): MeshGroup => {
    if (group.isNodeSet) return refineNodeSet(mesh, group, splitter.sources);
    if (group.dimension === 0) return group;
    if (!group.cells)
      return { ...group, blocks: group.blocks.map((block) => splitter.split(block, splitter.table.find(block))) };
    const cells = new IntList();
    for (const cell of group.cells) for (let child = starts[cell]; child < starts[cell + 1]; child++) cells.push(child);
    return { ...group, blocks: [], cells: cells.toArray() };
  });
  return { mesh: new Mesh({ ...mesh, nodes: splitter.nodes(), blocks, groups }), halvings: left.toArray() };
}

/** A vertex of a piece of a cell, with its reference coordinates in that cell. */
interface Vertex {
  readonly node: number;
  readonly xi: readonly number[];
}

/** Splits cells and faces at the same edges and in the same order, the longest first, so that their pieces match. */
class Splitter {
  readonly table: EdgeTable;
  /** For each new node, the old ones that it lies between. */
  readonly sources: Int32Array[] = [];
  private readonly lengths: Float64Array;
  private readonly isSplit: Uint8Array;
  private readonly added: number[] = [];
  /** The node in the middle of an edge, by the key of its ends. */
  private readonly middles = new Map<number, number>();

  constructor(
    private readonly mesh: Mesh,
    halvings: Int32Array,
  ) {
    this.table = new EdgeTable(mesh);
    const { count, ends } = this.table;
    this.lengths = new Float64Array(count).map((_, edge) => spacing(mesh, ends[2 * edge], ends[2 * edge + 1]));
    this.isSplit = new Uint8Array(count);
    this.mark(halvings);
  }

  /** The coordinates of the old nodes and the new. */
  nodes(): Float64Array {
    const nodes = new Float64Array(this.mesh.nodes.length + this.added.length);
    nodes.set(this.mesh.nodes);
    nodes.set(this.added, this.mesh.nodes.length);
    return nodes;
  }

  /** The pieces of a block with these edges. `onCell` hears how often each piece of a cell was halved. */
  split(block: CellBlock, edgeNumbers: Int32Array, onCell?: (depths: readonly number[]) => void): CellBlock {
    const { type, connectivity } = block;
    const { nodeCount, edges } = referenceElement(type);
    const pieces = new IntList();
    for (let cell = 0, count = blockSize(block); cell < count; cell++) {
      const nodes = connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount);
      const numberOf = (e: number): number => edgeNumbers[cell * edges.length + e];
      const cuts = [...edges.keys()].filter((e) => this.isSplit[numberOf(e)] === 1);
      cuts.sort((e, f) => this.compare(numberOf(f), numberOf(e)));
      if (cuts.length === 0) for (const node of nodes) pieces.push(node);
      const depths = cuts.length === 0 ? [0] : this.cut(type, nodes, cuts, pieces);
      onCell?.(depths);
    }
    return { type, connectivity: pieces.toArray() };
  }

  private cut(type: CellType, nodes: Int32Array, cuts: readonly number[], pieces: IntList): number[] {
    const { order, shape } = referenceElement(type);
    const { vertices, edges } = cellKind(type).polytope;
    if (order === 2)
      edges.forEach(([a, b], e) => this.middles.set(keyOf(nodes[a], nodes[b]), nodes[vertices.length + e]));
    const weights = new Float64Array(nodes.length);
    const middleOf = (one: Vertex, other: Vertex): Vertex => {
      const xi = one.xi.map((x, k) => (x + other.xi[k]) / 2);
      const key = keyOf(one.node, other.node);
      if (!this.middles.has(key)) {
        this.middles.set(key, this.mesh.nodeCount + this.added.length / this.mesh.dimension);
        shape(xi, weights);
        this.sources.push(nodes.filter((_, a) => Math.abs(weights[a]) > 1e-9));
        this.added.push(...combine(this.mesh, nodes, weights));
      }
      return { node: this.middles.get(key)!, xi };
    };
    const depths: number[] = [];
    const halve = (piece: readonly Vertex[], depth: number): void => {
      // A vertex keeps its place in the piece until it is replaced, so the piece keeps the cell's orientation.
      const next = cuts.find((e) => edges[e].every((a) => piece[a].node === nodes[a]));
      if (next !== undefined) {
        const [a, b] = edges[next];
        const middle = middleOf(piece[a], piece[b]);
        for (const end of [b, a]) halve(piece.with(end, middle), depth + 1);
        return;
      }
      for (const { node } of piece) pieces.push(node);
      if (order === 2) for (const [a, b] of edges) pieces.push(middleOf(piece[a], piece[b]).node);
      depths.push(depth);
    };
    halve(
      vertices.map((xi, a) => ({ node: nodes[a], xi })),
      0,
    );
    return depths;
  }

  /** The longest edge of each cell that is to be halved, and then of every cell and face that has a marked edge. */
  private mark(halvings: Int32Array): void {
    const { isSplit, mesh, table } = this;
    for (let isClosed = false; !isClosed;) {
      isClosed = true;
      let cell = 0;
      mesh.blocks.forEach(({ type }, b) => {
        const { edges, faces } = cellKind(type).polytope;
        const all = [...edges.keys()];
        const ofFaces = faces.map((face) => all.filter((e) => edges[e].every((a) => face.includes(a))));
        const parts = mesh.dimension === 3 ? [all, ...ofFaces] : [all];
        const numbers = table.ofBlocks[b];
        for (let at = 0; at < numbers.length; at += edges.length, cell++) {
          for (const part of parts) {
            let isCut = part === all && halvings[cell] > 0;
            for (const e of part) isCut ||= isSplit[numbers[at + e]] === 1;
            if (!isCut && part === all) break;
            if (!isCut) continue;
            let longest = numbers[at + part[0]];
            for (const e of part) if (this.compare(numbers[at + e], longest) > 0) longest = numbers[at + e];
            if (isSplit[longest] === 0) isClosed = false;
            isSplit[longest] = 1;
          }
        }
      });
    }
  }

  private compare(edge: number, other: number): number {
    return this.lengths[edge] - this.lengths[other] || edge - other;
  }
}

/** A number for an unordered pair of nodes. */
function keyOf(a: number, b: number): number {
  return Math.min(a, b) * 2 ** 26 + Math.max(a, b);
}
