import { arenaFor, Layout } from '../kernels/arena.js';
import { allFinite, DOUBTFUL_PIVOT } from './in-place.js';

/** `DenseSum.solveMany`. For each entry of the lower triangle by rows, `entries` holds its value in each term. */
export function solveSums(
  n: number,
  termCount: number,
  entries: Float64Array,
  count: number,
  weights: Float64Array,
  b: Float64Array,
): boolean {
  const arena = arenaFor(0);
  const layout = new Layout();
  const terms = layout.doubles(entries.length);
  const [allWeights, vectors] = [layout.doubles(count * termCount), layout.doubles(count * n)];
  const [weightStrip, vectorStrip] = [layout.doubles(4 * termCount), layout.doubles(4 * n)];
  const [factor, ratios] = [layout.doubles(2 * n * (n + 1)), layout.doubles(4)];
  arena.reserve(layout);
  const { f64, kernels } = arena;
  f64.set(entries, terms / 8);
  f64.set(weights.subarray(0, count * termCount), allWeights / 8);
  f64.set(b.subarray(0, count * n), vectors / 8);
  for (let first = 0; first < count; first += 4) {
    const lanes = Math.min(4, count - first);
    const rows = vectors + 8 * first * n;
    kernels.pack(lanes, termCount, allWeights + 8 * first * termCount, 8 * termCount, 8, weightStrip, 0);
    kernels.pack(lanes, n, rows, 8 * n, 8, vectorStrip, 0);
    kernels.solveFourSums(n, termCount, terms, weightStrip, vectorStrip, factor, ratios);
    for (let lane = 0; lane < lanes; lane++) if (!(f64[ratios / 8 + lane] >= DOUBTFUL_PIVOT)) return false;
    kernels.unpack(lanes, n, vectorStrip, rows, 8 * n);
  }
  b.set(f64.subarray(vectors / 8, vectors / 8 + count * n));
  return allFinite(count * n, b);
}
