import { InputError } from '@mor/core';
import { type ExpressionOptions, parseExpression } from '../language/expression.js';
import { fold } from '../symbolic/graph.js';
import { binary, constant, type Node, sub, unary, withArgs } from '../symbolic/node.js';
import { isComparison } from '../symbolic/operations.js';
import { type DataFunction, SymbolicExpressionFunction } from './data-function.js';

/** A condition on a point, which gives 1 or 0. Its comparisons take numbers within `tolerance` to be equal. */
export function tolerantCondition(text: string, tolerance: number, options: ExpressionOptions): DataFunction {
  const expression = parseExpression(text, options);
  if (expression.items.length !== 1 || !expression.items[0].isTruth)
    throw new InputError(`"${text}" is no condition. Write a comparison, such as "x == 0" or "hypot(x, y) < 5".`);
  const items = fold<Node>(expression.items, (node, args) =>
    comparesNumbers(node) ? loosened(node.op, sub(args[0], args[1]), tolerance) : withArgs(node, args),
  );
  return new SymbolicExpressionFunction({ ...expression, items }, { dimDomain: options.dimDomain });
}

/** "not" compares a truth with 0, which must stay exact. */
function comparesNumbers({ op, args }: Node): boolean {
  return isComparison(op) && !args.some((arg) => arg.isTruth && arg.op !== 'constant');
}

function loosened(op: Node['op'], difference: Node, tolerance: number): Node {
  if (op === '<') return binary('<', difference, constant(-tolerance));
  if (op === '<=') return binary('<=', difference, constant(tolerance));
  const distance = unary('abs', difference);
  return op === '==' ? binary('<=', distance, constant(tolerance)) : binary('<', constant(tolerance), distance);
}
