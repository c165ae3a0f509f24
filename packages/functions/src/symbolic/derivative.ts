import { fold } from './graph.js';
import { add, binary, constant, div, equals, mul, neg, type Node, pow, sub, unary, where } from './node.js';
import { isUnary, type UnaryOp } from './operations.js';

/** The derivatives by one coordinate or parameter entry. Jumps are ignored, and a kink takes one side or the mean. */
export function differentiate(roots: readonly Node[], by: Node): Node[] {
  return fold<Node>(roots, (node, slopes) => {
    if (node.args.length === 0)
      return constant(+(node.op === by.op && node.name === by.name && node.value === by.value));
    return slopes.every((slope) => equals(slope, 0)) ? constant(0) : chainRule(node, slopes);
  });
}

function chainRule(node: Node, [da, db, dc]: readonly Node[]): Node {
  const [a, b] = node.args;
  if (node.op === 'negative') return neg(da);
  if (isUnary(node.op)) return mul(slopeOf(node.op, a, node), da);
  switch (node.op) {
    case '+':
      return add(da, db);
    case '-':
      return sub(da, db);
    case '*':
      return add(mul(da, b), mul(a, db));
    case '/':
      return div(sub(da, mul(node, db)), b);
    case '%':
      return sub(da, mul(binary('//', a, b), db));
    case '**': {
      // The guards give the limits at a = 0, where the formulas are 0 times infinity.
      const byBase = where(b, mul(b, binary('**', a, sub(b, constant(1)))), constant(0));
      const byExponent = mul(node, unary('log', where(a, a, constant(1))));
      return add(equals(da, 0) ? da : mul(byBase, da), equals(db, 0) ? db : mul(byExponent, db));
    }
    case 'minimum':
      return where(binary('<=', a, b), da, db);
    case 'maximum':
      return where(binary('<=', b, a), da, db);
    case 'arctan2':
      return div(sub(mul(b, da), mul(a, db)), add(pow(a, 2), pow(b, 2)));
    case 'where':
      return where(a, db, dc);
    default:
      return constant(0);
  }
}

/** f'(a), given `value` = f(a). */
function slopeOf(op: Exclude<UnaryOp, 'negative'>, a: Node, value: Node): Node {
  const one = constant(1);
  switch (op) {
    case 'sign':
    case 'floor':
    case 'ceil':
      return constant(0);
    case 'abs':
      return unary('sign', a);
    case 'sqrt':
      return div(constant(0.5), value);
    case 'cbrt':
      return div(constant(1 / 3), pow(value, 2));
    case 'exp':
    case 'expm1':
      return unary('exp', a);
    case 'log':
      return div(one, a);
    case 'log2':
      return div(constant(Math.LOG2E), a);
    case 'log10':
      return div(constant(Math.LOG10E), a);
    case 'log1p':
      return div(one, add(one, a));
    case 'sin':
      return unary('cos', a);
    case 'cos':
      return neg(unary('sin', a));
    case 'tan':
      return add(one, pow(value, 2));
    case 'arcsin':
      return pow(sub(one, pow(a, 2)), -0.5);
    case 'arccos':
      return neg(pow(sub(one, pow(a, 2)), -0.5));
    case 'arctan':
      return div(one, add(one, pow(a, 2)));
    case 'sinh':
      return unary('cosh', a);
    case 'cosh':
      return unary('sinh', a);
    case 'tanh':
      return pow(unary('cosh', a), -2);
    case 'arcsinh':
      return pow(add(pow(a, 2), one), -0.5);
    case 'arccosh':
      return pow(sub(pow(a, 2), one), -0.5);
    case 'arctanh':
      return div(one, sub(one, pow(a, 2)));
  }
}
