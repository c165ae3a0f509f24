import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { MatrixData } from '@mor/linalg';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import { type AffineTerm, type InverseOptions, Operator, type OperatorOptions } from '../interface/operator.js';
import { knownMatrix } from '../interface/structure.js';
import { adjointOf } from '../matrix/data.js';
import { conjugate, multiply } from './coefficients.js';

/** Options of `AdjointOperator`. Products are Euclidean by default, and have no parameters. */
export interface AdjointOptions extends OperatorOptions {
  /** The product on the source of the given operator. */
  readonly sourceProduct?: Operator | undefined;
  /** The product on the range of the given operator. */
  readonly rangeProduct?: Operator | undefined;
}

/** The operator A* with (A* v, u)ₛ = (v, A u)ᵣ, which is Pₛ⁻¹ Aᴴ Pᵣ. */
export class AdjointOperator extends Operator {
  readonly sourceProduct: Operator | undefined;
  readonly rangeProduct: Operator | undefined;

  constructor(
    readonly operator: Operator,
    options: AdjointOptions = {},
  ) {
    checkOptions('AdjointOperator', options, ['sourceProduct', 'rangeProduct', 'name', 'solver']);
    const { sourceProduct, rangeProduct, name = `${operator.name} adjoint`, solver } = options;
    if (!operator.linear)
      throw new InputError(`${operator.name} is not linear, and only a linear operator has an adjoint.`);
    checkProduct(sourceProduct, operator.source);
    checkProduct(rangeProduct, operator.range);
    super({
      source: operator.range,
      range: operator.source,
      linear: true,
      parameters: operator.parameters,
      name,
      solver,
    });
    this.sourceProduct = sourceProduct;
    this.rangeProduct = rangeProduct;
  }

  override get H(): Operator {
    return this.sourceProduct || this.rangeProduct ? super.H : this.operator;
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    const image = this.operator.applyAdjoint(this.rangeProduct?.apply(U) ?? U, mu);
    return this.sourceProduct?.applyInverse(image) ?? image;
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    const image = this.operator.apply(this.sourceProduct?.applyInverseAdjoint(V) ?? V, mu);
    return this.rangeProduct?.applyAdjoint(image) ?? image;
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    if (!this.#solvesByFactors(options)) return super.applyInverse(V, mu, options);
    const solution = this.operator.applyInverseAdjoint(this.sourceProduct?.apply(V) ?? V, mu, options);
    return this.rangeProduct?.applyInverse(solution) ?? solution;
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    if (!this.#solvesByFactors(options)) return super.applyInverseAdjoint(U, mu, options);
    const solution = this.operator.applyInverse(this.rangeProduct?.applyInverseAdjoint(U) ?? U, mu, options);
    return this.sourceProduct?.applyAdjoint(solution) ?? solution;
  }

  override dMu(name: string, index = 0): Operator {
    return this.#adjointOf(this.operator.dMu(name, index));
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    const data = this.sourceProduct || this.rangeProduct ? undefined : knownMatrix(this.operator, mu);
    return data && adjointOf(data);
  }

  override affineTerms(): AffineTerm[] | undefined {
    if (!this.parametric) return super.affineTerms();
    return this.operator.affineTerms()?.map(({ operator, coefficient }) => ({
      operator: this.#adjointOf(operator),
      coefficient: multiply(conjugate(coefficient), 1),
    }));
  }

  #adjointOf(operator: Operator): Operator {
    return new AdjointOperator(operator, { sourceProduct: this.sourceProduct, rangeProduct: this.rangeProduct });
  }

  /** Products would change the norm that a least-squares solution minimises. */
  #solvesByFactors(options: InverseOptions | undefined): boolean {
    return !this.solver && !(options?.leastSquares && (this.sourceProduct || this.rangeProduct));
  }
}

/** Throws unless `product` can be an inner product on `space`. */
export function checkProduct(product: Operator | undefined, space: VectorSpace): void {
  if (!product) return;
  if (product.linear && !product.parametric && product.source.equals(space) && product.range.equals(space)) return;
  throw new InputError(
    `The product ${product.name} must be a linear operator on ${space.toString()} with no parameters.`,
  );
}
