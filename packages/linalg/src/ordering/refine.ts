import { Buckets } from './buckets.js';
import type { Graph } from './graph.js';

/** The part of a vertex that is on neither side, 0 or 1. */
export const SEPARATOR = 2;

/** No side may take more than this share of the weight. */
const MAX_SHARE = 0.65;
/** A pass gives up after this many moves without a better separator, or after twice as many as that has vertices. */
const PATIENCE = 120;
/** Gains are queued in quarters of an average vertex's weight, up to this many each way. */
const MAX_GAIN = 127;

/**
 * Improves vertex separators by Fiduccia and Mattheyses's method. A move takes a vertex from the separator to one
 * side, which pulls its neighbours on the other side in. A pass makes the best moves towards one side, bad
 * ones too, and goes back to the best state it met.
 */
export class Refiner {
  private readonly queue: Buckets;
  /** For a vertex of the separator, the weight that moving it would pull in. */
  private readonly pulled: Int32Array;
  /** The changes of a pass: v for a move, ~v for a pull. */
  private readonly log: Int32Array;
  private logged = 0;
  private readonly members: Int32Array;
  private memberCount = 0;
  private readonly partWeights = new Int32Array(3);
  private keyScale = 1;

  /** Makes room for graphs of up to `size` vertices. */
  constructor(size: number) {
    this.queue = new Buckets(size, 2 * MAX_GAIN);
    this.pulled = new Int32Array(size);
    this.log = new Int32Array(2 * size);
    this.members = new Int32Array(size);
  }

  /** Improves `parts` in place, and returns its cost: infinite if a side is empty. */
  refine(graph: Graph, parts: Uint8Array): number {
    const { partWeights, members } = this;
    partWeights.fill(0);
    this.memberCount = 0;
    for (let v = 0; v < graph.size; v++) {
      partWeights[parts[v]] += graph.weights[v];
      if (parts[v] === SEPARATOR) members[this.memberCount++] = v;
    }
    this.keyScale = (4 * graph.size) / (partWeights[0] + partWeights[1] + partWeights[2]);
    let side = partWeights[0] < partWeights[1] ? 0 : 1;
    for (let failures = 0; failures < 2; side ^= 1) failures = this.pass(graph, parts, side) ? 0 : failures + 1;
    return this.cost();
  }

  /** A small separator is worth some imbalance. */
  private cost(): number {
    const { partWeights } = this;
    return (partWeights[SEPARATOR] + 1) / (partWeights[0] * partWeights[1]);
  }

  private pass(graph: Graph, parts: Uint8Array, side: number): boolean {
    const { partWeights, members, queue } = this;
    const limit = MAX_SHARE * (partWeights[0] + partWeights[1] + partWeights[2]);
    const patience = Math.min(PATIENCE, 2 * this.memberCount);
    for (let k = 0; k < this.memberCount; k++) this.enqueue(graph, parts, members[k], side ^ 1);
    const before = this.cost();
    let best = before;
    let bestLogged = (this.logged = 0);
    for (let idle = 0; idle < patience; idle++) {
      const v = queue.pop();
      if (v < 0 || partWeights[side] + graph.weights[v] > limit) break;
      this.move(graph, parts, v, side);
      const cost = this.cost();
      if (cost >= best) continue;
      best = cost;
      bestLogged = this.logged;
      idle = -1;
    }
    while (queue.pop() >= 0);
    this.undo(graph, parts, side, bestLogged);
    this.updateMembers(parts);
    return best < 0.999 * before;
  }

  private enqueue({ pointers, neighbours, weights }: Graph, parts: Uint8Array, v: number, other: number): void {
    let pulled = 0;
    for (let p = pointers[v], end = pointers[v + 1]; p < end; p++) {
      if (parts[neighbours[p]] === other) pulled += weights[neighbours[p]];
    }
    this.pulled[v] = pulled;
    this.queue.insert(v, this.keyOf(pulled - weights[v]));
  }

  private keyOf(loss: number): number {
    return Math.max(0, Math.min(2 * MAX_GAIN, (MAX_GAIN + 0.5 + loss * this.keyScale) | 0));
  }

  private move(graph: Graph, parts: Uint8Array, v: number, side: number): void {
    const { pointers, neighbours, weights } = graph;
    const { pulled, queue } = this;
    this.assign(parts, v, weights[v], side);
    this.log[this.logged++] = v;
    for (let p = pointers[v]; p < pointers[v + 1]; p++) {
      const u = neighbours[p];
      if (parts[u] !== (side ^ 1)) continue;
      this.assign(parts, u, weights[u], SEPARATOR);
      this.log[this.logged++] = ~u;
      this.enqueue(graph, parts, u, side ^ 1);
      for (let q = pointers[u], end = pointers[u + 1]; q < end; q++) {
        const w = neighbours[q];
        if (parts[w] !== SEPARATOR) continue;
        pulled[w] -= weights[u];
        queue.remove(w);
        queue.insert(w, this.keyOf(pulled[w] - weights[w]));
      }
    }
  }

  private assign(parts: Uint8Array, v: number, weight: number, part: number): void {
    this.partWeights[parts[v]] -= weight;
    this.partWeights[part] += weight;
    parts[v] = part;
  }

  private undo({ weights }: Graph, parts: Uint8Array, side: number, keep: number): void {
    while (this.logged > keep) {
      const entry = this.log[--this.logged];
      if (entry >= 0) this.assign(parts, entry, weights[entry], SEPARATOR);
      else this.assign(parts, ~entry, weights[~entry], side ^ 1);
    }
  }

  private updateMembers(parts: Uint8Array): void {
    const { members, log } = this;
    let count = 0;
    for (let k = 0; k < this.memberCount; k++) if (parts[members[k]] === SEPARATOR) members[count++] = members[k];
    for (let k = 0; k < this.logged; k++) if (log[k] < 0 && parts[~log[k]] === SEPARATOR) members[count++] = ~log[k];
    this.memberCount = count;
  }
}
