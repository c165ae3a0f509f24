/** A list of 32-bit integers that grows. */
export class IntList {
  length = 0;
  private data = new Int32Array(16);

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** Makes room for `count` more. */
  reserve(count: number): void {
    if (this.length + count <= this.data.length) return;
    const larger = new Int32Array(Math.max(this.length + count, 2 * this.data.length));
    larger.set(this.data);
    this.data = larger;
  }

  /** The entries so far. The list drops its spare room, and shares the result until it grows again. */
  toArray(): Int32Array {
    if (this.length < this.data.length) this.data = this.data.slice(0, this.length);
    return this.data;
  }
}
