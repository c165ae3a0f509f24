import { InputError } from '@mor/core';
import { add, binary, constant, div, mul, type Node, pow, product, sub, sum, unary, where } from '../symbolic/node.js';
import { type BinaryOp, UNARY, type UnaryOp } from '../symbolic/operations.js';
import {
  checkSize,
  describeShape,
  elementwise,
  matmul,
  reduce,
  scalar,
  stack,
  type Tensor,
  transpose,
} from '../symbolic/tensor.js';

/** A function that expressions can call. */
export interface Builtin {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly takesAxis?: boolean;
  apply(args: readonly Tensor[], axis: number | undefined): Tensor;
}

/** The named numbers. */
export const CONSTANTS: Readonly<Record<string, number>> = {
  pi: Math.PI,
  π: Math.PI,
  e: Math.E,
  inf: Infinity,
  True: 1,
  False: 0,
};

/** 1 where a value is zero, else 0. */
export const not = (a: Node): Node => binary('==', a, constant(0));

const truth = (a: Node): Node => (a.isTruth ? a : binary('!=', a, constant(0)));
const least = (entries: readonly Node[]): Node => entries.reduce((a, b) => binary('minimum', a, b));
const greatest = (entries: readonly Node[]): Node => entries.reduce((a, b) => binary('maximum', a, b));
const norm = (entries: readonly Node[]): Node =>
  entries.length === 1 ? unary('abs', entries[0]) : unary('sqrt', sum(entries.map((a) => pow(a, 2))));

/** The value of an expression that must be a fixed whole number. */
export function wholeNumber({ shape, items: [node] }: Tensor, what: string): number {
  if (shape.length === 0 && node.op === 'constant' && Number.isInteger(node.value)) return node.value;
  throw new InputError(`${what} must be a fixed whole number.`);
}

function entrywise(count: number, operation: (...entries: Node[]) => Node): Builtin {
  return { arity: [count, count], apply: (args) => elementwise(args, operation) };
}

function reduction(combine: (entries: readonly Node[]) => Node): Builtin {
  return { arity: [1, 1], takesAxis: true, apply: ([a], axis) => reduce(a, combine, axis) };
}

/** NumPy's reduction for one argument, Python's choice among several. */
function extremum(pick: (entries: readonly Node[]) => Node): Builtin {
  return {
    arity: [1, Infinity],
    takesAxis: true,
    apply(args, axis) {
      if (args.length === 1) return reduce(args[0], pick, axis);
      // With a vector, NumPy would read the second argument as an axis.
      if (axis === undefined && args.every(({ shape }) => shape.length === 0)) return reduce(stack(args), pick);
      throw new InputError('Give one vector or several numbers. To compare entry by entry, use minimum or maximum.');
    },
  };
}

function ofTensors(count: number, operation: (...args: Tensor[]) => Tensor): Builtin {
  return { arity: [count, count], apply: (args) => operation(...args) };
}

function square(length: number, diagonal: (i: number) => Node): Tensor {
  if (length < 1) throw new InputError('A matrix needs at least one row.');
  checkSize(length ** 2);
  const entry = (n: number): Node => (n % (length + 1) === 0 ? diagonal(n / (length + 1)) : constant(0));
  return { shape: [length, length], items: Array.from({ length: length ** 2 }, (_, n) => entry(n)) };
}

function diagonalOf({ shape, items }: Tensor): Node[] {
  if (shape.length !== 2) throw new InputError(`Expected a matrix, but got ${describeShape(shape)}.`);
  return Array.from({ length: Math.min(...shape) }, (_, i) => items[i * (shape[1] + 1)]);
}

function cross(a: Tensor, b: Tensor): Tensor {
  const shapes = `${a.shape.join()} ${b.shape.join()}`;
  const minor = (i: number, j: number): Tensor => scalar(sub(mul(a.items[i], b.items[j]), mul(a.items[j], b.items[i])));
  if (shapes === '2 2') return minor(0, 1);
  if (shapes === '3 3') return stack([minor(1, 2), minor(2, 0), minor(0, 1)]);
  throw new InputError('A cross product takes two vectors of length 2 or two of length 3.');
}

