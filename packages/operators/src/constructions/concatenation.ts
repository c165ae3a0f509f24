import { checkOptions, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { MatrixData } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import {
  type AffineTerm,
  type InverseOptions,
  Operator,
  type OperatorOptions,
  type Restriction,
} from '../interface/operator.js';
import { knownMatrix } from '../interface/structure.js';
import { matrixProduct } from '../matrix/product.js';
import { multiply } from './coefficients.js';
import { LincombOperator } from './lincomb.js';

/** The product of `operators`, written as in mathematics: the last is applied first. */
export class ConcatenationOperator extends Operator {
  readonly operators: readonly Operator[];

  constructor(operators: readonly Operator[], options: OperatorOptions = {}) {
    checkOptions('ConcatenationOperator', options, ['name', 'solver']);
    const { name, solver } = options;
    if (operators.length === 0) throw new InputError('A ConcatenationOperator needs at least one operator.');
    operators.slice(1).forEach((inner, k) => {
      const outer = operators[k];
      if (outer.source.equals(inner.range)) return;
      throw new InputError(
        `${outer.name} takes ${outer.source.toString()}, but ${inner.name}, applied before it, gives ${inner.range.toString()}.`,
      );
    });
    super({
      source: operators[operators.length - 1].source,
      range: operators[0].range,
      linear: operators.every((operator) => operator.linear),
      parameters: Parameters.merge(...operators.map((operator) => operator.parameters)),
      name,
      solver,
    });
    this.operators = [...operators];
  }

  override get H(): Operator {
    const adjoints = this.operators.map((operator) => operator.H).reverse();
    return new ConcatenationOperator(adjoints, { name: `${this.name} adjoint`, solver: this.solver });
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.operators.reduceRight((V, operator) => operator.apply(V, mu), U);
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    return this.operators.reduce((U, operator) => operator.applyAdjoint(U, mu), V);
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    this.checkInverseOptions(options);
    if (!this.#solvesByFactors(options)) return super.applyInverse(V, mu, options);
    return this.operators.reduce((U, operator) => operator.applyInverse(U, mu), V);
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    this.checkInverseOptions(options);
    if (!this.#solvesByFactors(options)) return super.applyInverseAdjoint(U, mu, options);
    return this.operators.reduceRight((V, operator) => operator.applyInverseAdjoint(V, mu), U);
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    const factors: Operator[] = [];
    let point = U;
    for (let k = this.operators.length - 1; k >= 0; k--) {
      factors[k] = this.operators[k].jacobian(point, mu);
      if (k > 0) point = this.operators[k].apply(point, mu);
    }
    return new ConcatenationOperator(factors, { name: `the Jacobian of ${this.name}`, solver: this.solver });
  }

  override dMu(name: string, index = 0): Operator {
    const terms = this.operators.flatMap((operator, k) => {
      if (!operator.parameters.has(name)) return [];
      const slope = new ConcatenationOperator([operator.dMu(name, index), ...this.operators.slice(k + 1)]);
      if (k === 0) return [slope];
      const outer = new ConcatenationOperator(this.operators.slice(0, k));
      return [
        outer.linear
          ? outer.mul(slope)
          : new ChainRule(outer, new ConcatenationOperator(this.operators.slice(k)), slope),
      ];
    });
    return terms.length === 0
      ? super.dMu(name, index)
      : new LincombOperator(
          terms,
          terms.map(() => 1),
        );
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    let sourceDofs: Int32Array = Int32Array.from(dofs);
    const operators = this.operators.map((factor, k) => {
      const restriction = factor.restricted(k === 0 ? dofs : sourceDofs);
      sourceDofs = restriction.sourceDofs;
      return restriction.operator;
    });
    return { operator: new ConcatenationOperator(operators, { name: this.name }), sourceDofs };
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    let product = this.linear ? knownMatrix(this.operators[0], mu) : undefined;
    for (let k = 1; product && k < this.operators.length; k++) {
      const factor = knownMatrix(this.operators[k], mu);
      product = factor && matrixProduct(product, factor);
    }
    return product;
  }

  override affineTerms(): AffineTerm[] | undefined {
    if (!this.parametric) return super.affineTerms();
    const [outer, ...rest] = this.operators;
    const outerTerms = outer.affineTerms();
    if (rest.length === 0) return outerTerms;
    const inner = rest.length === 1 ? rest[0] : new ConcatenationOperator(rest);
    // Only a linear operator distributes over a sum.
    if (inner.parametric && !outer.linear) return undefined;
    const innerTerms = inner.parametric ? inner.affineTerms() : [{ operator: inner, coefficient: 1 }];
    if (!innerTerms) return undefined;
    return outerTerms?.flatMap((a) =>
      innerTerms.map((b) => ({
        operator: a.operator.mul(b.operator),
        coefficient: multiply(a.coefficient, b.coefficient),
      })),
    );
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const { operators } = this;
    if (operators.length === 1) return operators[0].project(rangeBasis, sourceBasis);
    if (this.linear && !this.parametric) return super.project(rangeBasis, sourceBasis);
    // Fixed linear factors at either end become part of the bases.
    const fixed = (operator: Operator): boolean => operator.linear && !operator.parametric;
    const [outer, inner] = [operators[0], operators[operators.length - 1]];
    if (sourceBasis && fixed(inner)) {
      return new ConcatenationOperator(operators.slice(0, -1)).project(rangeBasis, inner.apply(sourceBasis));
    }
    if (rangeBasis && fixed(outer)) {
      return new ConcatenationOperator(operators.slice(1)).project(outer.applyAdjoint(rangeBasis), sourceBasis);
    }
    return super.project(rangeBasis, sourceBasis);
  }

  /** Square factors are solved with one by one, which reuses their factorisations and makes no fill. */
  #solvesByFactors(options: InverseOptions | undefined): boolean {
    const square = this.operators.every(({ source, range }) => source.dim === range.dim);
    return square && this.linear && !this.solver && !options?.leastSquares;
  }
}

/** u ↦ outer′(inner(u)) slope(u): the derivative of outer(inner(u)) by a parameter of inner. */
class ChainRule extends Operator {
  constructor(
    private readonly outer: Operator,
    private readonly inner: Operator,
    private readonly slope: Operator,
  ) {
    const parameters = Parameters.merge(outer.parameters, inner.parameters);
    super({ source: inner.source, range: outer.range, linear: false, parameters });
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    const result = this.range.empty({ reserve: U.length });
    for (const u of U) result.append(this.outer.jacobian(this.inner.apply(u, mu), mu).apply(this.slope.apply(u, mu)));
    return result;
  }
}
