import { singularRow, squareSize } from '../dense/checks.js';
import type { Factorization } from '../factorization.js';
import { fillReducingOrdering } from '../ordering/index.js';
import { CsrSum } from '../sparse/csr-sum.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { estimateCondition, type LuFactors, SINGULAR_CONDITION } from './conditioning.js';
import { SparseFactors } from './elimination.js';
import { equilibrate } from './equilibrate.js';
import { multifrontalLu } from './multifrontal.js';
import { perPattern } from '../sparse/per-pattern.js';
import { refinedSolver } from './refined-solver.js';

/** A diagonal pivot keeps the fill low, so it is taken while it is this large beside the best. */
const PIVOT_THRESHOLD = 1e-3;
/** Growth below this is as usual in partial pivoting. */
const HARMLESS_GROWTH = 10;
/** Above this product of growth and condition, rounding could hide a singularity or defeat the refinement. */
const DOUBTFUL_ERROR = 1e11;
/** Diagonal pivots that cause more growth than this are given up, however well conditioned the matrix is. */
const MAX_DIAGONAL_GROWTH = 1e6;

const orderingOf = perPattern((A) => {
  const graph = new CsrSum([A, A.transpose()]).combine([1, 1]);
  return fillReducingOrdering(A.rows, graph.rowPointers, graph.columns);
});

/**
 * Factorises a square sparse matrix, in a fill-reducing order that is found once per pattern. Pivots stay on the
 * diagonal if that proves stable, which is several times faster; else they are chosen by a threshold.
 * Throws a `SingularMatrixError` if it is singular to working precision at every scaling, or not finite.
 */
export function sparseLu(A: CsrMatrix): Factorization {
  squareSize(A, 'LU factorisation');
  const equilibrated = equilibrate(A);
  const { scaled } = equilibrated;
  const pivoted = (threshold: number): Assessed => assess(scaled, new SparseFactors(scaled, orderingOf(A), threshold));
  const { factors, condition, row } =
    ifTrusted(onDiagonal(scaled)) ?? ifTrusted(pivoted(PIVOT_THRESHOLD)) ?? pivoted(1);
  if (!(condition < SINGULAR_CONDITION)) throw singularRow(row);
  return refinedSolver(equilibrated, factors);
}

/** Factors, with the condition of their matrix and the row most to blame for it. */
interface Assessed {
  readonly factors: LuFactors;
  readonly condition: number;
  readonly row: number;
}

function assess(A: CsrMatrix, factors: LuFactors): Assessed {
  return { factors, ...estimateCondition(A, factors) };
}

function onDiagonal(A: CsrMatrix): Assessed | undefined {
  const factors = multifrontalLu(A, MAX_DIAGONAL_GROWTH);
  return factors && assess(A, factors);
}

function ifTrusted(assessed: Assessed | undefined): Assessed | undefined {
  if (!assessed) return undefined;
  const { growth } = assessed.factors;
  return growth < HARMLESS_GROWTH || growth * Math.max(1, assessed.condition) < DOUBTFUL_ERROR ? assessed : undefined;
}
