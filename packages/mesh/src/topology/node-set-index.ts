/** Numbers unordered sets of up to four nodes (edges, faces, cells by their vertices) in order of first appearance. */
export class NodeSetIndex {
  /** The number of distinct sets so far. */
  size = 0;
  /** The sets, each sorted and padded to `width` with -1. */
  private readonly keys: Int32Array;
  /** An open-addressing table of set numbers plus one. */
  private readonly slots: Int32Array;
  private readonly shift: number;
  private readonly width: number;

  /** Makes room for `capacity` sets of at most `width` nodes. */
  constructor(capacity: number, width: number) {
    const bits = Math.max(4, Math.ceil(Math.log2(1.5 * capacity + 1)));
    this.slots = new Int32Array(2 ** bits);
    this.shift = 32 - bits;
    this.keys = new Int32Array((capacity + 1) * width);
    this.width = width;
  }

  /** The number of the set of `nodes[start + a]` for `a` in `corners`. A new set gets the next number. */
  add(nodes: Int32Array, start: number, corners: readonly number[]): number {
    const slot = this.probe(nodes, start, corners);
    if (this.slots[slot] === 0) this.slots[slot] = ++this.size;
    return this.slots[slot] - 1;
  }

  /** The number of that set, or -1. */
  find(nodes: Int32Array, start: number, corners: readonly number[]): number {
    return this.slots[this.probe(nodes, start, corners)] - 1;
  }

  /** The nodes of all sets, `width` each. */
  sets(): Int32Array {
    return this.keys.slice(0, this.size * this.width);
  }

  /** Sorts the set into the place of the next key, and returns its slot or the free one that it would take. */
  private probe(nodes: Int32Array, start: number, corners: readonly number[]): number {
    const { keys, slots, width } = this;
    const at = this.size * width;
    let hash = 0;
    for (let i = 0; i < corners.length; i++) {
      const node = nodes[start + corners[i]];
      const mixed = Math.imul(node + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
      let j = at + i;
      for (; j > at && keys[j - 1] > node; j--) keys[j] = keys[j - 1];
      keys[j] = node;
    }
    for (let i = corners.length; i < width; i++) keys[at + i] = -1;
    for (let slot = hash >>> this.shift; ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const other = (slots[slot] - 1) * width;
      let i = 0;
      while (i < width && keys[other + i] === keys[at + i]) i++;
      if (i === width) return slot;
    }
  }
}

/** 0, 1, …, count - 1: the corners of a whole cell. */
export function firstCorners(count: number): number[] {
  return Array.from({ length: count }, (_, a) => a);
}
