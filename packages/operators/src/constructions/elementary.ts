import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { CsrMatrix, matrix, type MatrixData } from '@mor/linalg';
import { NdVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';
import { type InverseOptions, Operator, type Restriction } from '../interface/operator.js';
import { MatrixOperator } from '../matrix/matrix-operator.js';
import { coordinates, entriesAt, reducedSpace } from '../projection/bases.js';
import { InversionError } from '../solvers/errors.js';

/** The option of operators that need no solver. */
export interface NameOption {
  readonly name?: string | undefined;
}

/** Maps each vector to itself. */
export class IdentityOperator extends Operator {
  #matrix: CsrMatrix | undefined;

  constructor(space: VectorSpace, options: NameOption = {}) {
    checkOptions('IdentityOperator', options, ['name']);
    const { name } = options;
    super({ source: space, range: space, linear: true, name });
  }

  override get H(): this {
    return this;
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    return U.copy();
  }

  override applyAdjoint(V: VectorArray, _mu?: Mu): VectorArray {
    return this.apply(V);
  }

  override applyInverse(V: VectorArray, _mu?: Mu, options?: InverseOptions): VectorArray {
    this.checkInverseOptions(options);
    return this.apply(V);
  }

  override applyInverseAdjoint(U: VectorArray, _mu?: Mu, options?: InverseOptions): VectorArray {
    this.checkInverseOptions(options);
    return this.apply(U);
  }

  override assemble(_mu?: Mu): this {
    return this;
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    this.range.checkDofs(dofs);
    return { operator: new IdentityOperator(new NdVectorSpace(dofs.length)), sourceDofs: Int32Array.from(dofs) };
  }

  override isHermitian(): boolean {
    return true;
  }

  override explicitMatrix(_mu?: Mu): MatrixData {
    return { re: (this.#matrix ??= CsrMatrix.identity(this.source.dim)) };
  }
}

/** Maps each vector to zero. The range comes first, as the rows of a matrix do. */
export class ZeroOperator extends Operator {
  constructor(range: VectorSpace, source: VectorSpace, options: NameOption = {}) {
    checkOptions('ZeroOperator', options, ['name']);
    const { name } = options;
    super({ source, range, linear: true, name });
  }

  override get H(): ZeroOperator {
    return new ZeroOperator(this.source, this.range, { name: this.name });
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    return this.range.zeros(U.length);
  }

  override applyAdjoint(V: VectorArray, _mu?: Mu): VectorArray {
    return this.H.apply(V);
  }

  override applyInverse(V: VectorArray, _mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    if (options.leastSquares || this.source.dim + this.range.dim === 0) return this.H.apply(V);
    throw new InversionError(`${this.name} is zero, so it has no inverse.`, { index: 0 });
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.H.applyInverse(U, mu, options);
  }

  override assemble(_mu?: Mu): this {
    return this;
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    this.range.checkDofs(dofs);
    const operator = new ZeroOperator(new NdVectorSpace(dofs.length), new NdVectorSpace(0));
    return { operator, sourceDofs: new Int32Array(0) };
  }

  override explicitMatrix(_mu?: Mu): MatrixData {
    return { re: CsrMatrix.fromTriplets(this.range.dim, this.source.dim, [], [], []) };
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const { name } = this;
    if (rangeBasis && sourceBasis) return new MatrixOperator(matrix(rangeBasis.length, sourceBasis.length), { name });
    return new ZeroOperator(reducedSpace(this.range, rangeBasis), reducedSpace(this.source, sourceBasis), { name });
  }
}

/** Maps each vector of `source` to the same vector. */
export class ConstantOperator extends Operator {
  readonly #value: VectorArray;

  constructor(value: VectorArray, source: VectorSpace, options: NameOption = {}) {
    checkOptions('ConstantOperator', options, ['name']);
    const { name } = options;
    if (value.length !== 1) throw new InputError(`A ConstantOperator has one value, not ${value.length}.`);
    super({ source, range: value.space, linear: false, name });
    this.#value = value.copy();
  }

  /** A copy of the vector. */
  get value(): VectorArray {
    return this.#value.copy();
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    return this.#value.select(new Int32Array(U.length)).copy();
  }

  override jacobian(U: VectorArray, _mu?: Mu): Operator {
    this.checkPoint(U);
    return new ZeroOperator(this.range, this.source);
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    const operator = new ConstantOperator(entriesAt(this.#value, dofs), new NdVectorSpace(0));
    return { operator, sourceDofs: new Int32Array(0) };
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const value = rangeBasis ? coordinates(this.#value, rangeBasis) : this.#value;
    return new ConstantOperator(value, reducedSpace(this.source, sourceBasis), { name: this.name });
  }
}

/** Picks the entries `components` of each vector. */
export class ComponentProjectionOperator extends Operator {
  readonly components: Int32Array;

  constructor(components: ArrayLike<number>, source: VectorSpace, options: NameOption = {}) {
    checkOptions('ComponentProjectionOperator', options, ['name']);
    const { name } = options;
    source.checkDofs(components);
    super({ source, range: new NdVectorSpace(components.length), linear: true, name });
    this.components = Int32Array.from(components);
  }

  apply(U: VectorArray, _mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    return entriesAt(U, this.components);
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    const { operator, sourceDofs } = new IdentityOperator(this.range).restricted(dofs);
    return { operator, sourceDofs: sourceDofs.map((dof) => this.components[dof]) };
  }

  override explicitMatrix(_mu?: Mu): MatrixData {
    const count = this.range.dim;
    const rowPointers = new Int32Array(count + 1).map((_, row) => row);
    return { re: new CsrMatrix(count, this.source.dim, rowPointers, this.components, new Float64Array(count).fill(1)) };
  }
}
