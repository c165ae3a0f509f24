/** The points of a tensor grid, numbered with the last axis running fastest. */
export class TensorGrid {
  readonly size: number;
  readonly strides: readonly number[];

  constructor(readonly axes: readonly ArrayLike<number>[]) {
    const after = (k: number): number => axes.slice(k).reduce((product, { length }) => product * length, 1);
    this.size = after(0);
    this.strides = axes.map((_, k) => after(k + 1));
  }

  /** The place of a point along axis `k`. */
  index(point: number, k: number): number {
    return Math.floor(point / this.strides[k]) % this.axes[k].length;
  }

  coordinates(point: number): number[] {
    return this.axes.map((axis, k) => axis[this.index(point, k)]);
  }

  /** The point `steps` further along axis `k`, or -1. */
  shifted(point: number, k: number, steps: number): number {
    const index = this.index(point, k) + steps;
    return index >= 0 && index < this.axes[k].length ? point + steps * this.strides[k] : -1;
  }

  neighbours(point: number): number[] {
    return this.axes.flatMap((_, k) => [-1, 1].map((step) => this.shifted(point, k, step))).filter((p) => p >= 0);
  }

  /** The points whose place along axis `k` is `index`. */
  slice(k: number, index: number): number[] {
    const [stride, { length }] = [this.strides[k], this.axes[k]];
    return Array.from(
      { length: this.size / length },
      (_, i) => (Math.floor(i / stride) * length + index) * stride + (i % stride),
    );
  }
}
