import { checkOptions, InputError } from '@mor/core';
import { type Mu, type ParameterFunctional, Parameters } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';
import { type InverseOptions, Operator, type Restriction } from '../interface/operator.js';
import type { NameOption } from './elementary.js';
import { checkSameSpaces, restrictAll } from './terms.js';

/** `operators[i]` wherever `boundaries[i - 1]` < `functional`(μ) ≤ `boundaries[i]`. */
export class SelectionOperator extends Operator {
  readonly operators: readonly Operator[];
  readonly boundaries: readonly number[];

  constructor(
    operators: readonly Operator[],
    readonly functional: ParameterFunctional,
    boundaries: readonly number[],
    options: NameOption = {},
  ) {
    checkOptions('SelectionOperator', options, ['name']);
    const { name } = options;
    if (boundaries.length !== operators.length - 1) {
      throw new InputError(
        `${boundaries.length} boundaries separate ${boundaries.length + 1} operators, not ${operators.length}.`,
      );
    }
    if (!boundaries.every((boundary, k) => boundary > (boundaries[k - 1] ?? -Infinity))) {
      throw new InputError(`The boundaries must ascend, but are ${boundaries.join(', ')}.`);
    }
    checkSameSpaces(operators);
    super({
      source: operators[0].source,
      range: operators[0].range,
      linear: operators.every((operator) => operator.linear),
      parameters: Parameters.merge(functional.parameters, ...operators.map((operator) => operator.parameters)),
      name,
    });
    this.operators = [...operators];
    this.boundaries = [...boundaries];
  }

  override get H(): Operator {
    return this.#map((operator) => operator.H);
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.#select(mu).apply(U, mu);
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    return this.#select(mu).applyAdjoint(V, mu);
  }

  override applyInverse(V: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.#select(mu).applyInverse(V, mu, options);
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options?: InverseOptions): VectorArray {
    return this.#select(mu).applyInverseAdjoint(U, mu, options);
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    return this.#select(mu).jacobian(U, mu);
  }

  /** The derivative away from the boundaries. */
  override dMu(name: string, index = 0): Operator {
    return this.#map((operator) => operator.dMu(name, index));
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    const { operators, sourceDofs } = restrictAll(this.operators, dofs);
    return { operator: new SelectionOperator(operators, this.functional, this.boundaries), sourceDofs };
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    return this.#map((operator) => operator.project(rangeBasis, sourceBasis));
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    return this.#select(mu).assemble(mu);
  }

  #select(mu: Mu | undefined): Operator {
    const value = this.functional.evaluate(mu ?? {});
    return this.operators[this.boundaries.filter((boundary) => value > boundary).length];
  }

  #map(change: (operator: Operator) => Operator): Operator {
    return new SelectionOperator(this.operators.map(change), this.functional, this.boundaries, { name: this.name });
  }
}
