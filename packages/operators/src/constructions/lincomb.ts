import { checkOptions, type Complex, InputError } from '@mor/core';
import { type Coefficient, type Mu, Parameters } from '@mor/functions';
import type { MatrixData } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import {
  type AffineTerm,
  type InverseOptions,
  Operator,
  type OperatorOptions,
  type Restriction,
} from '../interface/operator.js';

import { MatrixOperator } from '../matrix/matrix-operator.js';
import { MatrixSum } from '../matrix/sum.js';
import { InversionError } from '../solvers/errors.js';

import { AffineMatrices, knownMatrices } from './affine-matrices.js';
import { CoefficientList, conjugate, conjugateValue, derivative, multiply, parametersOf } from './coefficients.js';
import { ConcatenationOperator } from './concatenation.js';
import { ZeroOperator } from './elementary.js';
import { checkSameSpaces, restrictAll } from './terms.js';

/**
 * Σ coefficient(μ) operator.
 *
 * A sum of matrices is assembled in one pass, on a pattern that all μ share. A multiple of a single operator
 * is solved with that operator, so one factorisation serves every μ.
 */
export class LincombOperator extends Operator {
  readonly operators: readonly Operator[];
  readonly coefficients: readonly Coefficient[];
  readonly #weights: CoefficientList;
  /** Null if the terms are not all fixed matrices. */
  #affineMatrices: AffineMatrices | null | undefined;

  constructor(operators: readonly Operator[], coefficients: readonly Coefficient[], options: OperatorOptions = {}) {
    checkOptions('LincombOperator', options, ['name', 'solver']);
    checkTerms(operators, coefficients);
    super({
      source: operators[0].source,
      range: operators[0].range,
      linear: operators.every((operator) => operator.linear),
      parameters: Parameters.merge(...operators.map((operator) => operator.parameters), ...parametersOf(coefficients)),
      name: options.name,
      solver: options.solver,
    });
    this.operators = [...operators];
    this.coefficients = [...coefficients];
    this.#weights = new CoefficientList(this.coefficients);
  }

  override get H(): Operator {
    this.requireLinear('an adjoint');
    const adjoints = this.operators.map((operator) => operator.H);
    return new LincombOperator(adjoints, this.coefficients.map(conjugate), {
      name: `${this.name} adjoint`,
      solver: this.solver,
    });
  }

  override with(
    changes: OperatorOptions & { operators?: readonly Operator[]; coefficients?: readonly Coefficient[] },
  ): LincombOperator {
    checkOptions('with', changes, ['name', 'solver', 'operators', 'coefficients']);
    const { operators = this.operators, coefficients = this.coefficients, ...options } = changes;
    return new LincombOperator(operators, coefficients, { name: this.name, solver: this.solver, ...options });
  }

