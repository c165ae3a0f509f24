import { InputError } from '@mor/core';
import { blockSize, type CellBlock } from '../blocks.js';
import { cellKind, cellOfOrder, type CellType } from '../cells/kinds.js';
import { CellValues } from '../elements/cell-values.js';
import { describeGroup, type MeshGroup } from '../groups.js';
import { findTangle, ruleAt } from '../inspect/tangles.js';
import { elementAt } from '../locate/nearest.js';
import { Mesh } from '../mesh.js';
import { NodeSetIndex } from '../topology/node-set-index.js';
import { raiseNodeSet } from './node-sets.js';

/** The rounds that take a folded cell halfway back to its old shape. The later ones take it all the way. */
const GENTLE_ROUNDS = 3;
const MAX_ROUNDS = 30;

/** The same cells, one order up and in the same shape. Nodes are numbered anew, and periodic glue is dropped. */
export function elevate(mesh: Mesh): Mesh {
  const { dimension, order } = mesh;
  const typeOf = ({ type }: CellBlock): CellType => (cellOfOrder(type, order + 1) ?? cellKind(type)).type;
  const places = new NodePlaces(mesh.blocks.map((block) => [typeOf(block), blockSize(block)]));
  const numbers = new Int32Array(places.count).fill(-1);
  let count = 0;

  const raise = (block: CellBlock, group?: MeshGroup): CellBlock => {
    const type = typeOf(block);
    const connectivity = places.of(block, type, group ? 'find' : 'add').map((place) => {
      if (group && !(numbers[place] >= 0)) {
        throw new InputError(`group ${describeGroup(group)} has an edge that no cell has. Embed it in the domain.`, {
          file: mesh.source,
        });
      }
      if (numbers[place] < 0) numbers[place] = count++;
      return numbers[place];
    });
    return { ...block, type, connectivity };
  };
  const blocks = mesh.blocks.map((block) => raise(block));
  const groups = mesh.groups.map((group) => ({
    ...group,
    blocks: group.isNodeSet
      ? raiseNodeSet(mesh, group, blocks)
      : group.dimension === dimension
        ? []
        : group.blocks.map((block) => raise(block, group)),
  }));
  const nodes = interpolateAtNodes(mesh, { blocks, nodeCount: count }, mesh.nodes);
  return new Mesh({ dimension, nodes, blocks, groups, source: mesh.source });
}

/**
 * Gives each node of `mesh` the position of its twin in `guide`, a mesh of the same order with the same vertices.
 * Undefined if much of the boundary has no twin.
 */
export function positionsFrom(mesh: Mesh, guide: Mesh): Float64Array | undefined {
  const { dimension } = mesh;
  if (guide.dimension !== dimension || guide.order !== mesh.order) return undefined;
  const known = new Map<string, number>();
  const byPosition = ({ nodes, nodeCount }: Mesh, block: CellBlock): CellBlock => {
    const { polytope, nodes: reference } = cellKind(block.type);
    const names = new Int32Array(nodeCount).fill(-1);
    const connectivity = block.connectivity.map((node, entry) => {
      if (entry % reference.length >= polytope.vertices.length) return -1;
      if (names[node] >= 0) return names[node];
      const key = nodes.subarray(node * dimension, (node + 1) * dimension).join();
      if (!known.has(key)) known.set(key, known.size);
      return (names[node] = known.get(key)!);
    });
    return { type: block.type, connectivity };
  };
  const places = new NodePlaces(guide.blocks.map((block) => [block.type, blockSize(block)]));
  const twins = new Int32Array(places.count).fill(-1);
  for (const block of guide.blocks) {
    const found = places.of(byPosition(guide, block), block.type, 'add');
    found.forEach((place, entry) => (twins[place] = block.connectivity[entry]));
  }

  const positions = mesh.nodes.slice();
  const isMatched = new Uint8Array(mesh.nodeCount);
  for (const block of mesh.blocks) {
    places.of(byPosition(mesh, block), block.type, 'find').forEach((place, entry) => {
      const node = block.connectivity[entry];
      if (!(twins[place] >= 0)) return;
      isMatched[node] = 1;
      for (let k = 0; k < dimension; k++) positions[node * dimension + k] = guide.nodes[twins[place] * dimension + k];
    });
  }
  const rim = mesh.boundary().flatMap(({ connectivity }) => [...connectivity]);
  return rim.reduce((sum, node) => sum + isMatched[node], 0) >= 0.9 * rim.length ? positions : undefined;
}

