import { InputError } from '@mor/core';
import type { Parameters } from '../parameters/parameters.js';
import { entryName } from '../parameters/values.js';
import { fold } from '../symbolic/graph.js';
import type { Node } from '../symbolic/node.js';
import { isComparison } from '../symbolic/operations.js';
import { sizeOf, type Tensor } from '../symbolic/tensor.js';
import { INFIX, LEVEL } from './operators.js';
import { isName, MAX_LENGTH, MAX_NESTING } from './tokens.js';

interface Printed {
  readonly text: string;
  readonly level: number;
  /** The nesting that the parser will count. */
  readonly depth: number;
  /** The arguments of a `min` or `max`. */
  readonly list?: string;
}

type Dialect = (node: Node, args: Printed[]) => Printed | undefined;

/** Text that parses back to the same operations, or undefined if the language cannot hold it. */
export function toText(tensor: Tensor, parameters: Parameters): string | undefined {
  if (!parameters.names.every(isName)) return undefined;
  return print(tensor, parameters, () => undefined);
}

/** Text for FEniCS's Unified Form Language, with `x` the spatial coordinate and each parameter a constant. */
export function toUfl(tensor: Tensor, parameters: Parameters): string {
  const text = print(tensor, parameters, ufl);
  if (text === undefined) throw new InputError('This function is too large to write as UFL text.');
  return tensor.shape.length === 0 ? text : `as_${['vector', 'matrix'][tensor.shape.length - 1] ?? 'tensor'}(${text})`;
}

function print({ shape, items }: Tensor, parameters: Parameters, dialect: Dialect): string | undefined {
  const printed = fold<Printed | undefined>(items, (node, inputs) => {
    const args = inputs.filter((input) => input !== undefined);
    if (args.length < inputs.length) return undefined;
    const result = dialect(node, args) ?? python(node, args, parameters);
    return result.text.length > MAX_LENGTH || result.depth + shape.length > MAX_NESTING ? undefined : result;
  });
  if (printed.reduce((length, item) => length + (item?.text.length ?? Infinity), 0) > MAX_LENGTH) return undefined;
  const nest = (axis: number, start: number): string => {
    if (axis === shape.length) return printed[start]!.text;
    const stride = sizeOf(shape.slice(axis + 1));
    return `[${Array.from({ length: shape[axis] }, (_, i) => nest(axis + 1, start + i * stride)).join(', ')}]`;
  };
  return nest(0, 0);
}

function atom(text: string, depth = 1): Printed {
  return { text, level: LEVEL.atom, depth };
}

/** Adds brackets unless the operand binds at least as tightly as `level`. */
function operand(value: Printed, level: number): Printed {
  return value.level >= level ? value : atom(`(${value.text})`, value.depth + 1);
}

function call(name: string, ...args: Printed[]): Printed {
  const list = args.map((arg) => arg.text).reduce((text, next) => `${text}, ${next}`);
  return atom(`${name}(${list})`, 1 + Math.max(...args.map((arg) => arg.depth)));
}

function infix(op: string, a: Printed, b: Printed): Printed {
  const level = INFIX[op]!;
  const left = operand(a, level === LEVEL.power || level === LEVEL.comparison ? level + 1 : level);
  const right = operand(b, level === LEVEL.power ? LEVEL.sign : level + 1);
  const text = left.text + (op === '**' ? op : ` ${op} `) + right.text;
  return { text, level, depth: Math.max(left.depth, right.depth + 1) };
}

function number(value: number): Printed {
  if (Number.isNaN(value)) return atom('(0 / 0)', 3);
  const digits = Number.isFinite(value) ? String(Math.abs(value)) : '1e999';
  return value < 0 || Object.is(value, -0) ? { text: `-${digits}`, level: LEVEL.sign, depth: 2 } : atom(digits);
}

function python(node: Node, args: Printed[], { sizes }: Parameters): Printed {
  switch (node.op) {
    case 'constant':
      return number(node.value);
    case 'coordinate':
      return atom(`x[${node.value}]`, 2);
    case 'parameter':
      return atom(entryName(node.name, node.value, sizes[node.name]), 2);
    case 'negative': {
      const { text, depth } = operand(args[0], LEVEL.sign);
      return { text: `-${text}`, level: LEVEL.sign, depth: depth + 1 };
    }
    case 'where': {
      const [condition, then, otherwise] = [operand(args[0], LEVEL.or), operand(args[1], LEVEL.or), args[2]];
      const depth = Math.max(condition.depth, then.depth, otherwise.depth);
      return { text: `${then.text} if ${condition.text} else ${otherwise.text}`, level: LEVEL.choice, depth };
    }
    case 'minimum':
    case 'maximum': {
      // The minimum of a long vector is a long chain, which must print flat to parse back.
      const [first, last] = args;
      const extended = node.args[0].op === node.op ? first.list : undefined;
      const list = `${extended ?? first.text}, ${last.text}`;
      const depth = Math.max(first.depth + (extended ? 0 : 1), last.depth + 1);
      return { ...atom(`${node.op.slice(0, 3)}(${list})`, depth), list };
    }
    default:
      return INFIX[node.op] === undefined ? call(node.op, ...args) : infix(node.op, args[0], args[1]);
  }
}

const UFL_NAMES: Readonly<Record<string, string | undefined>> = {
  log: 'ln',
  arcsin: 'asin',
  arccos: 'acos',
  arctan: 'atan',
  arctan2: 'atan2',
  minimum: 'min_value',
  maximum: 'max_value',
  '<': 'lt',
  '<=': 'le',
  '==': 'eq',
  '!=': 'ne',
};

function ufl({ op }: Node, args: Printed[]): Printed | undefined {
  const [a, b, c] = args;
  const [zero, one] = [number(0), number(1)];
  const name = UFL_NAMES[op];
  if (name) return isComparison(op) ? call('conditional', call(name, a, b), one, zero) : call(name, ...args);
  const inverseHyperbolic = (value: Printed, sign: string): Printed =>
    call('ln', infix('+', value, call('sqrt', infix(sign, infix('**', value, number(2)), one))));
  switch (op) {
    case 'where':
      return call('conditional', call('ne', a, zero), b, c);
    case 'log2':
    case 'log10':
      return infix('/', call('ln', a), call('ln', number(Number(op.slice(3)))));
    case 'log1p':
      return call('ln', infix('+', one, a));
    case 'expm1':
      return infix('-', call('exp', a), one);
    case 'cbrt':
      return infix('*', call('sign', a), infix('**', call('abs', a), number(1 / 3)));
    case 'arcsinh':
      return inverseHyperbolic(a, '+');
    case 'arccosh':
      return inverseHyperbolic(a, '-');
    case 'arctanh':
      return infix('/', call('ln', infix('/', infix('+', one, a), infix('-', one, a))), number(2));
    case 'floor':
    case 'ceil':
    case '%':
    case '//':
      throw new InputError(`UFL has nothing like "${op}". Write the function with comparisons instead.`);
    default:
      return undefined;
  }
}
