import { axpy } from '@mor/linalg';

/** A family of arrays is approximated by Σₖ `array[indices[k]]` · `basis[k]`. */
export interface CardinalBasis {
  readonly indices: number[];
  /** `basis[k]` is 1 at `indices[k]` and 0 at the other indices. */
  readonly basis: Float64Array[];
  /** The largest error of the last arrays tried, none of which had any part in the basis. */
  readonly error: number;
}

/** When the interpolation ends. */
export interface InterpolationLimits {
  readonly tolerance: number;
  readonly maxTerms: number;
  /** So many of the first arrays are known to be hard, and none of them is passed over. Default: 0. */
  readonly hard?: number | undefined;
  /** The size against which the largest error in an array is measured. */
  readonly scale: (array: Float64Array) => number;
}

/** This many arrays in a row must meet the tolerance without help. */
const CHECKED_ARRAYS = 256;
/** Arrays are fitted this much closer than asked, so that those in between pass too. */
const MARGIN = 0.1;
const BATCH = 32;

/**
 * Empirical interpolation of the arrays that `draw` returns, a new one at each call. It takes them in batches,
 * checks each batch against the basis so far, and extends the basis greedily from the batches that fail.
 */
export function interpolateGreedily(draw: () => Float64Array, limits: InterpolationLimits): CardinalBasis {
  const { tolerance, maxTerms, scale, hard = 0 } = limits;
  const indices: number[] = [];
  const basis: Float64Array[] = [];
  let [passed, error] = [0, 0];
  for (let drawn = 0; passed < CHECKED_ARRAYS || drawn < hard; drawn += BATCH) {
    const batch = Array.from({ length: BATCH }, () => {
      const residual = draw();
      const size = scale(residual);
      for (const [k, index] of indices.entries()) eliminate(residual, basis[k], index);
      return measure(residual, size);
    });
    let worst = worstOf(batch);
    if (worst.error <= tolerance || basis.length >= maxTerms) {
      [passed, error] = [passed + BATCH, Math.max(error, worst.error)];
      continue;
    }
    while (worst.error > MARGIN * tolerance && basis.length < maxTerms) {
      const { residual, index } = worst;
      const added = residual.map((value) => value / residual[index]);
      for (const older of basis) eliminate(older, added, index);
      for (const [i, other] of batch.entries()) {
        if (eliminate(other.residual, added, index)) batch[i] = measure(other.residual, other.size);
      }
      basis.push(added);
      indices.push(index);
      worst = worstOf(batch);
    }
    [passed, error] = [0, 0];
  }
  return { indices, basis, error };
}

interface Candidate {
  readonly residual: Float64Array;
  readonly size: number;
  /** Where the residual is largest. */
  readonly index: number;
  readonly error: number;
}

function measure(residual: Float64Array, size: number): Candidate {
  let [index, largest] = [0, 0];
  for (let i = 0; i < residual.length; i++) {
    if (Math.abs(residual[i]) <= largest) continue;
    index = i;
    largest = Math.abs(residual[i]);
  }
  return { residual, size, index, error: largest === 0 ? 0 : largest / size };
}

function worstOf(batch: readonly Candidate[]): Candidate {
  return batch.reduce((worst, candidate) => (candidate.error > worst.error ? candidate : worst));
}

/** Makes `array` vanish at `index` with a function that is 1 there. Returns whether that changed it. */
function eliminate(array: Float64Array, cardinal: Float64Array, index: number): boolean {
  const value = array[index];
  if (value !== 0) axpy(-value, cardinal, array);
  return value !== 0;
}
