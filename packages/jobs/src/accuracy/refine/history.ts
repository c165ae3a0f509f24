import type { FullProblem } from '../../problem.js';
import type { Share } from './shares.js';

/** One mesh of a refinement. Its maps are by quantity. */
export interface Step {
  readonly unknowns: number;
  /** The worst share over the ranges. */
  readonly errors: ReadonlyMap<string, number>;
  /** The mean share, with those that meet the tolerance as 0. It shows progress on a peak that moves with a parameter. */
  readonly misses: ReadonlyMap<string, number>;
  /** At the defaults and the last time. */
  readonly values: ReadonlyMap<string, number>;
}

/** An error that stays above this share of what it was, for so many levels, will not settle. */
const STALL = { share: 0.7, levels: 5 };
/** So many levels show that, if the value also grows at each. */
const GROWING_LEVELS = 4;

/** What is kept of a level. */
export function stepOf({ model }: FullProblem, all: ReadonlyMap<string, readonly Share[]>, tolerance: number): Step {
  const last = (model.times?.length ?? 1) - 1;
  const each = (measure: (shares: readonly Share[]) => number): Map<string, number> =>
    new Map([...all].map(([name, shares]) => [name, measure(shares)]));
  return {
    unknowns: model.order,
    errors: each((shares) => shares.at(0)?.share ?? 0),
    misses: each((shares) =>
      shares.reduce((sum, { share }) => sum + (share > tolerance ? share / shares.length : 0), 0),
    ),
    values: each((shares) => shares.find(({ sample, step }) => sample === 0 && step === last)?.value ?? NaN),
  };
}

/** Whether refining no longer lowers the error of a quantity that has missed the tolerance all along. */
export function hasStalled(steps: readonly Step[], name: string, levels = STALL.levels): boolean {
  const misses = steps.map((step) => step.misses.get(name) ?? 0);
  const before = Math.max(0, ...misses.slice(0, -levels).slice(-2));
  return before > 0 && Math.min(...misses.slice(-levels)) > STALL.share * before;
}

/** Whether a quantity behaves as at a singularity: it grows from level to level, and its error does not fall. */
export function diverges(steps: readonly Step[], name: string): boolean {
  const sizes = steps.slice(-GROWING_LEVELS - 1).map((step) => Math.abs(step.values.get(name) ?? NaN));
  return hasStalled(steps, name, GROWING_LEVELS) && sizes.every((size, k) => k === 0 || size > sizes[k - 1]);
}
