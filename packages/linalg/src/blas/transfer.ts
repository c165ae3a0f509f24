// Moves blocks of matrices into the arena and out of it.
import type { Arena } from '../kernels/arena.js';
import { padded } from '../kernels/exports.js';
import type { View } from './view.js';

/** A block passes through the cache in pieces of at most this many entries. */
const PIECE = 8192;
/** The doubles of scratch space that the functions here need. */
export const TRANSFER_SIZE = 2 * PIECE;
/** From this length on, a bulk copy is quicker than a loop, despite the view it needs. */
const BULK_LENGTH = 64;

/** Writes `M` as strips that are `stripStride` bytes apart. */
export function packStrips(arena: Arena, M: View, to: number, stripStride: number, scratch: number): void {
  const { rows, cols, rowStride, colStride } = M;
  const byRows = Math.abs(rowStride) >= Math.abs(colStride);
  if (rows * cols > PIECE) {
    if (cols === 1 || (byRows && rows > 4)) {
      const half = padded(rows >> 1);
      packStrips(arena, M.block(0, 0, half, cols), to, stripStride, scratch);
      packStrips(arena, M.block(half, 0, rows, cols), to + (half / 4) * stripStride, stripStride, scratch);
    } else {
      const half = cols >> 1;
      packStrips(arena, M.block(0, 0, rows, half), to, stripStride, scratch);
      packStrips(arena, M.block(0, half, rows, cols), to + 32 * half, stripStride, scratch);
    }
    return;
  }
  const span = (rows - 1) * rowStride + (cols - 1) * colStride + 1;
  if (rowStride >= 0 && colStride >= 0 && span <= 2 * rows * cols) {
    arena.f64.set(range(M.data, M.offset, span), scratch / 8);
    arena.kernels.pack(rows, cols, scratch, 8 * rowStride, 8 * colStride, to, stripStride);
  } else if (byRows) {
    loadRows(arena, M, scratch, cols);
    arena.kernels.pack(rows, cols, scratch, 8 * cols, 8, to, stripStride);
  } else {
    loadRows(arena, M.transpose(), scratch, rows);
    arena.kernels.pack(rows, cols, scratch, 8, 8 * rows, to, stripStride);
  }
}

/** Writes `M` as rows that are `leading` doubles apart. */
export function loadRows({ f64 }: Arena, M: View, to: number, leading: number): void {
  const { data, rows, cols, rowStride, colStride } = M;
  if (colStride === 1 && rowStride === cols && leading === cols)
    return f64.set(range(data, M.offset, rows * cols), to / 8);
  for (let i = 0, from = M.offset, at = to >>> 3; i < rows; i++, from += rowStride, at += leading) {
    if (colStride === 1 && cols >= BULK_LENGTH) f64.set(data.subarray(from, from + cols), at);
    else for (let j = 0; j < cols; j++) f64[at + j] = data[from + j * colStride];
  }
}

/** Fills `M` from rows that are `leading` doubles apart, and may overwrite those. */
export function storeRows({ f64, kernels }: Arena, M: View, from: number, leading: number, scratch?: number): void {
  const { data, rows, cols, rowStride, colStride } = M;
  if (colStride === 1 && rowStride === cols) {
    if (leading !== cols) kernels.copyRows(rows, cols, from, 8 * leading, from, 8 * cols);
    return data.set(range(f64, from / 8, rows * cols), M.offset);
  }
  const span = (rows - 1) * rowStride + cols;
  const close = colStride === 1 && rowStride > cols && rowStride <= 2 * cols;
  if (scratch !== undefined && close && cols < BULK_LENGTH && span <= TRANSFER_SIZE) {
    // Short rows with small gaps go in one bulk copy, which brings the gaps back as they were.
    f64.set(range(data, M.offset, span), scratch / 8);
    kernels.copyRows(rows, cols, from, 8 * leading, scratch, 8 * rowStride);
    return data.set(range(f64, scratch / 8, span), M.offset);
  }
  for (let i = 0, to = M.offset, at = from >>> 3; i < rows; i++, to += rowStride, at += leading) {
    if (colStride === 1 && cols >= BULK_LENGTH) data.set(f64.subarray(at, at + cols), to);
    else for (let j = 0; j < cols; j++) data[to + j * colStride] = f64[at + j];
  }
}

function range(data: Float64Array, start: number, length: number): Float64Array {
  return length === data.length ? data : data.subarray(start, start + length);
}
