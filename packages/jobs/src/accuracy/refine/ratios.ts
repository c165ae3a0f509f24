import type { Mesh } from '@mor/mesh';
import { cellSizes } from '@mor/mesh/internal';
import type { Indicator } from './indicators.js';

/** In one level, an error is asked to fall by this factor at most, and a cell to shrink to this share of its size. */
const MAX_GAIN = 12;
const LEAST_RATIO = 0.25;
/** A cell that would keep more of its size is left alone. */
const MOST_RATIO = 0.85;
/** A level aims for this share of the tolerance, so that it seldom falls just short. */
const AIM = 0.6;
/** A level costs a solve, so it should add cells. For that, it may ask for up to this share of the sizes needed. */
const LEAST_GROWTH = { growth: 1.15, share: 0.7 };
/** This share of the cells along a support may stay smaller than the others. */
const EVEN_QUANTILE = 0.25;
/** They all shrink to this share at each level, as those of a uniform refinement would. */
const EVEN_RATIO = 0.7;

/** The share of its size that each cell should keep, within a limit on the factor by which the cells multiply. */
export function sizeRatios(
  indicators: readonly Indicator[],
  tolerance: number,
  mesh: Mesh,
  limit: number,
): Float64Array {
  const ideal = equalizing(indicators, AIM * tolerance, mesh);
  const scaled = (factor: number): Float64Array => ideal.map((ratio) => clamped(factor * ratio));
  const growthAt = (factor: number): number => growthOf(scaled(factor), mesh.dimension);
  if (growthAt(1) > limit) return scaled(1 / largestWhere((share) => growthAt(1 / share) <= limit, LEAST_RATIO / 2, 1));
  const least = Math.min(LEAST_GROWTH.growth, (1 + limit) / 2);
  return scaled(largestWhere((factor) => growthAt(factor) >= least, LEAST_GROWTH.share, 1));
}

/**
 * Shrinks some cells to one size, in place. A support along a line is as soft as its
 * cells are small, so uneven cells shift its load along the line.
 */
export function evenOut(ratios: Float64Array, cells: Int32Array, mesh: Mesh): void {
  const sizes = cellSizes(mesh);
  const wanted = Float64Array.from(cells, (cell) => sizes[cell]).sort()[Math.floor(EVEN_QUANTILE * cells.length)];
  for (const cell of cells) ratios[cell] = Math.min(ratios[cell], clamped((EVEN_RATIO * wanted) / sizes[cell]));
}

/** The factor by which ratios multiply the cells. */
export function growthOf(ratios: Float64Array, dimension: number): number {
  return ratios.reduce((sum, ratio) => sum + ratio ** -dimension, 0) / ratios.length;
}

/**
 * Brings every error down to `target` on the fewest cells. If a cell's part falls as a power of its size, the
 * new cells then have equal parts (Li and Bettess, 1995).
 */
function equalizing(
  indicators: readonly Indicator[],
  target: number,
  { dimension, order, cellCount }: Mesh,
): Float64Array {
  const kinds = indicators.flatMap(({ spread, local }) => [[spread, 2 * order] as const, [local, order] as const]);
  const ratios = new Float64Array(cellCount).fill(Infinity);
  for (const [parts, power] of kinds) {
    const share = parts.reduce((sum, part) => sum + part);
    if (share === 0) continue;
    const largest = parts.reduce((most, part) => Math.max(most, part));
    const relative = parts.map((part) => (largest / part) ** (1 / (power + dimension)));
    const errorAt = (scale: number): number =>
      parts.reduce((sum, part, cell) => sum + part * clamped(scale * relative[cell]) ** power, 0);
    const scale = largestWhere((each) => errorAt(each) <= Math.max(target, share / MAX_GAIN), LEAST_RATIO / 2, 1);
    ratios.forEach((ratio, cell) => (ratios[cell] = Math.min(ratio, scale * relative[cell])));
  }
  return ratios;
}

function clamped(ratio: number): number {
  return ratio > MOST_RATIO ? 1 : Math.max(LEAST_RATIO, ratio);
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
