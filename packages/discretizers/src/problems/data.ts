import { InputError } from '@mor/core';
import { ConstantFunction, DataFunction } from '@mor/functions';

/** A coefficient of a problem: a function, or a constant number, vector or matrix. */
export type ProblemData = DataFunction | number | number[] | number[][];

type Shapes = readonly (readonly number[])[];

export const SCALAR: Shapes = [[]];

/** The shapes of a vector. In one dimension a number is a vector too. */
export function vectorShapes(dimension: number): Shapes {
  return dimension === 1 ? [[1], []] : [[dimension]];
}

/** Turns data into a function of `dimDomain` variables with one of the given shapes, or says why it is none. */
export function toFunction(name: string, data: ProblemData, dimDomain: number, shapes: Shapes): DataFunction {
  const f = data instanceof DataFunction ? data : constant(name, data, dimDomain);
  if (f.dimDomain !== dimDomain) {
    throw new InputError(
      `${name} must be a function of ${dimDomain} variable${dimDomain === 1 ? '' : 's'}, but takes ${f.dimDomain}. ` +
        `Make it with dimDomain: ${dimDomain}.`,
    );
  }
  if (!shapes.some((shape) => shape.join() === f.shapeRange.join())) {
    throw new InputError(`${name} must be ${shapes.map(describe).join(' or ')}, but is ${describe(f.shapeRange)}.`);
  }
  return f;
}

function constant(name: string, data: number | number[] | number[][], dimDomain: number): DataFunction {
  const wrong = [data].flat(2).filter((entry) => !Number.isFinite(entry));
  if (wrong.length === 0) return new ConstantFunction(data, { dimDomain });
  const cure = typeof data === 'string' ? ' Wrap a formula in an ExpressionFunction.' : '';
  throw new InputError(`${name} must be a DataFunction or finite numbers, but holds ${String(wrong[0])}.${cure}`);
}

function describe(shape: readonly number[]): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1 ? `a vector of length ${shape[0]}` : `a ${shape.join('×')} matrix`;
}