/** Moves the nodes of a mesh to new positions, as far as that folds no cell. */
export function moveUnfolded(mesh: Mesh, positions: Float64Array): Mesh {
  const { dimension } = mesh;
  const nodes = positions.slice();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const moved = mesh.withNodes(nodes);
    const tangle = findTangle(moved);
    if (!tangle) return moved;
    const kept = round < GENTLE_ROUNDS ? 0.5 : 0;
    for (const node of new Set(tangle.cells.flatMap((cell) => [...elementAt(mesh.blocks, cell).nodes]))) {
      for (let i = node * dimension; i < (node + 1) * dimension; i++)
        nodes[i] = mesh.nodes[i] + kept * (nodes[i] - mesh.nodes[i]);
    }
  }
  return mesh;
}

/**
 * A nodal field of `mesh` at the nodes of `richer`, which has the same cells at a higher order. Where `richer` has
 * positions, the field is continued to them by its gradient, so that a linear field stays the same on curved cells.
 */
export function interpolateAtNodes(
  mesh: Mesh,
  richer: Pick<Mesh, 'blocks' | 'nodeCount'> & Partial<Pick<Mesh, 'nodes'>>,
  field: Float64Array,
): Float64Array {
  const { dimension: d } = mesh;
  const width = field.length / mesh.nodeCount;
  const result = new Float64Array(richer.nodeCount * width);
  const isDone = new Uint8Array(richer.nodeCount);
  mesh.blocks.forEach((block, b) => {
    const { type, connectivity: targets } = richer.blocks[b];
    const values = new CellValues(mesh, block, ruleAt(cellKind(type).nodes));
    const { pointCount, nodeCount: n, gradient, points } = values;
    const shape = values.shape.map((value) => (Math.abs(value) < 1e-12 ? 0 : value));
    const anchors = supportsOf(type).map(({ vertices }) => vertices[0]);
    for (let cell = 0; cell < values.cellCount; cell++) {
      if (richer.nodes) values.reinit(cell);
      for (let q = 0; q < pointCount; q++) {
        const target = targets[cell * pointCount + q];
        if (isDone[target]) continue;
        isDone[target] = 1;
        // Offsets from a node of the same edge or face keep a vertex exact, and a flat face in its plane.
        const from = block.connectivity[cell * n + anchors[q]] * width;
        for (let a = 0; a < n; a++) {
          let weight = shape[q * n + a];
          for (let k = 0; richer.nodes && k < d; k++)
            weight += gradient[(q * n + a) * d + k] * (richer.nodes[target * d + k] - points[q * d + k]) || 0;
          const node = block.connectivity[cell * n + a] * width;
          for (let i = 0; i < width; i++) result[target * width + i] += weight * (field[node + i] - field[from + i]);
        }
        for (let i = 0; i < width; i++) result[target * width + i] += field[from + i];
      }
    }
  });
  return result;
}

/** Names the nodes of cells by the vertices that they lie between, and by which of those is nearest. */
class NodePlaces {
  /** The names are below this. */
  readonly count: number;
  readonly #index: NodeSetIndex;
  readonly #width: number;

  constructor(cells: readonly (readonly [type: CellType, count: number])[]) {
    const capacity = cells.reduce((sum, [type, count]) => sum + cellKind(type).nodes.length * count, 0);
    this.#width = Math.max(4, ...cells.map(([type]) => cellKind(type).polytope.vertices.length));
    this.#index = new NodeSetIndex(capacity, this.#width);
    this.count = this.#width * capacity;
  }

  /** The names of the nodes that the cells of `block` have as cells of `type`. One that is not found is negative. */
  of(block: CellBlock, type: CellType, action: 'add' | 'find'): Int32Array {
    const { connectivity } = block;
    const stride = cellKind(block.type).nodes.length;
    const supports = supportsOf(type);
    const places = new Int32Array(blockSize(block) * supports.length);
    for (let start = 0, entry = 0; start < connectivity.length; start += stride) {
      for (const { vertices, nearest } of supports) {
        let least = Infinity;
        for (const a of nearest) least = Math.min(least, connectivity[start + a]);
        let rank = 0;
        for (const a of vertices) if (connectivity[start + a] < least) rank++;
        places[entry++] = this.#width * this.#index[action](connectivity, start, vertices) + rank;
      }
    }
    return places;
  }
}

/** For each node of a cell, the vertices of the edge, face or cell that it is inside, and the nearest of them. */
function supportsOf(type: CellType): { vertices: number[]; nearest: number[] }[] {
  const { polytope, nodes } = cellKind(type);
  const weights = new Float64Array(polytope.vertices.length);
  return nodes.map((xi) => {
    polytope.linear.shape(xi, weights);
    const vertices = [...weights.keys()].filter((a) => weights[a] > 1e-9);
    return { vertices, nearest: vertices.filter((a) => weights[a] > Math.max(...weights) - 1e-9) };
  });
}
