// Approximate minimum degree (Amestoy, Davis and Duff, 1996) on the quotient graph: an eliminated vertex lives on
// as an *element*, the list of the *variables* that its elimination joined into a clique.
import { Buckets } from './buckets.js';
import { type Graph, sortByKey, sumOf } from './graph.js';

/** An elimination order, new to old, and an upper estimate of the operations that factoring in it takes. */
export interface Ordering {
  readonly order: Int32Array;
  readonly flops: number;
}

/** Orders a graph without loops. If `stages` are given, lower stages are eliminated before higher ones. */
export function minimumDegree(graph: Graph, stages: Int32Array = new Int32Array(graph.size)): Ordering {
  return new QuotientGraph(graph, stages).eliminateAll();
}

/** The `outside` value of an element that a later one contains. */
const ABSORBED = -1;
/** Keeps the counters within the engine's small integers. */
const MAX_EPOCH = 2 ** 29;

class QuotientGraph {
  /** A variable's list is its elements, then the variables it is joined to directly. An element's is its variables. */
  private lists: Int32Array;
  private used: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elements: Int32Array;
  /** The unknowns in a variable; negated while it is in the pivot's clique; 0 once eliminated or merged. */
  private readonly weight: Int32Array;
  /** For a variable, a bound on the weight of its neighbours. For an element, the weight of its variables. */
  private readonly degree: Int32Array;
  /** For an element that meets the pivot's clique, `epoch` plus its weight outside that clique. */
  private readonly outside: Int32Array;
  private epoch = 1;
  private heaviestElement = 0;
  /** Variables merged into one form a ring. */
  private readonly nextMerged: Int32Array;
  private readonly hashHeads: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly hashes: Int32Array;
  private readonly seen: Int32Array;
  private comparison = 0;
  private readonly queue: Buckets;
  private readonly stages: Int32Array;
  private stage = 0;
  private readonly order: Int32Array;
  private ordered = 0;
  private remainingWeight: number;
  private readonly totalWeight: number;

  constructor({ size, pointers, neighbours, weights }: Graph, stages: Int32Array) {
    this.used = pointers[size];
    this.lists = new Int32Array(Math.ceil(1.5 * this.used) + 2 * size);
    this.lists.set(neighbours.subarray(0, this.used));
    this.start = pointers.slice(0, size);
    this.length = new Int32Array(size);
    this.elements = new Int32Array(size);
    this.weight = weights.slice();
    this.degree = new Int32Array(size);
    this.outside = new Int32Array(size);
    this.nextMerged = new Int32Array(size);
    this.hashHeads = new Int32Array(1024).fill(-1);
    this.hashNext = new Int32Array(size);
    this.hashes = new Int32Array(size);
    this.seen = new Int32Array(size);
    this.order = new Int32Array(size);
    this.stages = stages;
    this.remainingWeight = this.totalWeight = sumOf(weights);
    this.queue = new Buckets(size, this.totalWeight);
    for (let v = 0; v < size; v++) {
      this.length[v] = pointers[v + 1] - pointers[v];
      this.nextMerged[v] = v;
    }
  }

  eliminateAll(): Ordering {
    const { order, stages, weight } = this;
    const size = order.length;
    const byStage = sortByKey(stages, size + 1);
    const hubs = this.setHubsAside();
    this.findDegrees();
    let flops = 0;
    for (let first = 0, end = 0, skipped = 0; first < size; first = end) {
      this.stage = stages[byStage[first]];
      for (; end < size && stages[byStage[end]] === this.stage; end++) {
        const v = byStage[end];
        if (hubs.has(v)) skipped++;
        else if (weight[v] > 0) this.queue.insert(v, Math.min(this.degree[v], this.totalWeight));
      }
      while (this.ordered < end - skipped) flops += this.eliminate(this.queue.pop());
    }
    order.set([...hubs], this.ordered);
    return { order, flops };
  }

  /** A vertex joined to a large part of the graph would be scanned at every step. It goes last in any case. */
  private setHubsAside(): Set<number> {
    const { length, weight } = this;
    const limit = Math.max(100, 10 * Math.sqrt(length.length));
    const hubs = new Set<number>();
    for (let v = 0; v < length.length; v++) {
      if (length[v] <= limit) continue;
      hubs.add(v);
      this.remainingWeight -= weight[v];
      weight[v] = length[v] = 0;
    }
    return hubs;
  }

