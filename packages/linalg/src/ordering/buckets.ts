/** A priority queue of vertices with small whole keys. Of equal keys, the last one in comes out first. */
export class Buckets {
  readonly #heads: Int32Array;
  readonly #next: Int32Array;
  /** The vertex before, or -2 - key for the first of a bucket, or -1 for a vertex that is not queued. */
  readonly #previous: Int32Array;
  #lowest = 0;

  constructor(vertices: number, largestKey: number) {
    this.#heads = new Int32Array(largestKey + 1).fill(-1);
    this.#next = new Int32Array(vertices);
    this.#previous = new Int32Array(vertices).fill(-1);
  }

  insert(v: number, key: number): void {
    const head = this.#heads[key];
    this.#next[v] = head;
    this.#previous[v] = -2 - key;
    if (head >= 0) this.#previous[head] = v;
    this.#heads[key] = v;
    if (key < this.#lowest) this.#lowest = key;
  }

  /** Takes `v` out, if it is queued. */
  remove(v: number): void {
    const previous = this.#previous[v];
    if (previous === -1) return;
    const next = this.#next[v];
    if (next >= 0) this.#previous[next] = previous;
    if (previous >= 0) this.#next[previous] = next;
    else this.#heads[-2 - previous] = next;
    this.#previous[v] = -1;
  }

  /** Takes out a vertex with the lowest key. Returns -1 if there is none. */
  pop(): number {
    const heads = this.#heads;
    while (this.#lowest < heads.length && heads[this.#lowest] < 0) this.#lowest++;
    if (this.#lowest === heads.length) return -1;
    const v = heads[this.#lowest];
    this.remove(v);
    return v;
  }
}
