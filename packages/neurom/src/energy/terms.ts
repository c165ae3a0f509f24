import { InputError } from '@mor/core';
import { type DataFunction, ExpressionFunction, type Parameters, separateFunctional } from '@mor/functions';
import type { Solid } from './solid.js';

/** One factor of a term's coefficient, and its derivative, as functions of the flat parameter values. */
export interface Factor {
  readonly value: (flat: Float64Array) => number;
  readonly slope: (flat: Float64Array) => number;
}

/** `scale` f(x) Πₖ αₖ(μₖ): one term of a solid's modulus or load. */
export interface Term {
  /** 0 for the modulus, and 1 + i for component i of the load. */
  readonly slot: number;
  readonly scale: number;
  readonly function: DataFunction;
  /** One for each flat parameter, or `undefined` for a factor 1. */
  readonly factors: readonly (Factor | undefined)[];
}

/** Splits the data of a solid into terms. Its energy is linear in each, whatever its law. */
export function termsOf({ E, bodyForce = [] }: Solid, dimension: number, parameters: Parameters): Term[] {
  const coordinates = ['x', 'y', 'z'].slice(0, dimension);
  const entries = parameters.names.flatMap((name) =>
    Array.from({ length: parameters.sizes[name] }, (_, index) => ({ name, index })),
  );
  return [E, ...bodyForce].flatMap((value, slot) => {
    const text = String(value);
    if (text === '0') return [];
    const refuse = (): never => {
      throw new InputError(
        `Gradient training needs sums of products of one-parameter factors, and ${text} is none. Use trainPgd.`,
      );
    };
    const parts = new ExpressionFunction(text, { coordinates, parameters }).separate() ?? refuse();
    return parts.flatMap((part) =>
      (separateFunctional(part.coefficient) ?? refuse()).map(({ scale, factors }) => ({
        slot,
        scale,
        function: part.function,
        factors: entries.map(({ name, index }) => {
          const factor = factors.find((each) => each.name === name && each.index === index)?.functional;
          return factor && { value: factor.compile(parameters), slope: factor.dMu(name, index).compile(parameters) };
        }),
      })),
    );
  });
}
