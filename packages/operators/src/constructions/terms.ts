import { InputError } from '@mor/core';
import { NdVectorSpace } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';
import { positionsIn, unionOf } from '../matrix/restrict.js';
import { ComponentProjectionOperator } from './elementary.js';

/** Throws unless all operators have the source and the range of the first. */
export function checkSameSpaces(operators: readonly Operator[]): void {
  const describe = ({ source, range }: Operator): string => `${source.toString()} to ${range.toString()}`;
  const [first] = operators;
  operators.forEach((operator, k) => {
    if (operator.source.equals(first.source) && operator.range.equals(first.range)) return;
    throw new InputError(`Operator ${k} maps ${describe(operator)}, but operator 0 maps ${describe(first)}.`);
  });
}

/** Restricts each operator to `dofs`, so that all read the same source dofs. */
export function restrictAll(
  operators: readonly Operator[],
  dofs: ArrayLike<number>,
): { operators: Operator[]; sourceDofs: Int32Array } {
  const parts = operators.map((operator) => operator.restricted(dofs));
  const sourceDofs = unionOf(parts.map((part) => part.sourceDofs));
  const source = new NdVectorSpace(sourceDofs.length);
  const widened = parts.map(({ operator, sourceDofs: own }) => {
    const positions = positionsIn(sourceDofs, own);
    if (own.length === source.dim && positions.every((position, k) => position === k)) return operator;
    const product = operator.mul(new ComponentProjectionOperator(positions, source));
    return product.parametric ? product : product.assemble();
  });
  return { operators: widened, sourceDofs };
}
