// Multilevel nested dissection (George, 1973; Karypis and Kumar, 1998).
import { Random } from '@mor/core';
import { coarsen, type WeightedGraph } from './coarsen.js';
import { type Graph, sumOf } from './graph.js';
import { Refiner, SEPARATOR } from './refine.js';

/** Minimum degree orders parts of up to this many vertices as well as dissection does. */
const LEAF_SIZE = 200;
/** Coarsening stops at this many vertices. */
const COARSEST_SIZE = 40;
/** The separators grown on the coarsest graph. */
const SEEDS = 4;

/**
 * Cuts a graph without loops into small parts by separators, recursively. Returns a stage for each vertex:
 * 0 within a part, and for a separator more than for all that it separates.
 */
export function dissect(graph: Graph): Int32Array {
  const { size, pointers } = graph;
  const finder = new SeparatorFinder(size);
  const depths = new Int32Array(size).fill(-1);
  const vertices = new Int32Array(size).map((_, v) => v);
  // Isolated vertices, such as fixed unknowns, would only upset the balance.
  const isolated = new Uint8Array(size).map((_, v) => +(pointers[v] === pointers[v + 1]));
  const pending = [{ ...extract(graph, vertices, isolated, 0), depth: 0 }];
  let deepest = 0;
  for (let piece; (piece = pending.pop());) {
    const { graph, vertices, depth } = piece;
    const parts = graph.size > LEAF_SIZE && finder.separate(graph);
    if (!parts) continue;
    for (let v = 0; v < graph.size; v++) if (parts[v] === SEPARATOR) depths[vertices[v]] = depth;
    deepest = Math.max(deepest, depth);
    for (const side of [0, 1]) pending.push({ ...extract(graph, vertices, parts, side), depth: depth + 1 });
  }
  return depths.map((depth) => (depth < 0 ? 0 : deepest + 1 - depth));
}

/** The subgraph of one part, and the names of its vertices. */
function extract(
  graph: Graph,
  names: Int32Array,
  parts: Uint8Array,
  part: number,
): { graph: WeightedGraph; vertices: Int32Array } {
  const local = new Int32Array(graph.size);
  let size = 0;
  let edges = 0;
  for (let v = 0; v < graph.size; v++) {
    local[v] = parts[v] === part ? size++ : -1;
    if (local[v] >= 0) edges += graph.pointers[v + 1] - graph.pointers[v];
  }
  const pointers = new Int32Array(size + 1);
  const neighbours = new Int32Array(edges);
  const weights = new Int32Array(size);
  const vertices = new Int32Array(size);
  for (let v = 0, count = 0; v < graph.size; v++) {
    if (local[v] < 0) continue;
    for (let p = graph.pointers[v], end = graph.pointers[v + 1]; p < end; p++) {
      const u = local[graph.neighbours[p]];
      if (u >= 0) neighbours[count++] = u;
    }
    pointers[local[v] + 1] = count;
    weights[local[v]] = graph.weights[v];
    vertices[local[v]] = names[v];
  }
  return { graph: { size, pointers, neighbours, weights, edgeWeights: new Int32Array(edges).fill(1) }, vertices };
}

/** The part of each vertex, and the cost of that cut. */
interface Cut {
  readonly parts: Uint8Array;
  readonly cost: number;
}

class SeparatorFinder {
  readonly #random = new Random(1);
  readonly #refiner: Refiner;
  readonly #queue: Int32Array;

  constructor(size: number) {
    this.#refiner = new Refiner(size);
    this.#queue = new Int32Array(size);
  }

  /** The part of each vertex; undefined if the graph is so dense that nothing separates it. */
  separate(graph: WeightedGraph): Uint8Array | undefined {
    const { parts, cost } = this.#cut(graph, (1.5 * sumOf(graph.weights)) / COARSEST_SIZE);
    return cost < Infinity ? parts : undefined;
  }

  /** Cuts a coarser graph, and refines that cut. */
  #cut(fine: WeightedGraph, maxWeight: number): Cut {
    const coarse = fine.size > COARSEST_SIZE && coarsen(fine, maxWeight, this.#random);
    // Stars and loose vertices leave little to match.
    if (!coarse || coarse.graph.size > 0.9 * fine.size) {
      const cuts = Array.from({ length: SEEDS }, () => this.#grow(fine));
      return cuts.reduce((best, cut) => (cut.cost < best.cost ? cut : best));
    }
    const coarseParts = this.#cut(coarse.graph, maxWeight).parts;
    const parts = new Uint8Array(fine.size);
    for (let v = 0; v < fine.size; v++) parts[v] = coarseParts[coarse.coarseOf[v]];
    return { parts, cost: this.#refiner.refine(fine, parts) };
  }

  /** Grows side 0 breadth first from a random vertex to half the weight. Its frontier is the separator. */
  #grow(graph: WeightedGraph): Cut {
    const { size, pointers, neighbours, weights } = graph;
    const queue = this.#queue;
    const parts = new Uint8Array(size).fill(1);
    let seed = this.#random.integer(size);
    for (let head = 0, tail = 0, lead = -sumOf(weights); lead < 0; head++) {
      if (head === tail) {
        while (parts[seed] !== 1) seed = (seed + 1) % size;
        queue[tail++] = seed;
        lead += weights[seed];
      }
      const v = queue[head];
      parts[v] = 0;
      lead += weights[v];
      for (let p = pointers[v]; p < pointers[v + 1]; p++) {
        const u = neighbours[p];
        if (parts[u] !== 1) continue;
        parts[(queue[tail++] = u)] = SEPARATOR;
        lead += weights[u];
      }
    }
    return { parts, cost: this.#refiner.refine(graph, parts) };
  }
}
