import { checkOptions, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { MatrixData } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import {
  type AffineTerm,
  type InverseOptions,
  Operator,
  type OperatorOptions,
  type OperatorTraits,
  type Restriction,
} from '../interface/operator.js';
import { knownMatrix } from '../interface/structure.js';
import { NoJacobianError } from '../solvers/errors.js';
import { ConstantOperator, type NameOption } from './elementary.js';
import { LincombOperator } from './lincomb.js';

/** Forwards every call to `operator`, but for solves if it has a `solver` of its own. A base for wrappers. */
export class ProxyOperator extends Operator {
  constructor(
    readonly operator: Operator,
    options: OperatorOptions & Partial<Pick<OperatorTraits, 'linear' | 'parameters'>> = {},
  ) {
    checkOptions('ProxyOperator', options, ['name', 'solver', 'linear', 'parameters']);
    const { source, range, linear, parameters } = operator;
    super({ source, range, linear, parameters, ...options, name: options.name ?? operator.name });
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.operator.apply(U, this.forwarded(mu));
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    return this.operator.applyAdjoint(V, this.forwarded(mu));
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    if (this.solver) return super.applyInverse(V, mu, options);
    return this.operator.applyInverse(V, this.forwarded(mu), options);
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    if (this.solver) return super.applyInverseAdjoint(U, mu, options);
    return this.operator.applyInverseAdjoint(U, this.forwarded(mu), options);
  }

  override asRangeArray(mu?: Mu): VectorArray {
    return this.operator.asRangeArray(this.forwarded(mu));
  }

  override asSourceArray(mu?: Mu): VectorArray {
    return this.operator.asSourceArray(this.forwarded(mu));
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    const jacobian = this.operator.jacobian(U, this.forwarded(mu));
    return this.solver ? jacobian.with({ solver: this.solver }) : jacobian;
  }

  override dMu(name: string, index = 0): Operator {
    return this.parameters.has(name) ? this.operator.dMu(name, index) : super.dMu(name, index);
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    const { operator, sourceDofs } = this.operator.restricted(dofs);
    return { operator: this.rewrap(operator), sourceDofs };
  }

  override isHermitian(): boolean {
    return this.operator.isHermitian();
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    return knownMatrix(this.operator, this.forwarded(mu));
  }

  override affineTerms(): AffineTerm[] | undefined {
    return this.parametric ? this.operator.affineTerms() : super.affineTerms();
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    // With its parameters fixed, a linear operator is projected at once, whatever its structure.
    if (this.linear && !this.parametric && this.operator.parametric) return super.project(rangeBasis, sourceBasis);
    return this.rewrap(this.operator.project(rangeBasis, sourceBasis));
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    return this.solver ? super.assembleAnew(mu) : this.operator.assemble(this.forwarded(mu));
  }

  /** The parameter values that the wrapped operator gets. */
  protected forwarded(mu: Mu | undefined): Mu | undefined {
    return mu;
  }

  /** Does to a restriction or a projection of the wrapped operator what this wrapper does to the whole. */
  protected rewrap(derived: Operator): Operator {
    return derived;
  }
}

/** `operator` at fixed parameter values. */
export class FixedParameterOperator extends ProxyOperator {
  readonly mu: Mu;

  constructor(operator: Operator, mu: Mu = {}, options: NameOption = {}) {
    checkOptions('FixedParameterOperator', options, ['name']);
    const { name } = options;
    super(operator, { name, parameters: new Parameters() });
    const used = operator.parameters.pick(mu);
    operator.parameters.check(used);
    this.mu = structuredClone(used);
  }

  override explicitMatrix(_mu?: Mu): MatrixData | undefined {
    // An operator with no matrix assembles into a wrapper like this one, which must not be asked in turn.
    const assembled = this.operator.assemble(this.mu);
    return assembled instanceof FixedParameterOperator ? undefined : assembled.explicitMatrix();
  }

  protected override forwarded(): Mu {
    return this.mu;
  }

  protected override rewrap(derived: Operator): Operator {
    return derived.assemble(this.mu);
  }
}

/** Declares that `operator` is linear, which nothing checks. */
export class LinearOperator extends ProxyOperator {
  constructor(operator: Operator, options: NameOption = {}) {
    checkOptions('LinearOperator', options, ['name']);
    const { name } = options;
    super(operator, { name, linear: true });
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    return this.assemble(mu).applyAdjoint(V);
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.assemble(mu).applyInverse(V, mu, options);
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.assemble(mu).applyInverseAdjoint(U, mu, options);
  }

  override asRangeArray(mu?: Mu): VectorArray {
    return this.assemble(mu).asRangeArray();
  }

  override asSourceArray(mu?: Mu): VectorArray {
    return this.assemble(mu).asSourceArray();
  }

  override dMu(name: string, index = 0): Operator {
    return new LinearOperator(this.operator.dMu(name, index));
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    return this.assemble(mu).explicitMatrix();
  }

  override affineTerms(): AffineTerm[] | undefined {
    // The terms of a linear sum need not be linear themselves, but the sum of their linear parts is the same.
    return this.operator
      .affineTerms()
      ?.map(({ operator, coefficient }) => ({ operator: linearPart(operator), coefficient }));
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    return linearPart(this.operator.assemble(mu)).assemble();
  }

  protected override rewrap(derived: Operator): Operator {
    return derived.linear ? derived : new LinearOperator(derived);
  }
}

/** Splits an affine operator with no parameters into `affineShift` + `linearPart`. */
export class AffineOperator extends ProxyOperator {
  /** The value at zero. */
  readonly affineShift: ConstantOperator;
  readonly linearPart: Operator;

  constructor(operator: Operator, options: NameOption = {}) {
    checkOptions('AffineOperator', options, ['name']);
    const { name } = options;
    if (operator.parametric) {
      throw new InputError(`${operator.name} has parameters. Fix them with assemble(mu) before splitting it.`);
    }
    super(operator, { name });
    this.affineShift = new ConstantOperator(operator.apply(operator.source.zeros(1)), operator.source);
    this.linearPart = linearPart(operator);
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.linearPart.applyInverse(V.sub(this.affineShift.value), mu, options);
  }

  override jacobian(U: VectorArray, _mu?: Mu): Operator {
    this.checkPoint(U);
    return this.linearPart;
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    if (this.linear) return super.project(rangeBasis, sourceBasis);
    const parts = [this.linearPart, this.affineShift].map((part) => part.project(rangeBasis, sourceBasis));
    return new AffineOperator(new LincombOperator(parts, [1, 1]), { name: this.name });
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    return this.linear ? super.assembleAnew(mu) : this;
  }
}

/** The linear part of an affine operator with no parameters: its Jacobian if it has one. */
function linearPart(operator: Operator): Operator {
  if (operator.linear) return operator;
  try {
    return operator.jacobian(operator.source.zeros(1));
  } catch (error) {
    if (error instanceof NoJacobianError) return new ShiftedToZero(operator);
    throw error;
  }
}

/** u ↦ A(u) - A(0). */
class ShiftedToZero extends Operator {
  private readonly shift: VectorArray;

  constructor(private readonly operator: Operator) {
    super({ source: operator.source, range: operator.range, linear: true, name: operator.name });
    this.shift = operator.apply(operator.source.zeros(1));
  }

  apply(U: VectorArray): VectorArray {
    return this.operator.apply(U).axpy(-1, this.shift);
  }
}
