import { InputError } from '@mor/core';
import { type DataFunction, Parameters } from '@mor/functions';
import { toFunction } from '../problems/data.js';

/** A function of the unknown u, such as a flux or a reaction, with its derivative where that can be had. */
export class StateFunction {
  readonly value: DataFunction;
  readonly components: number;
  readonly parameters: Parameters;
  #derivative: DataFunction | undefined;

  /** `name` is the option of a problem that holds the function. */
  constructor(
    private readonly name: 'nonlinearAdvection' | 'nonlinearReaction',
    value: DataFunction,
    derivative: DataFunction | undefined,
  ) {
    this.value = toFunction(name, value, 1, name === 'nonlinearReaction' ? [[], [1]] : [[], [1], [2], [3]]);
    this.components = this.value.size;
    const shapes = this.components === 1 ? [[], [1]] : [[this.components]];
    this.#derivative = derivative && toFunction(`${name}Derivative`, derivative, 1, shapes);
    this.parameters = Parameters.merge(this.value.parameters, (derivative ?? this.value).parameters);
  }

  get derivative(): DataFunction {
    if (this.#derivative) return this.#derivative;
    if (this.value.symbolic()) return (this.#derivative = this.value.derivative(0));
    throw new InputError(
      `The derivative of ${this.name} is needed, for a Jacobian or an Engquist-Osher flux. ` +
        `Give ${this.name}Derivative, or make ${this.name} an ExpressionFunction.`,
    );
  }
}