  private findDegrees(): void {
    const { lists, start, length, weight, degree } = this;
    for (let v = 0; v < start.length; v++) {
      let sum = 0;
      for (let p = start[v], end = p + length[v]; p < end; p++) sum += weight[lists[p]];
      degree[v] = sum;
    }
  }

  /** Returns the operations that this step stands for. */
  private eliminate(pivot: number): number {
    const before = this.remainingWeight;
    if (this.used + this.order.length > this.lists.length) this.compact();
    this.emit(pivot, this.weight[pivot]);
    this.formClique(pivot);
    this.measureElements(pivot);
    this.updateVariables(pivot);
    this.mergeTwins(pivot);
    this.requeue(pivot);
    const border = this.degree[pivot];
    const pivots = before - this.remainingWeight;
    this.advanceEpoch(border);
    return pivots * (border * (border + pivots) + (pivots * pivots) / 3);
  }

  /** Puts all `outside` values out of date, mostly without touching them. */
  private advanceEpoch(newElementWeight: number): void {
    this.heaviestElement = Math.max(this.heaviestElement, newElementWeight);
    this.epoch += this.heaviestElement + 1;
    if (this.epoch < MAX_EPOCH) return;
    this.outside.set(this.outside.map((value) => Math.min(value, 0)));
    this.epoch = 1;
  }

  /** Appends a variable, and those merged into it, to the order. */
  private emit(v: number, weight: number): void {
    let u = v;
    do this.order[this.ordered++] = u;
    while ((u = this.nextMerged[u]) !== v);
    this.remainingWeight -= weight;
    this.weight[v] = 0;
  }

  /** Turns the pivot into an element: the union of its own variables and those of its elements. */
  private formClique(pivot: number): void {
    const { lists, start, length } = this;
    const first = this.used;
    const variables = start[pivot] + this.elements[pivot];
    let weight = 0;
    for (let p = start[pivot]; p < variables; p++) {
      const e = lists[p];
      weight += this.gather(start[e], start[e] + length[e]);
      this.outside[e] = ABSORBED;
      length[e] = 0;
    }
    this.degree[pivot] = weight + this.gather(variables, start[pivot] + length[pivot]);
    start[pivot] = first;
    length[pivot] = this.used - first;
  }

  private gather(from: number, to: number): number {
    const { lists, weight } = this;
    let sum = 0;
    for (let p = from; p < to; p++) {
      const v = lists[p];
      if (weight[v] <= 0) continue;
      sum += weight[v];
      weight[v] = -weight[v];
      lists[this.used++] = v;
      this.queue.remove(v);
    }
    return sum;
  }

  /** Finds the weight outside the clique of each element that meets it. */
  private measureElements(pivot: number): void {
    const { lists, start, elements, weight, degree, outside, epoch } = this;
    for (let p = start[pivot]; p < this.used; p++) {
      const v = lists[p];
      const negatedWeight = weight[v];
      for (let q = start[v], end = q + elements[v]; q < end; q++) {
        const e = lists[q];
        const value = outside[e];
        if (value >= epoch) outside[e] = value + negatedWeight;
        else if (value !== ABSORBED) outside[e] = epoch + degree[e] + negatedWeight;
      }
    }
  }

