import type { Mu } from '@mor/functions';
import type { CsrMatrix, Matrix, MatrixData } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import { Operator, type OperatorTraits } from '../interface/operator.js';
import { MatrixOperator } from './matrix-operator.js';

/** A linear operator whose matrix is assembled when it is first needed, and again when its parameters change. */
export abstract class MatrixBasedOperator extends Operator {
  constructor(traits: Omit<OperatorTraits, 'linear'>) {
    super({ ...traits, linear: true });
  }

  /** The matrix at `mu`. */
  protected abstract assembleMatrix(mu?: Mu): Matrix | CsrMatrix | MatrixData;

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.assemble(mu).apply(U);
  }

  /** `apply`, which may overwrite `spent`, an earlier result that the caller has no more use for. */
  applyReusing(U: VectorArray, spent: VectorArray): VectorArray {
    const assembled = this.assemble();
    return assembled instanceof MatrixOperator ? assembled.applyReusing(U, spent) : assembled.apply(U);
  }

  override asRangeArray(mu?: Mu): VectorArray {
    return this.assemble(mu).asRangeArray();
  }

  override asSourceArray(mu?: Mu): VectorArray {
    return this.assemble(mu).asSourceArray();
  }

  override isHermitian(): boolean {
    return !this.parametric && this.assemble().isHermitian();
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    return this.assemble(mu).explicitMatrix();
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    return this.parametric ? super.project(rangeBasis, sourceBasis) : this.assemble().project(rangeBasis, sourceBasis);
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    const { source, range, name, solver } = this;
    return new MatrixOperator(this.assembleMatrix(mu), { source, range, name, solver });
  }
}
