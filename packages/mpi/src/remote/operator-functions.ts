// What the ranks do for the operators of rank 0.
import type { Complex } from '@mor/core';
import { type Mu, toFunctional } from '@mor/functions';
import { matrix } from '@mor/linalg';
import { IdentityOperator, LincombOperator, type Operator, type OperatorOptions, ZeroOperator } from '@mor/operators';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Communicator as World } from '../world/communicator.js';

/** One end of an operator. */
export type Side = 'source' | 'range';

/** On rank 0, `call` returns that rank's own object. */
export function itself<T>(_: World, object: T): T {
  return object;
}

export function spaceOf(_: World, operator: Operator, side: Side): VectorSpace {
  return operator[side];
}

/** The same small array on every rank. */
export function replicate(
  _: World,
  operator: Operator,
  side: Side,
  count: number,
  re: Float64Array,
  im: Float64Array | undefined,
): VectorArray {
  const space = operator[side];
  const real = matrix(count, space.dim, re);
  return space.fromNdarray(im ? { re: real, im: matrix(count, space.dim, im) } : real);
}

export function apply(
  _: World,
  operator: Operator,
  method: 'apply' | 'applyAdjoint',
  U: VectorArray,
  mu: Mu,
): VectorArray {
  return operator[method](U, mu);
}

export function solve(
  _: World,
  operator: Operator,
  method: 'applyInverse' | 'applyInverseAdjoint',
  V: VectorArray,
  mu: Mu,
  initialGuess: VectorArray | undefined,
  leastSquares: boolean | undefined,
): VectorArray {
  return operator[method](V, mu, { initialGuess, leastSquares });
}

export function vectorsOf(_: World, operator: Operator, side: Side): VectorArray {
  return side === 'range' ? operator.asRangeArray() : operator.asSourceArray();
}

export function assemble(_: World, operator: Operator, mu: Mu): Operator {
  return operator.assemble(mu);
}

export function jacobian(_: World, operator: Operator, U: VectorArray, mu: Mu): Operator {
  return operator.jacobian(U, mu);
}

export function dMu(_: World, operator: Operator, name: string, index: number): Operator {
  return operator.dMu(name, index);
}

export function withOptions(_: World, operator: Operator, options: OperatorOptions): Operator {
  return operator.with(options);
}

export function isHermitian(world: World, operator: Operator): boolean {
  return !world.any(!operator.isHermitian());
}

export function sum(_: World, coefficients: readonly (number | Complex)[], ...terms: Operator[]): Operator {
  return new LincombOperator(terms, coefficients).assemble();
}

/** The structure that the operators of all ranks have. Linear combinations must agree in their coefficients. */
export function commonKind(world: World, operator: Operator): 'lincomb' | 'identity' | 'zero' | undefined {
  const isLincomb = operator instanceof LincombOperator;
  const kind = isLincomb
    ? 'lincomb'
    : operator instanceof IdentityOperator
      ? 'identity'
      : operator instanceof ZeroOperator
        ? 'zero'
        : undefined;
  const coefficients = isLincomb
    ? operator.coefficients.map((coefficient) => toFunctional(coefficient).toExpression())
    : [];
  const texts = world.allGather(JSON.stringify([kind, coefficients]));
  return texts.every((text) => text === texts[0]) ? kind : undefined;
}

export function termOf(_: World, operator: Operator, index: number): Operator {
  return (operator as LincombOperator).operators[index];
}

export function identityLike(_: World, operator: Operator): Operator {
  return new IdentityOperator(operator.source);
}
