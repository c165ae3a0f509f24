/** Union-find with path halving (Tarjan and van Leeuwen, 1984). A set is known by its lowest member. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let i = 0; i < count; i++) this.parents[i] = i;
  }

  find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  join(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }

  /** Numbers the sets in the order of their lowest members. */
  number(): { count: number; setOf: Int32Array } {
    const setOf = new Int32Array(this.parents.length);
    let count = 0;
    for (let i = 0; i < setOf.length; i++) setOf[i] = this.parents[i] === i ? count++ : setOf[this.find(i)];
    return { count, setOf };
  }
}
