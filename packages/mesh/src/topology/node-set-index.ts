/** Pads a set, and sorts after every node. */
const NONE = 2 ** 30 - 1;

const min = (a: number, b: number): number => b + ((a - b) & ((a - b) >> 31));
const max = (a: number, b: number): number => a - ((a - b) & ((a - b) >> 31));

/** Numbers unordered sets of a few nodes (edges, faces, cells by their vertices) in order of first appearance. */
export class NodeSetIndex {
  /** The number of distinct sets so far. */
  size = 0;
  /** The sets, each sorted and padded to `width`. */
  private readonly keys: Int32Array;
  /** For each bucket its latest set, and for each set the one before it; both plus one, so that 0 ends a chain. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly width: number;

  /** Makes room for `capacity` sets of at most `width` nodes. */
  constructor(capacity: number, width: number) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(capacity + 1)));
    this.links = new Int32Array(capacity);
    this.keys = new Int32Array((capacity + 1) * width);
    this.width = width;
  }

  /** The number of the set of `nodes[start + a]` for `a` in `corners`. A new set gets the next number. */
  add(nodes: Int32Array, start: number, corners: readonly number[]): number {
    const bucket = this.stage(nodes, start, corners);
    const found = this.search(bucket);
    if (found >= 0) return found;
    this.links[this.size] = this.heads[bucket];
    this.heads[bucket] = ++this.size;
    return this.size - 1;
  }

  /** The number of that set, or -1. */
  find(nodes: Int32Array, start: number, corners: readonly number[]): number {
    return this.search(this.stage(nodes, start, corners));
  }

  /** The nodes of all sets, `width` each. */
  sets(): Int32Array {
    return this.keys.slice(0, this.size * this.width);
  }

  /** Sorts a set into the place of the next key, and returns its bucket. */
  private stage(nodes: Int32Array, start: number, corners: readonly number[]): number {
    const { keys, width } = this;
    const at = this.size * width;
    const count = corners.length;
    if (width > 4) return this.stageWide(nodes, start, corners);
    // Minima and maxima sort without branches, which the processor could not predict.
    const p = nodes[start + corners[0]];
    const q = count > 1 ? nodes[start + corners[1]] : NONE;
    const r = count > 2 ? nodes[start + corners[2]] : NONE;
    const s = count > 3 ? nodes[start + corners[3]] : NONE;
    const first = min(min(p, q), min(r, s));
    const last = max(max(p, q), max(r, s));
    const u = max(min(p, q), min(r, s));
    const v = min(max(p, q), max(r, s));
    keys[at] = first;
    if (width > 1) keys[at + 1] = min(u, v);
    if (width > 2) keys[at + 2] = max(u, v);
    if (width > 3) keys[at + 3] = last;
    // Sets with near nodes get near buckets, and so hit the cache. The scatter spreads the sets at one node.
    const scatter = Math.imul(((u + v) | 0) + Math.imul(last, 31), 0x9e3779b1) >>> 20;
    return (8 * first + scatter) & (this.heads.length - 1);
  }

  private stageWide(nodes: Int32Array, start: number, corners: readonly number[]): number {
    const { keys, width } = this;
    const at = this.size * width;
    let sum = 0;
    for (let i = 0; i < width; i++) {
      const node = i < corners.length ? nodes[start + corners[i]] : NONE;
      let j = at + i;
      for (; j > at && keys[j - 1] > node; j--) keys[j] = keys[j - 1];
      keys[j] = node;
      sum = (sum + node) | 0;
    }
    return (8 * keys[at] + (Math.imul(sum, 0x9e3779b1) >>> 20)) & (this.heads.length - 1);
  }

  private search(bucket: number): number {
    const { keys, links, width } = this;
    const at = this.size * width;
    for (let set = this.heads[bucket] - 1; set >= 0; set = links[set] - 1) {
      let i = 0;
      while (i < width && keys[set * width + i] === keys[at + i]) i++;
      if (i === width) return set;
    }
    return -1;
  }
}

/** 0, 1, …, count - 1: the corners of a whole cell. */
export function firstCorners(count: number): number[] {
  return Array.from({ length: count }, (_, a) => a);
}
