import { checkOptions, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import { ConcatenationOperator } from '../constructions/concatenation.js';
import { ComponentProjectionOperator, IdentityOperator } from '../constructions/elementary.js';
import { ProxyOperator } from '../constructions/proxy.js';
import { VectorArrayOperator } from '../constructions/vector.js';
import { Operator, type OperatorOptions, type Restriction } from '../interface/operator.js';
import { entriesOf, transposed } from '../matrix/data.js';
import { MatrixOperator } from '../matrix/matrix-operator.js';
import { combinations, entriesAt } from './bases.js';

/**
 * The combination of `collateralBasis` that agrees with the result of `operator` at `interpolationDofs`.
 * It evaluates only `operator.restricted(interpolationDofs)`.
 */
export class EmpiricalInterpolatedOperator extends Operator {
  readonly interpolationDofs: Int32Array;
  readonly #collateralBasis: VectorArray;
  /** Cardinal basis × restricted operator × choice of source dofs. */
  readonly #factors: Operator;
  readonly #restriction: Restriction;
  readonly #cardinal: Operator;

  constructor(
    readonly operator: Operator,
    interpolationDofs: ArrayLike<number>,
    collateralBasis: VectorArray,
    options: OperatorOptions = {},
  ) {
    checkOptions('EmpiricalInterpolatedOperator', options, ['name', 'solver']);
    const { name = `${operator.name} interpolated`, solver } = options;
    const { source, range, linear, parameters } = operator;
    range.check(collateralBasis, 'The collateral basis');
    if (collateralBasis.length !== interpolationDofs.length) {
      throw new InputError(
        `A collateral basis of ${collateralBasis.length} vectors needs as many interpolation dofs, not ${interpolationDofs.length}.`,
      );
    }
    super({ source, range, linear, parameters, name, solver });
    this.interpolationDofs = Int32Array.from(interpolationDofs);
    this.#collateralBasis = collateralBasis.copy();
    this.#restriction = operator.restricted(interpolationDofs);
    this.#cardinal = new VectorArrayOperator(cardinalBasis(collateralBasis, interpolationDofs));
    const pick = new ComponentProjectionOperator(this.#restriction.sourceDofs, source);
    this.#factors = new ConcatenationOperator([this.#cardinal, this.#restriction.operator, pick], { name, solver });
  }

  /** A copy of the collateral basis. */
  get collateralBasis(): VectorArray {
    return this.#collateralBasis.copy();
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.#factors.apply(U, mu);
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    return this.#factors.applyAdjoint(V, mu);
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    return this.linear ? super.jacobian(U, mu) : this.#factors.jacobian(U, mu);
  }

  override dMu(name: string, index = 0): Operator {
    return this.#factors.dMu(name, index);
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    return this.#factors.restricted(dofs);
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    if (!rangeBasis || !sourceBasis) return this.#factors.project(rangeBasis, sourceBasis);
    const { operator, sourceDofs } = this.#restriction;
    const tests = this.#cardinal.applyAdjoint(rangeBasis);
    return new ProjectedEmpiricalInterpolatedOperator(operator, tests, entriesAt(sourceBasis, sourceDofs), {
      name: this.name,
    });
  }
}

/**
 * What `project` makes of an `EmpiricalInterpolatedOperator`. It holds nothing of the size of the mesh.
 * For each range basis vector, `weights` has its products with the cardinal functions of the interpolation.
 * For each source basis vector, `sourceBasisDofs` has the entries that `restrictedOperator` reads.
 */
export class ProjectedEmpiricalInterpolatedOperator extends ProxyOperator {
  constructor(
    readonly restrictedOperator: Operator,
    weights: VectorArray,
    sourceBasisDofs: VectorArray,
    options: OperatorOptions = {},
  ) {
    checkOptions('ProjectedEmpiricalInterpolatedOperator', options, ['name', 'solver']);
    restrictedOperator.range.check(weights, 'The weights');
    restrictedOperator.source.check(sourceBasisDofs, 'The entries of the source basis');
    super(restrictedOperator.project(weights, sourceBasisDofs), options);
  }
}

/** The basis of the same span whose vector k is 1 at dof k and 0 at the other dofs. */
function cardinalBasis(basis: VectorArray, dofs: ArrayLike<number>): VectorArray {
  const values = entriesAt(basis, dofs);
  const interpolation = new MatrixOperator(transposed(entriesOf(values)), { name: 'the interpolation matrix' });
  const units = new IdentityOperator(values.space).asRangeArray();
  return combinations(interpolation.applyInverse(units), basis);
}
