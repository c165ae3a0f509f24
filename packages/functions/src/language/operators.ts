import { InputError } from '@mor/core';
import { binary, constant, mul, neg, type Node, where } from '../symbolic/node.js';
import type { BinaryOp } from '../symbolic/operations.js';
import { elementwise, matmul, type Tensor } from '../symbolic/tensor.js';
import { not } from './builtins.js';

/** Python's precedence, from loose to tight. */
export const LEVEL = {
  choice: 0,
  or: 1,
  and: 2,
  not: 3,
  comparison: 4,
  bitOr: 5,
  bitAnd: 6,
  sum: 7,
  product: 8,
  sign: 9,
  power: 10,
  atom: 11,
};

/** The precedence of each operator that stands between two operands. */
export const INFIX: Readonly<Record<string, number | undefined>> = {
  or: LEVEL.or,
  and: LEVEL.and,
  '<': LEVEL.comparison,
  '<=': LEVEL.comparison,
  '>': LEVEL.comparison,
  '>=': LEVEL.comparison,
  '==': LEVEL.comparison,
  '!=': LEVEL.comparison,
  '|': LEVEL.bitOr,
  '&': LEVEL.bitAnd,
  '+': LEVEL.sum,
  '-': LEVEL.sum,
  '*': LEVEL.product,
  '/': LEVEL.product,
  '//': LEVEL.product,
  '%': LEVEL.product,
  '@': LEVEL.product,
  '**': LEVEL.power,
};

/** Applies one of the `INFIX` operators. */
export function applyInfix(op: string, left: Tensor, right: Tensor): Tensor {
  if (op === '@') return matmul(left, right);
  return elementwise([left, right], (a, b) => {
    if (op === '&' || op === '|') checkConditions(op, [a, b]);
    if (op === 'and' || op === '&') return a.isTruth && b.isTruth ? mul(a, b) : where(a, b, constant(0));
    if (op === 'or' || op === '|') return where(a, a, b);
    if (op === '>' || op === '>=') return binary(op === '>' ? '<' : '<=', b, a);
    return binary(op as BinaryOp, a, b);
  });
}

/** Applies `+`, `-`, `not` or `~`. */
export function applyPrefix(op: string, operand: Tensor): Tensor {
  if (op === '~') checkConditions(op, operand.items);
  return op === '+' ? operand : elementwise([operand], op === '-' ? neg : not);
}

/** Catches `x > 0 & x < 1`, which Python reads as `x > (0 & x) < 1`. */
function checkConditions(op: string, operands: readonly Node[]): void {
  if (operands.every((operand) => operand.isTruth)) return;
  throw new InputError(`"${op}" takes comparisons in brackets, as in (a < b) & (b < c). Or use "and", "or" and "not".`);
}