  /** Prunes the list of each variable of the clique, adds the new element, and bounds the degree outside it. */
  private updateVariables(pivot: number): void {
    const { lists, start, length, elements, weight, degree, outside, epoch, hashHeads } = this;
    for (let p = start[pivot]; p < this.used; p++) {
      const v = lists[p];
      const first = start[v];
      let kept = first;
      let external = 0;
      let hash = 0;
      let q = first;
      for (const end = first + elements[v]; q < end; q++) {
        const e = lists[q];
        if (outside[e] > epoch) {
          external += outside[e] - epoch;
          hash = (hash + e) | 0;
          lists[kept++] = e;
        } else {
          outside[e] = ABSORBED;
          length[e] = 0;
        }
      }
      const firstVariable = kept;
      for (const end = first + length[v]; q < end; q++) {
        const u = lists[q];
        if (weight[u] <= 0) continue;
        external += weight[u];
        hash = (hash + u) | 0;
        lists[kept++] = u;
      }
      if (kept === first && this.stages[v] === this.stage) {
        // Joined to nothing but the clique: eliminating it now causes no fill.
        degree[pivot] += weight[v];
        this.emit(v, -weight[v]);
        length[v] = 0;
        continue;
      }
      // There is room: the list has lost the pivot, or one of the pivot's elements.
      lists[kept] = lists[firstVariable];
      lists[firstVariable] = lists[first];
      lists[first] = pivot;
      elements[v] = firstVariable - first + 1;
      length[v] = kept - first + 1;
      if (external < degree[v]) degree[v] = external;
      this.hashes[v] = hash;
      this.hashNext[v] = hashHeads[hash & 1023];
      hashHeads[hash & 1023] = v;
    }
  }

  /** Merges variables of the clique whose lists have become equal. */
  private mergeTwins(pivot: number): void {
    const { lists, weight, hashes, hashHeads, hashNext } = this;
    for (let p = this.start[pivot]; p < this.used; p++) {
      if (weight[lists[p]] === 0) continue;
      const slot = hashes[lists[p]] & 1023;
      for (let v = hashHeads[slot]; v >= 0; v = hashNext[v]) {
        for (let before = v, u = hashNext[v]; u >= 0; u = hashNext[u]) {
          if (hashes[u] === hashes[v] && this.mergeIfTwins(v, u)) hashNext[before] = hashNext[u];
          else before = u;
        }
      }
      hashHeads[slot] = -1;
    }
  }

  private mergeIfTwins(v: number, u: number): boolean {
    const { lists, start, length, seen, nextMerged } = this;
    if (length[u] !== length[v] || this.stages[u] !== this.stages[v]) return false;
    const mark = ++this.comparison;
    for (let p = start[v] + 1, end = start[v] + length[v]; p < end; p++) seen[lists[p]] = mark;
    for (let p = start[u] + 1, end = start[u] + length[u]; p < end; p++) if (seen[lists[p]] !== mark) return false;
    this.weight[v] += this.weight[u];
    this.weight[u] = length[u] = 0;
    const afterV = nextMerged[v];
    nextMerged[v] = nextMerged[u];
    nextMerged[u] = afterV;
    return true;
  }

  /** Finishes the degrees of the clique's variables, and drops from it those that are gone. */
  private requeue(pivot: number): void {
    const { lists, weight, degree } = this;
    let kept = this.start[pivot];
    for (let p = kept; p < this.used; p++) {
      const v = lists[p];
      const own = 0 - weight[v];
      if (own <= 0) continue;
      weight[v] = own;
      lists[kept++] = v;
      degree[v] = Math.min(degree[v] + degree[pivot], this.remainingWeight) - own;
      if (this.stages[v] === this.stage) this.queue.insert(v, rank(degree[v], degree[pivot] - own, own));
    }
    this.length[pivot] = kept - this.start[pivot];
    this.used = kept;
  }

  /** Copies the lists that are still needed to the start of a new array. They never outgrow the original graph. */
  private compact(): void {
    const { lists, start, length } = this;
    const compacted = new Int32Array(lists.length);
    let used = 0;
    for (let v = 0; v < start.length; v++) {
      const from = start[v];
      start[v] = used;
      for (let p = from; p < from + length[v]; p++) compacted[used++] = lists[p];
    }
    this.lists = compacted;
    this.used = used;
  }
}

/**
 * Ranks a variable by the fill that it would cause, as Rothberg and Eisenstat (1998) propose: neighbours in the newest
 * clique are joined already, and a heavy variable does more for its fill. On unstructured meshes this saves
 * 20 to 40 % of the operations. The root keeps the rank on the scale of a degree.
 */
function rank(degree: number, inClique: number, weight: number): number {
  return Math.sqrt(((degree - inClique) * (degree + inClique)) / Math.sqrt(weight)) | 0;
}
