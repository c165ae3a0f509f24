import { didYouMean, InputError, type Place } from '@mor/core';
import { shapeOf } from '../dense/checks.js';
import { type Matrix, rowMajor } from '../matrix.js';
import { CsrMatrix } from '../sparse/csr.js';
import type { MatrixData } from './types.js';

/**
 * By how much the rows of a file's sparse matrices may outnumber their entries, in all.
 * Each row takes memory, though the file spends no byte on an empty one.
 */
const MAX_EMPTY_ROWS = 2 ** 25;
const MAX_INDEX = 2 ** 31 - 1;

/** The entries of a sparse matrix, with indices from 0. Repeats add up. */
export interface Triplets {
  readonly i: ArrayLike<number>;
  readonly j: ArrayLike<number>;
  readonly re: ArrayLike<number>;
  readonly im?: ArrayLike<number> | undefined;
}

/** Makes a sparse matrix from sizes and indices that a file gave, and that may be wrong. */
export type SparseBuilder = (rows: number, cols: number, entries: Triplets) => MatrixData;

/** The builder for one file. */
export function sparseBuilder(place: Place): SparseBuilder {
  let emptyRows = 0;
  return (rows, cols, { i, j, re, im }) => {
    if (!isIndex(rows, MAX_INDEX) || !isIndex(cols, MAX_INDEX)) {
      throw new InputError(`a matrix cannot be ${rows} × ${cols}. Check the size, or write the file again.`, place);
    }
    if ((emptyRows += Math.max(0, rows - re.length)) > MAX_EMPTY_ROWS) {
      const fault = `with a sparse matrix of ${rows} × ${cols}, it has more than ${MAX_EMPTY_ROWS} empty rows, the limit`;
      throw new InputError(`${fault}. Check that size.`, place);
    }
    if ([i, j, im ?? re].some(({ length }) => length !== re.length))
      throw damagedSparse('its lists differ in length', place);
    for (let k = 0; k < re.length; k++) {
      if (!isIndex(i[k], rows) || !isIndex(j[k], cols)) throw damagedSparse(`entry ${k + 1} lies outside it`, place);
    }
    return mapParts({ re, im }, (values) => CsrMatrix.fromTriplets(rows, cols, i, j, values));
  };
}

/** Turns the pointers of `lines` compressed rows or columns into the row or column of each of `count` entries. */
export function expandPointers(
  pointers: ArrayLike<number>,
  lines: number,
  count: number,
  place: Place = {},
): Int32Array {
  const valid = pointers.length === lines + 1 && pointers[0] === 0 && pointers[lines] === count;
  if (!valid) throw damagedSparse('its pointers do not match its size', place);
  const indices = new Int32Array(count);
  for (let line = 0; line < lines; line++) {
    if (!(pointers[line] <= pointers[line + 1])) throw damagedSparse('its pointers are out of order', place);
    indices.fill(line, pointers[line], pointers[line + 1]);
  }
  return indices;
}

/** Converts the real part, and the imaginary part if there is one. */
export function mapParts<From, To>(
  { re, im }: { re: From; im?: From | undefined },
  convert: (part: From) => To,
): { re: To; im?: To } {
  return im === undefined ? { re: convert(re) } : { re: convert(re), im: convert(im) };
}

/** What a writer is given: a real matrix, or both parts. */
export type Writable = Matrix | CsrMatrix | MatrixData;

/** A matrix to write, with the entries of both parts in one order: row after row. */
export interface FlatMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly parts: Float64Array[];
  /** Where the entries lie, if the matrix is sparse. */
  readonly pattern?: CsrMatrix | undefined;
}

/** Lays out a matrix, or its transpose, for writing. It stays sparse if all its parts are, unless `dense` is set. */
export function flatten(data: Writable, { transpose = false, dense = false } = {}): FlatMatrix {
  const { re, im } = 're' in data ? data : { re: data, im: undefined };
  const [rows, cols] = shapeOf(re);
  if (im && shapeOf(im).join() !== [rows, cols].join()) {
    throw new InputError(`The real part is ${rows} × ${cols}, but the imaginary part is ${shapeOf(im).join(' × ')}.`);
  }
  const parts = im ? [re, im] : [re];
  if (dense || !parts.every((part) => part instanceof CsrMatrix)) {
    const full = parts.map((part) => (part instanceof CsrMatrix ? part.toDense() : part));
    return { rows, cols, parts: full.map((part) => rowMajor(transpose ? part.transpose(1, 0) : part)) };
  }
  const aligned = (im ? onOnePattern(parts) : parts).map((part) => (transpose ? part.transpose() : part));
  return { rows, cols, parts: aligned.map((part) => part.values), pattern: aligned[0] };
}

/** The name to read among those of a file: `key`, or the only one. */
export function chooseName(names: string[], key: string | undefined, place: Place): string {
  if (key === undefined ? names.length === 1 : names.includes(key)) return key ?? names[0];
  const held = names.length > 0 ? `It holds ${names.map((name) => `"${name}"`).join(', ')}.` : 'It holds none.';
  if (key !== undefined) throw new InputError(`there is no matrix "${key}". ${held}${didYouMean(key, names)}`, place);
  if (names.length === 0)
    throw new InputError('it holds no matrix of numbers. Save the matrix as a variable of its own.', place);
  throw new InputError(`there is more than one matrix. ${held} Choose one with the key option.`, place);
}

/** Pads with stored zeros. A linear combination would not do: it spreads an infinity of one part to the other as NaN. */
function onOnePattern(parts: CsrMatrix[]): CsrMatrix[] {
  const i = parts.flatMap((part) => [...expandPointers(part.rowPointers, part.rows, part.nnz)]);
  const j = parts.flatMap((part) => [...part.columns]);
  return parts.map((part, k) => {
    const values = new Float64Array(i.length);
    values.set(part.values, k * parts[0].nnz);
    return CsrMatrix.fromTriplets(part.rows, part.cols, i, j, values);
  });
}

function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

function damagedSparse(fault: string, place: Place): InputError {
  return new InputError(`a sparse matrix is damaged: ${fault}. Copy or save the file again.`, place);
}
