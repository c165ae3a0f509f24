/** One mesh of a refinement. */
export interface Step {
  readonly unknowns: number;
  /** By quantity, its worst share over the ranges. */
  readonly errors: ReadonlyMap<string, number>;
  /** By quantity, its value at the defaults and the last time. */
  readonly values: ReadonlyMap<string, number>;
}

/** An error that stays above this share of what it was, for so many levels, will not settle. */
const STALL = { share: 0.7, levels: 5 };
/** So many levels show that, if the value also grows at each. */
const GROWING_LEVELS = 4;

/** Whether refining no longer lowers a quantity's error. */
export function hasStalled(steps: readonly Step[], name: string, levels = STALL.levels): boolean {
  const errors = steps.map((step) => step.errors.get(name) ?? Infinity);
  const before = errors.slice(0, -levels).slice(-2);
  return before.length > 0 && Math.min(...errors.slice(-levels)) > STALL.share * Math.max(...before);
}

/** Whether a quantity behaves as at a singularity: it grows from level to level, and its error does not fall. */
export function diverges(steps: readonly Step[], name: string): boolean {
  const sizes = steps.slice(-GROWING_LEVELS - 1).map((step) => Math.abs(step.values.get(name) ?? NaN));
  return hasStalled(steps, name, GROWING_LEVELS) && sizes.every((size, k) => k === 0 || size > sizes[k - 1]);
}
