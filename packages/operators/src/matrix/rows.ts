import { matrix, type Matrix } from '@mor/linalg';
import { NdVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';

/** Arrays that are not in one block of memory pass through it in pieces of about this many entries. */
const PIECE_ENTRIES = 1 << 22;

/** Maps the rows of a matrix, which it only reads, to the rows of a new one. */
export type RowMap = (rows: Matrix) => Matrix;

function inPieces(U: VectorArray, range: VectorSpace, map: (piece: VectorArray) => VectorArray): VectorArray {
  if (U.length === 0) return range.empty();
  if (U.space instanceof NdVectorSpace) return map(U);
  const size = Math.ceil(PIECE_ENTRIES / Math.max(1, U.dim, range.dim));
  const result = range.empty({ reserve: U.length });
  for (let start = 0; start < U.length; start += size) {
    const image = map(U.slice(start, start + size));
    result.append(image);
    image.release();
  }
  return result;
}

/** Applies a real linear map to the vectors of `U`, which may be complex. */
export function mapParts(U: VectorArray, range: VectorSpace, map: RowMap): VectorArray {
  return inPieces(U, range, (piece) => {
    if (!piece.isComplex) return range.fromNdarray(map(piece.toNdarray({ copy: false })), { copy: false });
    const { re, im } = piece.toNdarrayComplex({ copy: false });
    return range.fromNdarray({ re: map(re), im: map(im) }, { copy: false });
  });
}

/** Applies a map of rows that hold a real part followed by an imaginary part. */
export function mapJoinedParts(U: VectorArray, range: VectorSpace, map: RowMap): VectorArray {
  return inPieces(U, range, (piece) => splitParts(map(joinParts(piece)), range));
}

/** Each vector as one real row: its real part, then its imaginary part. */
export function joinParts(U: VectorArray): Matrix {
  const { length, dim } = U;
  const { re, im } = U.toNdarrayComplex({ copy: false });
  const joined = matrix(length, 2 * dim);
  for (let k = 0; k < length; k++) {
    joined.data.set(re.data.subarray(k * dim, (k + 1) * dim), 2 * k * dim);
    joined.data.set(im.data.subarray(k * dim, (k + 1) * dim), (2 * k + 1) * dim);
  }
  return joined;
}

/** Undoes `joinParts`. */
export function splitParts(joined: Matrix, space: VectorSpace): VectorArray {
  return space.fromNdarray({ re: joined.hi(joined.shape[0], space.dim), im: joined.lo(0, space.dim) });
}

/** A `RowMap` from a function of one vector, which returns `width` entries. */
export function rowByRow(width: number, map: (row: Float64Array) => ArrayLike<number>): RowMap {
  return ({ data, shape: [count, dim] }) => {
    const result = matrix(count, width);
    for (let k = 0; k < count; k++) result.data.set(map(data.subarray(k * dim, (k + 1) * dim)), k * width);
    return result;
  };
}
