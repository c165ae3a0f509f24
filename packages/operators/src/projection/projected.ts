import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import { checkProduct } from '../constructions/adjoint.js';
import { Operator, type OperatorOptions } from '../interface/operator.js';
import { combinations, coordinates, reducedSpace } from './bases.js';

/** The projection of any operator, with no work done in advance: every call goes through the full operator. */
export class ProjectedOperator extends Operator {
  /** The range basis, with the product applied. */
  readonly #tests: VectorArray | undefined;
  readonly #basis: VectorArray | undefined;

  /** The arguments are those of `project`. */
  constructor(
    readonly operator: Operator,
    rangeBasis: VectorArray | undefined,
    sourceBasis: VectorArray | undefined,
    options: OperatorOptions & { product?: Operator | undefined } = {},
  ) {
    checkOptions('ProjectedOperator', options, ['name', 'solver', 'product']);
    const { product, name, solver } = options;
    if (sourceBasis) operator.source.check(sourceBasis, 'The source basis');
    const { source, range, linear, parameters } = operator;
    super({
      source: reducedSpace(source, sourceBasis),
      range: reducedSpace(range, rangeBasis),
      linear,
      parameters,
      name,
      solver,
    });
    this.#tests = testVectors(operator, rangeBasis, product)?.copy();
    this.#basis = sourceBasis?.copy();
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    const image = this.operator.apply(this.#expand(U), mu);
    return this.#tests ? coordinates(image, this.#tests, this.range) : image;
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    this.range.check(V, 'The argument');
    const image = this.operator.applyAdjoint(this.#tests ? combinations(V, this.#tests) : V, mu);
    return this.#basis ? coordinates(image, this.#basis, this.source) : image;
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    return this.#projected(this.operator.jacobian(this.#expand(U), mu));
  }

  override dMu(name: string, index = 0): Operator {
    return this.#projected(this.operator.dMu(name, index));
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const compose = (outer?: VectorArray, inner?: VectorArray): VectorArray | undefined =>
      outer && inner ? combinations(inner, outer) : (outer ?? inner);
    return this.operator.project(compose(this.#tests, rangeBasis), compose(this.#basis, sourceBasis));
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    if (!this.linear) return super.assembleAnew(mu);
    const { name, solver } = this;
    const assembled = this.#projected(this.operator.assemble(mu)).assemble();
    return solver ? assembled.with({ name, solver }) : assembled;
  }

  #expand(U: VectorArray): VectorArray {
    this.source.check(U, 'The argument');
    return this.#basis ? combinations(U, this.#basis) : U;
  }

  #projected(operator: Operator): Operator {
    return this.#tests || this.#basis ? operator.project(this.#tests, this.#basis) : operator;
  }
}

/** Pᴴ W: the vectors whose Euclidean products with v are the products Wᴴ P v. */
export function testVectors(
  { range }: Operator,
  rangeBasis: VectorArray | undefined,
  product: Operator | undefined,
): VectorArray | undefined {
  if (rangeBasis) range.check(rangeBasis, 'The range basis');
  if (!product) return rangeBasis;
  if (!rangeBasis)
    throw new InputError(
      'The product of a projection pairs the range basis with the result, so it needs a range basis.',
    );
  checkProduct(product, range);
  return product.applyAdjoint(rangeBasis);
}
