import { checkOptions, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { CsrMatrix, Matrix } from '@mor/linalg';
import { NdVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';
import { Operator, type OperatorOptions } from '../interface/operator.js';
import { MatrixOperator } from '../matrix/matrix-operator.js';
import { mapParts, rowByRow } from '../matrix/rows.js';

/** A function of one real vector, which is a copy, and of the operator's own parameters. */
type VectorFunction<Result = ArrayLike<number>> = (u: Float64Array, mu: Mu) => Result;

/** Options of `GenericOperator`. A space may be given by its dimension. */
export interface GenericOperatorOptions extends OperatorOptions {
  readonly source: VectorSpace | number;
  /** Default: the source. */
  readonly range?: VectorSpace | number | undefined;
  /** Default: false. */
  readonly linear?: boolean | undefined;
  readonly parameters?: Parameters | Record<string, number> | undefined;
  /** The transpose of a linear mapping. */
  readonly adjoint?: VectorFunction | undefined;
  /** The derivative of a mapping that is not linear. */
  readonly jacobian?: VectorFunction<Matrix | CsrMatrix> | undefined;
}

/** An operator given by a function of one vector. */
export class GenericOperator extends Operator {
  readonly #mapping: VectorFunction;
  readonly #options: GenericOperatorOptions;

  constructor(mapping: VectorFunction, options: GenericOperatorOptions) {
    checkOptions('GenericOperator', options, [
      'source',
      'range',
      'linear',
      'parameters',
      'adjoint',
      'jacobian',
      'name',
      'solver',
    ]);
    const { source, range = source, linear = false, parameters, name, solver } = options;
    const space = (given: VectorSpace | number): VectorSpace =>
      typeof given === 'number' ? new NdVectorSpace(given) : given;
    super({
      source: space(source),
      range: space(range),
      linear,
      parameters: parameters instanceof Parameters ? parameters : new Parameters(parameters),
      name,
      solver,
    });
    this.#mapping = mapping;
    this.#options = options;
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    if (U.isComplex && !this.linear) {
      throw new InputError(`${this.name} is a real function that is not linear, so it cannot take complex vectors.`);
    }
    return this.#map(this.#mapping, U, this.range, mu);
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    const { adjoint } = this.#options;
    if (!adjoint || !this.linear) return super.applyAdjoint(V, mu);
    this.range.check(V, 'The argument');
    return this.#map(adjoint, V, this.source, mu);
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    const { jacobian } = this.#options;
    if (!jacobian) return super.jacobian(U, mu);
    this.checkPoint(U);
    const { source, range, solver } = this;
    const name = `the Jacobian of ${this.name}`;
    return new MatrixOperator(jacobian(U.toArray(), this.#own(mu)), { source, range, solver, name });
  }

  #own(mu: Mu = {}): Mu {
    const own = this.parameters.pick(mu);
    this.parameters.check(own);
    return own;
  }

  #map(mapping: VectorFunction, U: VectorArray, space: VectorSpace, mu: Mu | undefined): VectorArray {
    const own = this.#own(mu);
    const checked = (u: Float64Array): ArrayLike<number> => {
      const image = mapping(u.slice(), own);
      if (image.length === space.dim) return image;
      throw new InputError(`The function of ${this.name} must return ${space.dim} entries, but gave ${image.length}.`);
    };
    return mapParts(U, space, rowByRow(space.dim, checked));
  }
}
