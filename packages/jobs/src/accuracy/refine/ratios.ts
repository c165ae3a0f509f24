import type { Indicator } from './indicators.js';

/** In one level, an error is asked to fall by this factor at most, and a cell to shrink to this share of its size. */
const MAX_GAIN = 12;
const LEAST_RATIO = 0.25;
/** A cell that would keep more of its size is left alone. */
const MOST_RATIO = 0.85;

/**
 * The share of its size that each cell should keep, for every error to come down to `target` on the fewest cells.
 * If a cell's error falls as its size to the power `rate`, the new cells then have equal errors (Li and Bettess, 1995).
 */
export function sizeRatios(
  indicators: readonly Indicator[],
  target: number,
  { dimension, rate }: { dimension: number; rate: (name: string) => number },
): Float64Array {
  const ratios = new Float64Array(indicators[0].parts.length).fill(1);
  for (const { name, share, parts } of indicators) {
    const power = rate(name);
    const largest = parts.reduce((most, part) => Math.max(most, part));
    const relative = parts.map((part) => (largest / part) ** (1 / (power + dimension)));
    const ratioOf = (cell: number, scale: number): number =>
      scale * relative[cell] > MOST_RATIO ? 1 : Math.max(LEAST_RATIO, scale * relative[cell]);
    const errorAt = (scale: number): number =>
      parts.reduce((sum, part, cell) => sum + part * ratioOf(cell, scale) ** power, 0);
    const scale = largestWhere((each) => errorAt(each) <= Math.max(target, share / MAX_GAIN), LEAST_RATIO / 2, 1);
    ratios.forEach((ratio, cell) => (ratios[cell] = Math.min(ratio, ratioOf(cell, scale))));
  }
  return ratios;
}

/** Ratios as near to these as multiply the cells by no more than `growth`. */
export function limitGrowth(ratios: Float64Array, dimension: number, growth: number): Float64Array {
  if (growthOf(ratios, dimension) <= growth) return ratios;
  const eased = (share: number): Float64Array => ratios.map((ratio) => Math.min(1, ratio / share));
  return eased(largestWhere((share) => growthOf(eased(share), dimension) <= growth, LEAST_RATIO, 1));
}

/** The factor by which ratios multiply the cells. */
export function growthOf(ratios: Float64Array, dimension: number): number {
  return ratios.reduce((sum, ratio) => sum + ratio ** -dimension, 0) / ratios.length;
}

/** By bisection, the largest number between two that passes a test, or else the lower. */
function largestWhere(test: (value: number) => boolean, low: number, high: number): number {
  for (let step = 0; step < 12; step++) {
    const middle = (low + high) / 2;
    if (test(middle)) low = middle;
    else high = middle;
  }
  return low;
}
