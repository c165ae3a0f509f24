import { checkOptions } from '@mor/core';
import type { DataFunction, Mu } from '@mor/functions';
import { formulasOf } from '@mor/functions/internal';
import { CsrMatrix, matrix, rowMajor } from '@mor/linalg';
import { MatrixOperator, Operator, type OperatorOptions, type Restriction } from '@mor/operators';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { DiscreteDomain } from '../../problems/domain.js';
import { StateFunction } from '../state-function.js';

/** One function applied to each entry of a vector. */
export class EntrywiseOperator extends Operator {
  readonly #f: StateFunction;

  constructor(dim: number, f: StateFunction, { name, solver }: OperatorOptions) {
    const space = new NdVectorSpace(dim);
    super({ source: space, range: space, linear: false, parameters: f.parameters, name, solver });
    this.#f = f;
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    const values = this.#f.value.evaluateFlat(rowMajor(U.toNdarray({ copy: false })), mu);
    return this.range.fromNdarray(matrix(U.length, U.dim, values), { copy: false });
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    this.checkPoint(U);
    const slopes = this.#f.derivative.evaluateFlat(U.toArray(), mu);
    return new MatrixOperator(CsrMatrix.diagonal(slopes), {
      name: `the Jacobian of ${this.name}`,
      solver: this.solver,
    });
  }

  /** @internal */
  override pointwise(dofs: Int32Array): ReturnType<NonNullable<Operator['pointwise']>> {
    const formula = formulasOf(this.#f.value)?.[0];
    const sites = Array.from(dofs, (state, row) => ({ row, weight: 1, state, normal: [0, 0, 0] }));
    return formula === undefined ? undefined : { formula, sites };
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    this.range.checkDofs(dofs);
    return {
      operator: new EntrywiseOperator(dofs.length, this.#f, { name: this.name }),
      sourceDofs: Int32Array.from(dofs),
    };
  }
}

/** r(u) in each cell. Jacobians need the `derivative` r′, which an `ExpressionFunction` gives itself. */
export class NonlinearReactionOperator extends EntrywiseOperator {
  constructor(
    domain: DiscreteDomain,
    reaction: DataFunction,
    options: OperatorOptions & { readonly derivative?: DataFunction | undefined } = {},
  ) {
    checkOptions('NonlinearReactionOperator', options, ['name', 'solver', 'derivative']);
    super(domain.mesh.cellCount, new StateFunction('nonlinearReaction', reaction, options.derivative), options);
  }
}
