import { InputError, type ProgressOption } from '@mor/core';
import { type DataFunction, ExpressionFunction, type Mu, type Parameters } from '@mor/functions';
import type { VectorArray } from '@mor/vectorarrays';

/** Values of the parameter `input` over time: constants, an expression of `t`, a function on a 1D domain, or a callback. */
export type Input = number | ArrayLike<number> | string | DataFunction | ((t: number) => number | ArrayLike<number>);

/** Options of `solve`, and of all else that needs a solution. */
export interface SolveOptions extends ProgressOption {
  /** Takes the place of `mu.input`, and may vary in time. A stationary model reads it at t = 0. */
  readonly input?: Input | undefined;
  /** Where Newton's method starts in a nonlinear stationary model. Such a solve bypasses the cache. */
  readonly initialGuess?: VectorArray | undefined;
}

/** One checked request to a model. */
export interface Evaluation extends SolveOptions {
  /** The parameter values, with the input at t = 0. */
  readonly mu: Mu;
  /** The parameter values, with the time `t` and the input at that time. */
  readonly muAt: (t: number) => Mu;
}

/** Checks parameter values and an input against the parameters of a model. */
export function evaluationOf(parameters: Parameters, given: Mu, options: SolveOptions): Evaluation {
  const { input, initialGuess, onProgress } = options;
  if (input === undefined) {
    parameters.check(given);
    return { mu: given, muAt: (t) => ({ ...given, t }), input, initialGuess, onProgress };
  }
  if (!parameters.has('input'))
    throw new InputError('This model takes no input: none of its parameters is named "input".');
  if ('input' in given)
    throw new InputError('The input is given both as a parameter value and as an option. Leave one out.');
  const inputAt = inputFunction(input);
  const valuesAt = (t: number): Mu => {
    const values = { ...given, input: inputAt(t) };
    parameters.check(values);
    return values;
  };
  return { mu: valuesAt(0), muAt: (t) => ({ ...valuesAt(t), t }), input, initialGuess, onProgress };
}

/** Text that is equal for two requests only if their solutions are. Undefined if that cannot be told. */
export function cacheKey(parameters: Parameters, { mu, input, initialGuess }: Evaluation): string | undefined {
  const opaque = typeof input === 'function' || (typeof input === 'object' && !('length' in input));
  if (initialGuess || opaque) return undefined;
  const values = parameters.names.map((name) => {
    const value = mu[name];
    return [name, typeof value === 'object' && 'length' in value ? Array.from<unknown>(value) : [value]];
  });
  return JSON.stringify([values, typeof input === 'string' ? input : null]);
}

function inputFunction(input: Input): (t: number) => number | ArrayLike<number> {
  if (typeof input === 'function') return input;
  if (typeof input === 'string')
    return inputFunction(new ExpressionFunction(input, { dimDomain: 1, coordinates: ['t'] }));
  if (typeof input === 'number' || 'length' in input) return () => input;
  if (input.dimDomain !== 1)
    throw new InputError(`An input is a function of time alone, not of ${input.dimDomain} variables.`);
  return (t) => input.evaluateFlat(Float64Array.of(t));
}
