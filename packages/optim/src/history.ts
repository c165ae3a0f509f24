import { addScaled, addThenDot, dot, norm, scale } from './vectors.js';

/** Writes an approximation of the inverse Hessian, times `gradient`, to `out`. It must be symmetric and positive definite. */
export type Preconditioner = (gradient: Float64Array, out: Float64Array) => void;

interface Pair {
  readonly step: Float64Array;
  /** The change of the gradient over the step. */
  readonly change: Float64Array;
  curvature: number;
  weight: number;
}

/** The last steps of L-BFGS, and the inverse Hessian that they imply. Its arrays are reused. */
export class History {
  length = 0;
  /** The newest first. */
  private readonly pairs: Pair[] = [];
  private readonly work: Float64Array;
  private scaling = 1;

  constructor(
    size: number,
    private readonly capacity: number,
    private readonly preconditioner: Preconditioner | undefined,
  ) {
    this.work = new Float64Array(size);
  }

  /** Remembers a step, unless it shows no positive curvature. */
  push(from: Float64Array, to: Float64Array, fromGradient: Float64Array, toGradient: Float64Array): void {
    const { pairs, work } = this;
    if (pairs.length === this.length) {
      pairs.push({
        step: new Float64Array(work.length),
        change: new Float64Array(work.length),
        curvature: 0,
        weight: 0,
      });
    }
    const pair = pairs[this.length];
    addScaled(pair.step, to, -1, from);
    addScaled(pair.change, toGradient, -1, fromGradient);
    pair.curvature = dot(pair.step, pair.change);
    if (!(pair.curvature > 0)) return;
    this.preconditioner?.(pair.change, work);
    const size = this.preconditioner ? Math.sqrt(dot(pair.change, work)) : norm(pair.change);
    this.scaling = pair.curvature / size / size;
    pairs.copyWithin(1, 0, this.length)[0] = pair;
    this.length = Math.min(this.length + 1, this.capacity);
  }

  /** The quasi-Newton direction, by the two-loop recursion. */
  direction(gradient: Float64Array, out: Float64Array): void {
    const { pairs, work, length } = this;
    work.set(gradient);
    // Each update also takes the product that the next one needs, so that a vector is read once for both.
    let product = length > 0 ? dot(pairs[0].step, work) : 0;
    for (let k = 0; k < length; k++) {
      const pair = pairs[k];
      pair.weight = product / pair.curvature;
      product = addThenDot(work, -pair.weight, pair.change, pairs[Math.min(k + 1, length - 1)].step);
    }
    if (this.preconditioner) this.preconditioner(work, out);
    else out.set(work);
    scale(out, length > 0 ? -this.scaling : -1);
    if (length > 0) product = dot(pairs[length - 1].change, out);
    for (let k = length - 1; k >= 0; k--) {
      const { step, curvature, weight } = pairs[k];
      product = addThenDot(out, -weight - product / curvature, step, pairs[Math.max(k - 1, 0)].change);
    }
  }
}
