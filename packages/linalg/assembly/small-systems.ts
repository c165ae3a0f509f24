// Many small systems at once. Four go through every step together: each entry is a column of a strip.
import { COLUMN, storeFour } from './tile';

/**
 * Overwrites the strip `x` with the solutions of four systems Σ weight × term, by Cholesky factorisation.
 * `terms` holds, for each entry of the lower triangle by rows, its value in each term; `weights` is a strip.
 * `factor` is scratch for that triangle. `ratios` receives each system's smallest ratio of a pivot to its
 * diagonal entry, which is not positive, or is NaN, if the system is not definite.
 */
export function solveFourSums(
  size: i32,
  termCount: i32,
  terms: usize,
  weights: usize,
  x: usize,
  factor: usize,
  ratios: usize,
): void {
  sumTerms((size * (size + 1)) / 2, termCount, terms, weights, factor);
  const one = f64x2(1, 1);
  storeFour(ratios, one, one);
  for (let i = 0, row = factor; i < size; row += ++i * COLUMN) {
    substitute(i, factor, row);
    invertPivot(i, row, ratios);
  }
  substitute(size, factor, x);
  substituteTransposed(size, factor, x);
}

function sumTerms(count: i32, termCount: i32, terms: usize, weights: usize, to: usize): void {
  const end = weights + termCount * COLUMN;
  for (; count > 0; count--, to += COLUMN) {
    let low = f64x2(0, 0);
    let high = low;
    for (let weight = weights; weight != end; weight += COLUMN, terms += 8) {
      const entry = v128.load64_splat(terms);
      low = f64x2.add(low, f64x2.mul(entry, v128.load(weight)));
      high = f64x2.add(high, f64x2.mul(entry, v128.load(weight, 16)));
    }
    storeFour(to, low, high);
  }
}

/** x = L⁻¹ x, with the first `size` rows of L. Its diagonal is stored inverted. */
function substitute(size: i32, factor: usize, x: usize): void {
  for (let to = x; size > 0; size--, to += COLUMN, factor += COLUMN) {
    let low = v128.load(to);
    let high = v128.load(to, 16);
    for (let from = x; from != to; from += COLUMN, factor += COLUMN) {
      low = f64x2.sub(low, f64x2.mul(v128.load(factor), v128.load(from)));
      high = f64x2.sub(high, f64x2.mul(v128.load(factor, 16), v128.load(from, 16)));
    }
    storeFour(to, f64x2.mul(low, v128.load(factor)), f64x2.mul(high, v128.load(factor, 16)));
  }
}

/** x = L⁻ᵀ x. */
function substituteTransposed(size: i32, factor: usize, x: usize): void {
  for (let i = size - 1; i >= 0; i--) {
    let row = factor + ((i * (i + 1)) / 2) * COLUMN;
    const known = x + i * COLUMN;
    const low = f64x2.mul(v128.load(known), v128.load(row + i * COLUMN));
    const high = f64x2.mul(v128.load(known, 16), v128.load(row + i * COLUMN, 16));
    storeFour(known, low, high);
    for (let to = x; to != known; to += COLUMN, row += COLUMN) {
      storeFour(
        to,
        f64x2.sub(v128.load(to), f64x2.mul(low, v128.load(row))),
        f64x2.sub(v128.load(to, 16), f64x2.mul(high, v128.load(row, 16))),
      );
    }
  }
}

/** Finishes a row of L whose first `length` entries are known. */
function invertPivot(length: i32, row: usize, ratios: usize): void {
  for (let half: usize = 0; half < COLUMN; half += 16) {
    const at = row + length * COLUMN + half;
    const diagonal = v128.load(at);
    let pivot = diagonal;
    for (let from = row + half; from != at; from += COLUMN) {
      const entry = v128.load(from);
      pivot = f64x2.sub(pivot, f64x2.mul(entry, entry));
    }
    v128.store(at, f64x2.div(f64x2(1, 1), f64x2.sqrt(pivot)));
    v128.store(ratios + half, f64x2.min(v128.load(ratios + half), f64x2.div(pivot, f64x2.abs(diagonal))));
  }
}
