import { checkOptions } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import { type InverseOptions, Operator } from '../interface/operator.js';
import { AdjointOperator } from './adjoint.js';
import { ConcatenationOperator } from './concatenation.js';
import type { NameOption } from './elementary.js';

/** The inverse of `operator`, which is applied by solving. */
export class InverseOperator extends Operator {
  constructor(
    readonly operator: Operator,
    options: NameOption = {},
  ) {
    checkOptions('InverseOperator', options, ['name']);
    const { name = `${operator.name} inverse` } = options;
    const { source: range, range: source, linear, parameters } = operator;
    super({ source, range, linear, parameters, name });
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.operator.applyInverse(U, mu);
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    return this.operator.applyInverseAdjoint(V, mu);
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    this.checkInverseOptions(options);
    return this.operator.apply(V, mu);
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    this.checkInverseOptions(options);
    return this.operator.applyAdjoint(U, mu);
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    this.checkPoint(U);
    return new InverseOperator(this.operator.jacobian(this.apply(U, mu), mu));
  }

  override dMu(name: string, index = 0): Operator {
    if (!this.linear || !this.parameters.has(name)) return super.dMu(name, index);
    return new ConcatenationOperator([this, this.operator.dMu(name, index), this]).mul(-1);
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    return this.parametric ? new InverseOperator(this.operator.assemble(mu), { name: this.name }) : this;
  }
}

/** The inverse of the adjoint of a linear operator. It shares that operator's factorisation. */
export class InverseAdjointOperator extends InverseOperator {
  constructor(operator: Operator, options: NameOption = {}) {
    super(new AdjointOperator(operator), options);
  }
}
