import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { MatrixData } from '@mor/linalg';
import { type InnerProduct, NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import { Operator, type Restriction } from '../interface/operator.js';
import { entriesOf, transposed } from '../matrix/data.js';
import { MatrixOperator } from '../matrix/matrix-operator.js';
import { combinations, coordinates, entriesAt } from '../projection/bases.js';
import type { NameOption } from './elementary.js';

/**
 * The operator whose columns are the vectors of `array`: it maps coefficients to their linear combination.
 * With `adjoint`, it maps a vector to its inner products with them.
 */
export class VectorArrayOperator extends Operator {
  readonly adjoint: boolean;
  readonly #array: VectorArray;

  constructor(
    array: VectorArray,
    options: NameOption & { adjoint?: boolean | undefined; id?: string | undefined } = {},
  ) {
    checkOptions('VectorArrayOperator', options, ['adjoint', 'id', 'name']);
    const { adjoint = false, id, name } = options;
    const coefficients = new NdVectorSpace(array.length, { id });
    const [source, range] = adjoint ? [array.space, coefficients] : [coefficients, array.space];
    super({ source, range, linear: true, name });
    this.adjoint = adjoint;
    this.#array = array.copy();
  }

  /** A copy of the vectors. */
  get array(): VectorArray {
    return this.#array.copy();
  }

  override get H(): Operator {
    const { id } = this.adjoint ? this.range : this.source;
    return new VectorArrayOperator(this.#array, { adjoint: !this.adjoint, id, name: `${this.name} adjoint` });
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    return this.adjoint ? coordinates(U, this.#array, this.range) : combinations(U, this.#array);
  }

  override applyAdjoint(V: VectorArray, _mu?: Mu): VectorArray {
    this.range.check(V, 'The argument');
    return this.adjoint ? combinations(V, this.#array) : coordinates(V, this.#array, this.source);
  }

  override asRangeArray(mu?: Mu): VectorArray {
    return this.adjoint ? super.asRangeArray(mu) : this.array;
  }

  override asSourceArray(mu?: Mu): VectorArray {
    return this.adjoint ? this.array : super.asSourceArray(mu);
  }

  override asVector(mu?: Mu): VectorArray {
    return this.#array.length === 1 ? this.array : super.asVector(mu);
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    if (this.adjoint) return super.restricted(dofs);
    return {
      operator: new MatrixOperator(transposed(entriesOf(entriesAt(this.#array, dofs))), { name: this.name }),
      sourceDofs: new Int32Array(this.source.dim).map((_, dof) => dof),
    };
  }

  override explicitMatrix(_mu?: Mu): MatrixData | undefined {
    // Vectors on disk or in other processes are there because they do not belong in this memory.
    if (!(this.#array.space instanceof NdVectorSpace)) return undefined;
    return this.adjoint ? entriesOf(this.#array.conj()) : transposed(entriesOf(this.#array));
  }
}

/** One vector as an operator from the scalars. */
export class VectorOperator extends VectorArrayOperator {
  constructor(vector: VectorArray, options: NameOption = {}) {
    checkOptions('VectorOperator', options, ['name']);
    const { name } = options;
    super(single(vector, 'VectorOperator'), { name });
  }
}

/** The functional u ↦ (vector, u), in the Euclidean product or in `product`. */
export class VectorFunctional extends VectorArrayOperator {
  constructor(vector: VectorArray, options: NameOption & { product?: InnerProduct | undefined } = {}) {
    checkOptions('VectorFunctional', options, ['product', 'name']);
    const { product, name } = options;
    super(single(product ? product.apply(vector) : vector, 'VectorFunctional'), { adjoint: true, name });
  }
}

function single(vector: VectorArray, kind: string): VectorArray {
  if (vector.length === 1) return vector;
  throw new InputError(`A ${kind} takes one vector, not ${vector.length}. For several, use VectorArrayOperator.`);
}
