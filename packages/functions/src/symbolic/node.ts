import { BINARY, type BinaryOp, isComparison, isUnary, UNARY, type UnaryOp } from './operations.js';

/** One scalar operation. Nodes are immutable and may be shared, so an expression is a graph without cycles. */
export interface Node {
  readonly op: 'constant' | 'coordinate' | 'parameter' | 'where' | UnaryOp | BinaryOp;
  readonly args: readonly Node[];
  /** A constant's value, a coordinate's axis, or the index of a parameter's entry. */
  readonly value: number;
  /** A parameter's name. */
  readonly name: string;
  /** Whether the value depends on the point. */
  readonly varies: boolean;
  /** Whether the value is always 1 or 0. */
  readonly isTruth: boolean;
  /** The count of nodes if none were shared. */
  readonly size: number;
}

function make(op: Node['op'], args: readonly Node[], value = 0, name = ''): Node {
  let varies = op === 'coordinate';
  let size = 1;
  for (const arg of args) {
    varies ||= arg.varies;
    size += arg.size;
  }
  const isTruth =
    op === 'constant'
      ? value === 0 || value === 1
      : isComparison(op) || ((op === 'where' || op === '*') && args.at(-1)!.isTruth && args.at(-2)!.isTruth);
  return { op, args, value, name, varies, isTruth, size };
}

/** A number. */
export const constant = (value: number): Node => make('constant', [], value);

/** One coordinate of the point. */
export const coordinate = (axis: number): Node => make('coordinate', [], axis);

/** One entry of a parameter. */
export const parameter = (name: string, index: number): Node => make('parameter', [], index, name);

/** Whether a node is the given number. */
export const equals = (node: Node, value: number): boolean => node.op === 'constant' && node.value === value;

/** Applies an operation, folding constants. */
export function unary(op: UnaryOp, a: Node): Node {
  if (a.op === 'constant') return constant(UNARY[op](a.value));
  if (op === 'negative' && a.op === 'negative') return a.args[0];
  return make(op, [a]);
}

/** Applies an operation, folding constants and dropping zeros and ones. */
export function binary(op: BinaryOp, a: Node, b: Node): Node {
  if (a.op === 'constant' && b.op === 'constant') return constant(BINARY[op](a.value, b.value));
  if ((op === '+' || op === '-') && equals(b, 0)) return a;
  if ((op === '+' || op === '-') && equals(a, 0)) return op === '+' ? b : unary('negative', b);
  if ((op === '*' || op === '/' || op === '**') && equals(b, 1)) return a;
  if ((op === '*' || op === '/') && equals(a, 0)) return a;
  if (op === '*' && (equals(a, 1) || equals(b, 0))) return b;
  if (op === '**' && equals(b, 0)) return constant(1);
  return make(op, [a, b]);
}

/** `a` where the condition is not zero, else `b`. The other value may be undefined there. */
export function where(condition: Node, a: Node, b: Node): Node {
  if (condition.op === 'constant') return condition.value !== 0 ? a : b;
  if (a === b || (a.op === 'constant' && equals(b, a.value))) return a;
  if (condition.isTruth && equals(a, 1) && equals(b, 0)) return condition;
  return make('where', [condition, a, b]);
}

/** a + b */
export const add = (a: Node, b: Node): Node => binary('+', a, b);
/** a - b */
export const sub = (a: Node, b: Node): Node => binary('-', a, b);
/** a * b */
export const mul = (a: Node, b: Node): Node => binary('*', a, b);
/** a / b */
export const div = (a: Node, b: Node): Node => binary('/', a, b);
/** a ** exponent */
export const pow = (a: Node, exponent: number): Node => binary('**', a, constant(exponent));
/** -a */
export const neg = (a: Node): Node => unary('negative', a);
/** The sum of any number of nodes. */
export const sum = (nodes: readonly Node[]): Node => nodes.reduce(add, constant(0));
/** The product of any number of nodes. */
export const product = (nodes: readonly Node[]): Node => nodes.reduce(mul, constant(1));

/** The same operation on other arguments. */
export function withArgs(node: Node, args: readonly Node[]): Node {
  const { op } = node;
  if (op === 'constant' || op === 'coordinate' || op === 'parameter') return node;
  if (args.every((arg, i) => arg === node.args[i])) return node;
  if (op === 'where') return where(args[0], args[1], args[2]);
  return isUnary(op) ? unary(op, args[0]) : binary(op, args[0], args[1]);
}
