import type { Mu } from '@mor/functions';
import { matrix, type MatrixData } from '@mor/linalg';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';
import { knownMatrix } from '../interface/structure.js';
import { MatrixSum } from '../matrix/sum.js';
import { SmallSystem } from '../solvers/small-system.js';
import { CoefficientList } from './coefficients.js';

/** An operator of the form Σ θ(μ) A with fixed matrices A, made ready for many μ. */
export class AffineMatrices {
  private sum: MatrixSum | undefined;
  /** Null if the matrices are not small and dense. */
  private small: SmallSystem | null | undefined;

  private constructor(
    private readonly matrices: readonly MatrixData[],
    private readonly coefficients: CoefficientList,
  ) {}

  /** Null if the operator does not have that form. */
  static of(operator: Operator): AffineMatrices | null {
    const terms = operator.linear ? operator.affineTerms() : undefined;
    const matrices = terms && knownMatrices(terms.map((term) => term.operator));
    return matrices ? new AffineMatrices(matrices, new CoefficientList(terms.map((term) => term.coefficient))) : null;
  }

  /** The matrix at `mu`. */
  at(mu: Mu | undefined): MatrixData {
    return (this.sum ??= new MatrixSum(this.matrices)).combine(this.coefficients.evaluate(mu));
  }

  /** The solution in `space`, if `SmallSystem` can find it. */
  solveSmall(V: VectorArray, mu: Mu | undefined, space: VectorSpace): VectorArray | undefined {
    if (this.small === undefined) this.small = SmallSystem.of(this.matrices) ?? null;
    if (!this.small || V.length !== 1 || V.isComplex) return undefined;
    const { re, im } = this.coefficients.evaluate(mu);
    const x = im ? undefined : this.small.solve(re, V.toNdarray({ copy: false }).data);
    return x && space.fromNdarray(matrix(1, x.length, x), { copy: false });
  }
}

/** The matrices of all `operators`, unless one has none. */
export function knownMatrices(operators: readonly Operator[], mu?: Mu): MatrixData[] | undefined {
  const matrices: MatrixData[] = [];
  for (const operator of operators) {
    const data = knownMatrix(operator, mu);
    if (!data) return undefined;
    matrices.push(data);
  }
  return matrices;
}
