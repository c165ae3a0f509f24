import type { CholeskyAnalysis } from '../cholesky/analysis.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { LANES } from './node-blocks.js';

// Nanoseconds on one core. Only their ratios matter.
const FACTOR = { perFlop: 0.04, perEntry: 25, perFactorEntry: 12, analysisPerEntry: 90 };
const SUBSTITUTION = { perFactorEntry: 2.2, perLane: 0.7 };
const ITERATION = { perEntryOfProduct: 0.55, perRow: 70, scalarPenalty: 2.2 };
const SETUP_PER_ENTRY = 45;

/** The size of a Cholesky factor, known or predicted. */
export type FactorSize = Pick<CholeskyAnalysis, 'flops' | 'nnz'>;

/**
 * Predicts the factor of a fine matrix from that of a coarse one on the same cells, since analysing it would cost as
 * much as iterating. Each separator grows as a section through the body does.
 */
export function finerFactor(coarse: FactorSize, ratio: number, dimension: number): FactorSize {
  const section = ratio ** ((dimension - 1) / dimension);
  return { flops: coarse.flops * section ** 3, nnz: coarse.nnz * section ** 2 };
}

/** The time to factorise `A`, and to analyse it unless that is done. */
export function factorCost(A: CsrMatrix, { flops, nnz }: FactorSize, { analysed = false } = {}): number {
  const perEntry = FACTOR.perEntry + (analysed ? 0 : FACTOR.analysisPerEntry);
  return FACTOR.perFlop * flops + FACTOR.perFactorEntry * nnz + perEntry * A.nnz;
}

/** The time of `count` solves at once with a factor. */
export function substitutionCost({ nnz }: FactorSize, count: number): number {
  return nnz * (SUBSTITUTION.perFactorEntry + SUBSTITUTION.perLane * count);
}

/** The time of one iteration for up to four vectors, given that of the coarse solve in it. */
export function iterationCost(A: CsrMatrix, components: number, degree: number, coarse: FactorSize): number {
  const perEntry = ITERATION.perEntryOfProduct * (components === 1 ? ITERATION.scalarPenalty : 1);
  // The product in double precision counts twice.
  return (2 * degree + 2) * perEntry * A.nnz + ITERATION.perRow * A.rows + substitutionCost(coarse, LANES);
}

/** The time to form the coarse matrix and to pack the fine one. */
export function setupCost(A: CsrMatrix): number {
  return SETUP_PER_ENTRY * A.nnz;
}
