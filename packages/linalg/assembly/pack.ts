// Conversions between plain matrices and strips.
import { COLUMN, storeFour } from './tile';

/** Copies a rows × depth matrix into strips that are `stripStride` apart. The last is filled up with zeros. */
export function pack(
  rows: i32,
  depth: i32,
  from: usize,
  rowStride: usize,
  columnStride: usize,
  to: usize,
  stripStride: usize,
): void {
  for (; rows > 0; rows -= 4, from += 4 * rowStride, to += stripStride) {
    if (rows >= 4 && rowStride == 8) packColumns(depth, from, columnStride, to);
    else if (rows >= 4 && columnStride == 8) packRows(depth, from, rowStride, to);
    else packEdge(min(rows, 4), depth, from, rowStride, columnStride, to);
  }
}

function packColumns(depth: i32, from: usize, stride: usize, to: usize): void {
  for (; depth > 0; depth--, from += stride, to += COLUMN) storeFour(to, v128.load(from), v128.load(from, 16));
}

function packRows(depth: i32, from: usize, stride: usize, to: usize): void {
  for (; depth > 1; depth -= 2, from += 16, to += 2 * COLUMN) {
    const row0 = v128.load(from);
    const row1 = v128.load(from + stride);
    const row2 = v128.load(from + 2 * stride);
    const row3 = v128.load(from + 3 * stride);
    storeFour(to, firsts(row0, row1), firsts(row2, row3));
    storeFour(to + COLUMN, seconds(row0, row1), seconds(row2, row3));
  }
  if (depth > 0) packEdge(4, 1, from, stride, 8, to);
}

function packEdge(rows: i32, depth: i32, from: usize, rowStride: usize, columnStride: usize, to: usize): void {
  for (; depth > 0; depth--, from += columnStride, to += COLUMN) {
    store<f64>(to, load<f64>(from));
    store<f64>(to, rows > 1 ? load<f64>(from + rowStride) : 0, 8);
    store<f64>(to, rows > 2 ? load<f64>(from + 2 * rowStride) : 0, 16);
    store<f64>(to, rows > 3 ? load<f64>(from + 3 * rowStride) : 0, 24);
  }
}

/** Copies the first `rows` rows of one strip to plain rows that are `stride` apart. */
export function unpack(rows: i32, depth: i32, from: usize, to: usize, stride: usize): void {
  for (; depth > 0; depth--, from += COLUMN, to += 8) {
    store<f64>(to, load<f64>(from));
    if (rows > 1) store<f64>(to + stride, load<f64>(from, 8));
    if (rows > 2) store<f64>(to + 2 * stride, load<f64>(from, 16));
    if (rows > 3) store<f64>(to + 3 * stride, load<f64>(from, 24));
  }
}

/** Copies `rows` rows of `length` doubles from one row stride to another. */
export function copyRows(rows: i32, length: i32, from: usize, fromStride: usize, to: usize, toStride: usize): void {
  const bytes = <usize>length * 8;
  for (; rows > 0; rows--, from += fromStride, to += toStride) {
    let at: usize = 0;
    for (; at + 16 <= bytes; at += 16) v128.store(to + at, v128.load(from + at));
    if (at < bytes) store<f64>(to + at, load<f64>(from + at));
  }
}

function firsts(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 0, 2);
}

function seconds(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 1, 3);
}

/** Sets `count` doubles to zero. On shared memory, JavaScript's `fill` takes four times as long. */
export function clear(to: usize, count: i32): void {
  const zero = f64x2(0, 0);
  for (; count >= 4; count -= 4, to += COLUMN) storeFour(to, zero, zero);
  for (; count > 0; count--, to += 8) store<f64>(to, 0);
}