  /** The real coefficients at `mu`. */
  evaluateCoefficients(mu?: Mu): Float64Array {
    const { re, im } = this.#weights.evaluate(mu);
    if (im) throw new InputError(`The coefficients of ${this.name} are complex. Call evaluateComplex on each.`);
    return re;
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    if (this.#worthAssembling()) return this.assemble(mu).apply(U);
    return this.#sum(this.#weights.values(mu), (operator) => operator.apply(U, mu));
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    if (this.#worthAssembling()) return this.assemble(mu).applyAdjoint(V);
    return this.#sum(this.#weights.values(mu).map(conjugateValue), (operator) => operator.applyAdjoint(V, mu));
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    const factor = this.#reciprocal(mu, options);
    if (factor !== undefined) return this.operators[0].applyInverse(V.mul(factor), mu, options);
    this.range.check(V, 'The right-hand side');
    this.checkInverseOptions(options);
    const plain = this.parametric && !this.solver && !options?.leastSquares;
    const small = plain ? this.#affine()?.solveSmall(V, mu, this.source) : undefined;
    return small ?? this.#summedByItsTerms(mu)?.applyInverse(V, mu, options) ?? super.applyInverse(V, mu, options);
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    const factor = this.#reciprocal(mu, options);
    if (factor !== undefined) return this.operators[0].applyInverseAdjoint(U.mul(conjugateValue(factor)), mu, options);
    return this.#summedByItsTerms(mu)?.applyInverseAdjoint(U, mu, options) ?? super.applyInverseAdjoint(U, mu, options);
  }

  override asRangeArray(mu?: Mu): VectorArray {
    if (this.#worthAssembling()) return this.assemble(mu).asRangeArray();
    return this.#sum(this.#weights.values(mu), (operator) => operator.asRangeArray(mu));
  }

  override asSourceArray(mu?: Mu): VectorArray {
    if (this.#worthAssembling()) return this.assemble(mu).asSourceArray();
    return this.#sum(this.#weights.values(mu).map(conjugateValue), (operator) => operator.asSourceArray(mu));
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    const jacobians = this.operators.map((operator) => operator.jacobian(U, mu));
    const name = `the Jacobian of ${this.name}`;
    return new LincombOperator(jacobians, this.#weights.values(mu), { name, solver: this.solver }).assemble();
  }

  override dMu(name: string, index = 0): Operator {
    const operators: Operator[] = [];
    const coefficients: Coefficient[] = [];
    this.operators.forEach((operator, k) => {
      const slope = derivative(this.coefficients[k], name, index);
      if (slope) {
        operators.push(operator);
        coefficients.push(slope);
      }
      if (operator.parameters.has(name)) {
        operators.push(operator.dMu(name, index));
        coefficients.push(this.coefficients[k]);
      }
    });
    return operators.length > 0
      ? new LincombOperator(operators, coefficients)
      : new ZeroOperator(this.range, this.source);
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    const { operators, sourceDofs } = restrictAll(this.operators, dofs);
    return { operator: new LincombOperator(operators, this.coefficients, { name: this.name }), sourceDofs };
  }

  override isHermitian(): boolean {
    return (
      !this.parametric && !this.#weights.evaluate(undefined).im && this.operators.every((term) => term.isHermitian())
    );
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    const affine = this.#affine();
    if (affine) return affine.at(mu);
    const matrices = knownMatrices(this.operators, mu);
    return matrices && new MatrixSum(matrices).combine(this.#weights.evaluate(mu));
  }

  override affineTerms(): AffineTerm[] | undefined {
    const all: AffineTerm[] = [];
    for (const [k, operator] of this.operators.entries()) {
      const terms = operator.parametric ? operator.affineTerms() : [{ operator, coefficient: 1 }];
      if (!terms) return undefined;
      for (const term of terms)
        all.push({ operator: term.operator, coefficient: multiply(this.coefficients[k], term.coefficient) });
    }
    return all;
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const operators = this.operators.map((operator) => operator.project(rangeBasis, sourceBasis));
    return new LincombOperator(operators, this.coefficients, { name: this.name });
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    const { source, range, name, solver } = this;
    const multiple = this.#multipleOfMatrix(mu);
    if (multiple) return multiple;
    const data = this.explicitMatrix(mu);
    if (data) return new MatrixOperator(data, { source, range, name, solver });
    const operators = this.operators.map((operator) => operator.assemble(mu));
    const values = this.#weights.values(mu);
    for (const operator of operators) {
      const summed = operator.assembleLincomb(operators, values);
      if (summed) return summed;
    }
    const unchanged = !this.parametric && operators.every((operator, k) => operator === this.operators[k]);
    return unchanged ? this : new LincombOperator(operators, values, { name, solver });
  }

  /** The assembled form of a real multiple of one matrix, which shares the factorisation of that matrix. */
  #multipleOfMatrix(mu: Mu | undefined): Operator | undefined {
    if (this.operators.length > 1 || this.solver) return undefined;
    const [factor] = this.#weights.values(mu);
    const term = this.operators[0].assemble(mu);
    return term instanceof MatrixOperator && typeof factor === 'number' ? term.multiple(factor, this.name) : undefined;
  }

  /** 1 / θ, if this is θ times a single operator that can do the solving. */
  #reciprocal(mu: Mu | undefined, options: InverseOptions | undefined): number | Complex | undefined {
    if (this.operators.length > 1 || this.solver) return undefined;
    const [factor] = this.#weights.values(mu);
    if (factor === 0) {
      if (options?.leastSquares) return undefined;
      throw new InversionError(`Cannot solve with ${this.name}: its coefficient is zero.`, { index: 0 });
    }
    if (typeof factor === 'number') return 1 / factor;
    const size = Math.hypot(factor.re, factor.im);
    return { re: factor.re / size / size, im: -factor.im / size / size };
  }

  /** The result of `assembleLincomb`, for terms that have one. */
  #summedByItsTerms(mu: Mu | undefined): Operator | undefined {
    if (!this.linear || this.#affine()) return undefined;
    const assembled = this.assemble(mu);
    return assembled === this ? undefined : assembled;
  }

  #affine(): AffineMatrices | null {
    if (this.#affineMatrices === undefined) this.#affineMatrices = AffineMatrices.of(this);
    return this.#affineMatrices;
  }

  /** Summing the matrices costs less than applying each. Other terms, such as products, may be cheaper as they are. */
  #worthAssembling(): boolean {
    const plain = (term: Operator): boolean => !(term instanceof ConcatenationOperator);
    return this.operators.length > 1 && this.operators.every(plain) && this.#affine() !== null;
  }

  #sum(values: readonly (number | Complex)[], image: (operator: Operator) => VectorArray): VectorArray {
    const sum = image(this.operators[0]);
    if (values[0] !== 1) sum.scal(values[0]);
    for (let k = 1; k < values.length; k++) {
      const term = image(this.operators[k]);
      sum.axpy(values[k], term);
      term.release();
    }
    return sum;
  }
}

function checkTerms(operators: readonly Operator[], coefficients: readonly Coefficient[]): void {
  if (operators.length === 0)
    throw new InputError('A LincombOperator needs at least one term. For none, use ZeroOperator.');
  if (operators.length !== coefficients.length) {
    throw new InputError(`A LincombOperator of ${operators.length} operators got ${coefficients.length} coefficients.`);
  }
  checkSameSpaces(operators);
}
