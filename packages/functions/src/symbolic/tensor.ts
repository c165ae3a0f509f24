import { InputError } from '@mor/core';
import { constant, mul, type Node, sum } from './node.js';

/** A number, vector or matrix of scalar expressions. */
export interface Tensor {
  readonly shape: readonly number[];
  /** In row-major order. */
  readonly items: readonly Node[];
  /** Set on a number that may also be indexed as a vector of length 1. */
  readonly indexable?: boolean;
}

/** A number, or lists of numbers nested to any depth. */
export type Nested = number | ArrayLike<number> | readonly Nested[];

/** `start:stop:step`, as in Python. */
export type Slice = readonly (number | undefined)[];

/** The most entries in one vector or matrix. */
const MAX_ENTRIES = 250_000;

/** The tensor of one number. */
export const scalar = (node: Node): Tensor => ({ shape: [], items: [node] });

/** A vector, which is also a number if it has one entry. */
export const vector = (items: readonly Node[]): Tensor =>
  items.length === 1 ? { shape: [], items, indexable: true } : { shape: [items.length], items };

/** The count of entries in a shape. */
export const sizeOf = (shape: readonly number[]): number => shape.reduce((size, length) => size * length, 1);

/** Words for a shape. */
export function describeShape(shape: readonly number[]): string {
  if (shape.length < 2) return shape.length === 0 ? 'a number' : `a vector of length ${shape[0]}`;
  return `a ${shape.join('×')} ${shape.length === 2 ? 'matrix' : 'array'}`;
}

/** Refuses a size above the limit. */
export function checkSize(size: number): void {
  if (size > MAX_ENTRIES) throw new InputError(`This takes ${size} entries; the limit is ${MAX_ENTRIES}.`);
}

/** Joins tensors of one shape along a new first axis. */
export function stack(parts: readonly Tensor[]): Tensor {
  if (parts.length === 0) throw new InputError('A list needs at least one entry.');
  const { shape } = parts[0];
  const odd = parts.find((part) => part.shape.join() !== shape.join());
  if (odd) {
    throw new InputError(
      `The entries of a list must have one shape, but here are ${describeShape(shape)} and ${describeShape(odd.shape)}.`,
    );
  }
  checkSize(parts.length * sizeOf(shape));
  return { shape: [parts.length, ...shape], items: parts.flatMap((part) => part.items) };
}

/** The tensor of given finite numbers. */
export function fromNested(value: Nested): Tensor {
  if (typeof value === 'object' && value !== null) return stack(Array.from<Nested>(value).map(fromNested));
  if (!Number.isFinite(value)) throw new InputError(`Expected a finite number, but got ${String(value)}.`);
  return scalar(constant(value));
}

/** The shape that NumPy's broadcasting gives. */
export function broadcastShape(shapes: readonly (readonly number[])[]): number[] {
  const result = new Array<number>(shapes.reduce((rank, shape) => Math.max(rank, shape.length), 0)).fill(1);
  for (const shape of shapes) {
    shape.forEach((length, k) => {
      const axis = k + result.length - shape.length;
      if (length !== 1 && result[axis] !== 1 && length !== result[axis]) {
        throw new InputError(`Cannot combine ${shapes.map(describeShape).join(' with ')}: their lengths differ.`);
      }
      result[axis] = Math.max(result[axis], length);
    });
  }
  checkSize(sizeOf(result));
  return result;
}

/** The entry of `shape` that broadcasting puts at a flat index of `target`. */
export function broadcastIndex(shape: readonly number[], target: readonly number[], flat: number): number {
  let index = 0;
  for (let k = 1, stride = 1; k <= shape.length; k++) {
    const length = shape[shape.length - k];
    index += (flat % length) * stride;
    stride *= length;
    flat = Math.floor(flat / target[target.length - k]);
  }
  return index;
}

/** Applies a scalar operation entry by entry, with broadcasting. */
export function elementwise(operands: readonly Tensor[], operation: (...entries: Node[]) => Node): Tensor {
  const shape = broadcastShape(operands.map((operand) => operand.shape));
  const items: Node[] = [];
  for (let i = 0, size = sizeOf(shape); i < size; i++) {
    items.push(operation(...operands.map((operand) => operand.items[broadcastIndex(operand.shape, shape, i)])));
  }
  return { shape, items, indexable: shape.length === 0 && operands.some((operand) => operand.indexable) };
}

