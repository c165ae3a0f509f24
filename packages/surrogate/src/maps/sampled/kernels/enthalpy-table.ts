import type { SiteFunction } from './site-function.js';

/** The relative error of the capacity on a panel, and how far its bounds may lie beyond its samples. */
const TOLERANCE = { fit: 1e-6, hidden: 0.1 };
/** The first and the least width of a panel, relative to the temperature. */
const WIDTH = { first: 1 / 8, least: 1e-11 };
const MAX_PANELS = 50_000;

/** The panels on one side of the origin. Panel k spans the distances `ends[k]` to `ends[k + 1]` from it. */
interface Side {
  readonly sign: 1 | -1;
  readonly ends: number[];
  /** The integral up to each end. */
  readonly sums: number[];
  /** For each panel, the coefficients of a parabola on [0, 1]. */
  readonly parabolas: number[];
  isClosed: boolean;
}

/**
 * The enthalpy ∫ c du from an `origin`, with the capacity c as parabolas on panels. They are laid outward as far as
 * needed. Interval arithmetic (Moore, 1966) finds the narrow peak of a latent heat, which samples could miss.
 */
export class EnthalpyTable {
  /** The capacity at the temperature of the latest call. */
  capacity = NaN;
  private readonly above = sideOf(1);
  private readonly below = sideOf(-1);

  constructor(
    private readonly c: SiteFunction,
    private readonly origin: number,
  ) {}

  /** NaN beyond a temperature at which the capacity is not positive. */
  at(u: number): number {
    const side = u >= this.origin ? this.above : this.below;
    const { ends, sums, parabolas } = side;
    const distance = Math.abs(u - this.origin);
    while (!(distance < ends[ends.length - 1])) if (!(distance < Infinity) || !this.extend(side)) return NaN;
    let k = 0;
    for (let high = ends.length - 1; high - k > 1;) {
      const middle = (k + high) >> 1;
      if (ends[middle] <= distance) k = middle;
      else high = middle;
    }
    const rest = distance - ends[k];
    const s = rest / (ends[k + 1] - ends[k]);
    const constant = parabolas[3 * k];
    const linear = parabolas[3 * k + 1];
    const quadratic = parabolas[3 * k + 2];
    this.capacity = constant + s * (linear + s * quadratic);
    return side.sign * (sums[k] + rest * (constant + s * (linear / 2 + (s * quadratic) / 3)));
  }

  /** Where the table ends on the way to `u`. */
  limitTowards(u: number): number {
    const { sign, ends } = u >= this.origin ? this.above : this.below;
    return this.origin + sign * ends.at(-1)!;
  }

  private extend(side: Side): boolean {
    const { sign, ends, sums, parabolas } = side;
    if (side.isClosed || ends.length > MAX_PANELS) return false;
    const start = ends.at(-1)!;
    const from = this.origin + sign * start;
    const scale = Math.max(Math.abs(this.origin), start) || 1;
    for (let width = ends.length > 1 ? 2 * (start - ends.at(-2)!) : WIDTH.first * scale; ; width /= 2) {
      const values = [0, 0.25, 0.5, 0.75, 1].map((s) => this.c.value(0, from + sign * s * width));
      const [first, , middle, , last] = values;
      const isPositive = values.every((value) => value > 0 && value < Infinity);
      const isLeast = width <= WIDTH.least * scale;
      if (isLeast && !isPositive) return !(side.isClosed = true);
      if (!isLeast && !(isPositive && this.isResolved(values, from, from + sign * width))) continue;
      parabolas.push(
        ...(isLeast ? [middle, 0, 0] : [first, 4 * middle - 3 * first - last, 2 * (first + last) - 4 * middle]),
      );
      sums.push(sums.at(-1)! + width * (isLeast ? middle : (first + 4 * middle + last) / 6));
      ends.push(start + width);
      return true;
    }
  }

  private isResolved(values: readonly number[], from: number, to: number): boolean {
    const [a, b, c, d, e] = values;
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const misfit = Math.max(Math.abs(3 * a + 6 * c - e - 8 * b), Math.abs(3 * e + 6 * c - a - 8 * d)) / 8;
    if (misfit > TOLERANCE.fit * least) return false;
    const [low, high] = this.c.bounds([Math.min(from, to), Math.max(from, to)]);
    return Math.max(least - low, high - most) <= TOLERANCE.hidden * most;
  }
}

function sideOf(sign: 1 | -1): Side {
  return { sign, ends: [0], sums: [0], parabolas: [], isClosed: false };
}
