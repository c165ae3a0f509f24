import type { Mu, ParameterSpace } from '@mor/functions';
import type { UntrustedRegion } from '@mor/surrogate';
import { flatNames } from '../network/axes.js';
import type { TensorGrid } from './tensor-grid.js';

/** Solutions are singular at the edge of stability, so the region reaches this share of each range further. */
const MARGIN = 0.08;
const REASON = 'no stable equilibrium was found nearby. The body buckles, or is compressed past the limit of its law.';

/** The part of a parameter space in and around which a model has no stable solution. */
export class UnstableRegion {
  readonly region: UntrustedRegion;
  private readonly failures: number[][];
  private readonly names: string[];

  /** `failed` lists the points of the grid that have no solution. */
  constructor(
    private readonly space: ParameterSpace,
    grid: TensorGrid,
    failed: readonly number[],
  ) {
    this.names = flatNames(space);
    const points = failed.map((point) => grid.coordinates(point));
    this.failures = points.map((point) => this.shares(point));
    this.region = { reason: REASON, points, margin: MARGIN };
  }

  contains(mu: Mu): boolean {
    const at = this.shares(Array.from(this.space.parameters.flatten(mu)));
    return this.failures.some((failure) => failure.every((share, k) => Math.abs(share - at[k]) <= MARGIN));
  }

  /** The box around the region, such as `E is below 0.0003`, and one point of it that has no solution. */
  describe(): string {
    const { failures, names } = this;
    const value = (k: number, share: number): number => Number(this.valueAt(k, share).toPrecision(3));
    const bounds = names.flatMap((name, k) => {
      const low = failures.reduce((least, at) => Math.min(least, at[k]), 1) - MARGIN;
      const high = failures.reduce((most, at) => Math.max(most, at[k]), 0) + MARGIN;
      const limits = [...(low > 0 ? [`above ${value(k, low)}`] : []), ...(high < 1 ? [`below ${value(k, high)}`] : [])];
      return limits.length > 0 ? [`${name} is ${limits.join(' and ')}`] : [];
    });
    const example = failures[failures.length >> 1].map((share, k) => `${names[k]} = ${value(k, share)}`).join(', ');
    return `in a part of the range${bounds.length > 0 ? ` where ${bounds.join(' and ')}` : ''}, as at ${example}`;
  }

  /** How far along its range, on its own scale, each value lies. */
  private shares(values: readonly number[]): number[] {
    return values.map((x, k) => {
      const [low, high] = this.space.ranges[this.names[k]];
      return this.space.isLogarithmic(this.names[k])
        ? Math.log(x / low) / Math.log(high / low)
        : (x - low) / (high - low);
    });
  }

  private valueAt(k: number, share: number): number {
    const [low, high] = this.space.ranges[this.names[k]];
    return this.space.isLogarithmic(this.names[k]) ? low * (high / low) ** share : low + share * (high - low);
  }
}