function axesOf({ shape, indexable }: Tensor): readonly number[] {
  return indexable ? [1] : shape;
}

/** Python's `a[i, j:k, ...]`. */
export function index(tensor: Tensor, subscripts: readonly (number | Slice | '...')[]): Tensor {
  const axes = axesOf(tensor);
  const given = subscripts.filter((subscript) => subscript !== '...');
  if (subscripts.length - given.length > 1) throw new InputError('An index can hold "..." only once.');
  if (given.length > axes.length) throw new InputError(`Too many indices for ${describeShape(tensor.shape)}.`);
  const gap = subscripts.includes('...') ? subscripts.indexOf('...') : given.length;
  given.splice(gap, 0, ...new Array<Slice>(axes.length - given.length).fill([]));
  const shape: number[] = [];
  let offsets = [0];
  given.forEach((subscript, axis) => {
    const length = axes[axis];
    const picked = typeof subscript === 'number' ? [position(subscript, length)] : positions(subscript, length);
    if (typeof subscript !== 'number') shape.push(picked.length);
    offsets = offsets.flatMap((offset) => picked.map((i) => offset * length + i));
  });
  return { shape, items: offsets.map((offset) => tensor.items[offset]) };
}

function position(i: number, length: number): number {
  if (i >= -length && i < length) return i < 0 ? i + length : i;
  throw new InputError(`Index ${i} is out of range: the first is 0 and the last is ${length - 1}.`);
}

function positions([start, stop, step = 1]: Slice, length: number): number[] {
  if (step === 0) throw new InputError('The step of a slice cannot be 0.');
  const [first, last] = step > 0 ? [0, length] : [length - 1, -1];
  const clamp = (i: number): number =>
    Math.min(Math.max(i < 0 ? i + length : i, Math.min(first, last)), Math.max(first, last));
  const [from, to] = [start === undefined ? first : clamp(start), stop === undefined ? last : clamp(stop)];
  const count = Math.ceil((to - from) / step);
  if (count <= 0) throw new InputError('This slice is empty.');
  return Array.from({ length: count }, (_, i) => from + i * step);
}

/** Combines all entries, or those along one axis. */
export function reduce(tensor: Tensor, combine: (entries: readonly Node[]) => Node, axis?: number): Tensor {
  if (axis === undefined || tensor.shape.length === 0) return scalar(combine(tensor.items));
  const along = position(axis, tensor.shape.length);
  const length = tensor.shape[along];
  const inner = sizeOf(tensor.shape.slice(along + 1));
  const shape = tensor.shape.toSpliced(along, 1);
  const items = Array.from({ length: sizeOf(shape) }, (_, i) =>
    combine(Array.from({ length }, (_, k) => tensor.items[(Math.floor(i / inner) * length + k) * inner + (i % inner)])),
  );
  return { shape, items };
}

/** `a @ b`, for vectors and matrices. */
export function matmul(a: Tensor, b: Tensor): Tensor {
  const [left, right] = [axesOf(a), axesOf(b)];
  const inner = right[0];
  if (left.length > 2 || right.length > 2 || right.length === 0 || left.at(-1) !== inner) {
    throw new InputError(`There is no matrix product of ${describeShape(left)} and ${describeShape(right)}.`);
  }
  const columns = right[1] ?? 1;
  const shape = [...left.slice(0, -1), ...right.slice(1)];
  checkSize(sizeOf(shape) * inner);
  const entry = (i: number, j: number): Node =>
    sum(Array.from({ length: inner }, (_, k) => mul(a.items[i * inner + k], b.items[k * columns + j])));
  return { shape, items: Array.from({ length: sizeOf(shape) }, (_, n) => entry(Math.floor(n / columns), n % columns)) };
}

/** Swaps the rows and columns of a matrix. */
export function transpose(tensor: Tensor): Tensor {
  if (tensor.shape.length < 2) return tensor;
  if (tensor.shape.length > 2) throw new InputError(`Cannot transpose ${describeShape(tensor.shape)}.`);
  const [rows, columns] = tensor.shape;
  const items = tensor.items.map((_, n) => tensor.items[(n % rows) * columns + Math.floor(n / rows)]);
  return { shape: [columns, rows], items };
}
