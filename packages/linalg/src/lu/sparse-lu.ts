import { singularRow, squareSize } from '../dense/checks.js';
import type { Factorization } from '../factorization.js';
import { fillReducingOrdering } from '../ordering/index.js';
import { CsrSum } from '../sparse/csr-sum.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { estimateCondition, SINGULAR_CONDITION } from './conditioning.js';
import { SparseFactors } from './elimination.js';
import { equilibrate } from './equilibrate.js';
import { perPattern } from './per-pattern.js';
import { refinedSolver } from './refined-solver.js';

/** A diagonal pivot keeps the fill low, so it is taken while it is this large beside the best. */
const PIVOT_THRESHOLD = 1e-3;
/** Growth below this is as usual in partial pivoting. */
const HARMLESS_GROWTH = 10;
/** Above this product of growth and condition, rounding could hide a singularity or defeat the refinement. */
const DOUBTFUL_ERROR = 1e11;

const orderingOf = perPattern((A) => {
  const graph = new CsrSum([A, A.transpose()]).combine([1, 1]);
  return fillReducingOrdering(A.rows, graph.rowPointers, graph.columns);
});

/**
 * Factorises a square sparse matrix, with threshold pivoting and a fill-reducing ordering that is found once per
 * pattern. Throws a `SingularMatrixError` if it is singular to working precision at every scaling, or not finite.
 */
export function sparseLu(A: CsrMatrix): Factorization {
  squareSize(A, 'LU factorisation');
  const equilibrated = equilibrate(A);
  for (let threshold = PIVOT_THRESHOLD; ; threshold = 1) {
    const factors = new SparseFactors(equilibrated.scaled, orderingOf(A), threshold);
    const { condition, row } = estimateCondition(equilibrated.scaled, factors);
    const trusted = factors.growth < HARMLESS_GROWTH || factors.growth * Math.max(1, condition) < DOUBTFUL_ERROR;
    if (threshold < 1 && !trusted) continue;
    if (!(condition < SINGULAR_CONDITION)) throw singularRow(row);
    return refinedSolver(equilibrated, factors);
  }
}