function outer(a: Tensor, b: Tensor): Tensor {
  return matmul({ shape: [a.items.length, 1], items: a.items }, { shape: [1, b.items.length], items: b.items });
}

/** Rounds halves to the even neighbour. */
function round(a: Node): Node {
  const below = unary('floor', a);
  const rest = sub(a, below);
  const half = constant(0.5);
  return add(below, where(binary('==', rest, half), binary('%', below, constant(2)), binary('<', half, rest)));
}

function makeBuiltins(): Map<string, Builtin> {
  const one = (op: UnaryOp): Builtin => entrywise(1, (a) => unary(op, a));
  const two = (op: BinaryOp): Builtin => entrywise(2, (a, b) => binary(op, a, b));
  const times = (factor: number): Builtin => entrywise(1, (a) => mul(a, constant(factor)));
  // Names that share an entry are separated by spaces.
  const table: Record<string, Builtin> = {
    ...Object.fromEntries((Object.keys(UNARY) as UnaryOp[]).map((op) => [op, one(op)])),
    ...Object.fromEntries(
      (['sin', 'cos', 'tan', 'sinh', 'cosh', 'tanh'] as const).map((f) => [`a${f}`, one(`arc${f}`)]),
    ),
    'absolute fabs': one('abs'),
    'power pow': two('**'),
    'mod remainder': two('%'),
    floor_divide: two('//'),
    minimum: two('minimum'),
    maximum: two('maximum'),
    'arctan2 atan2': two('arctan2'),
    'radians deg2rad': times(Math.PI / 180),
    'degrees rad2deg': times(180 / Math.PI),
    square: entrywise(1, (a) => pow(a, 2)),
    exp2: entrywise(1, (a) => binary('**', constant(2), a)),
    'round rint': entrywise(1, round),
    trunc: entrywise(1, (a) => mul(unary('sign', a), unary('floor', unary('abs', a)))),
    hypot: entrywise(2, (a, b) => norm([a, b])),
    heaviside: entrywise(2, (a, atZero) => where(a, binary('<', constant(0), a), atZero)),
    clip: entrywise(3, (a, low, high) => least([greatest([a, low]), high])),
    where: entrywise(3, where),
    logical_and: entrywise(2, (a, b) => mul(truth(a), truth(b))),
    logical_or: entrywise(2, (a, b) => where(a, constant(1), truth(b))),
    logical_not: entrywise(1, not),
    'min amin': extremum(least),
    'max amax': extremum(greatest),
    sum: reduction(sum),
    prod: reduction(product),
    mean: reduction((entries) => div(sum(entries), constant(entries.length))),
    'norm linalg.norm': reduction(norm),
    all: reduction((entries) => product(entries.map(truth))),
    any: reduction((entries) => not(product(entries.map(not)))),
    'array asarray': ofTensors(1, (a) => a),
    dot: ofTensors(2, (a, b) => (a.shape.length * b.shape.length === 0 ? elementwise([a, b], mul) : matmul(a, b))),
    matmul: ofTensors(2, matmul),
    outer: ofTensors(2, outer),
    cross: ofTensors(2, cross),
    transpose: ofTensors(1, transpose),
    trace: ofTensors(1, (a) => scalar(sum(diagonalOf(a)))),
    diag: ofTensors(1, (a) =>
      a.shape.length < 2 ? square(a.items.length, (i) => a.items[i]) : stack(diagonalOf(a).map(scalar)),
    ),
    'eye identity': ofTensors(1, (n) => square(wholeNumber(n, 'The size'), () => constant(1))),
    angle: ofTensors(1, ({ shape, items }) => {
      if (shape.join() !== '2') throw new InputError(`Expected a vector of length 2, but got ${describeShape(shape)}.`);
      return scalar(binary('%', binary('arctan2', items[1], items[0]), constant(2 * Math.PI)));
    }),
  };
  return new Map(Object.entries(table).flatMap(([names, builtin]) => names.split(' ').map((name) => [name, builtin])));
}

let table: ReadonlyMap<string, Builtin> | undefined;

/** The functions of the language, by name. */
export function builtins(): ReadonlyMap<string, Builtin> {
  return (table ??= makeBuiltins());
}
