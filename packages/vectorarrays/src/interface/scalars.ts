import { type Complex, InputError } from '@mor/core';
import { matrix, type Matrix, rowMajor } from '@mor/linalg';

/** One factor for all vectors, or one for each; real or complex. */
export type Factors = number | ArrayLike<number> | Complex | Complex<ArrayLike<number>>;

/** The coefficients of one linear combination, or a matrix with those of one combination in each row. */
export type Coefficients = Matrix | ArrayLike<number> | Complex<Matrix> | Complex<ArrayLike<number>>;

/** Real data, with an imaginary part only where there is one. */
export interface Parts<T> {
  readonly re: T;
  readonly im?: T | undefined;
}

/** Tells complex data from real data of the same kind. */
export function partsOf<T>(value: T | Parts<T>): Parts<T> {
  return typeof value === 'object' && value !== null && 're' in value ? value : { re: value };
}

/** One factor for each of `count` vectors. An imaginary part that is zero is dropped. */
export function spreadFactors(factors: Factors, count: number): Parts<number[]> {
  const spread = (part: number | ArrayLike<number>): number[] => {
    if (typeof part === 'number') return new Array<number>(count).fill(part);
    if (part.length === count) return Array.from(part);
    throw new InputError(`Expected one factor, or one for each of the ${count} vectors, but got ${part.length}.`);
  };
  const { re, im } = partsOf<number | ArrayLike<number>>(factors);
  const imaginary = im === undefined ? undefined : spread(im);
  return { re: spread(re), im: imaginary?.some((value) => value !== 0) ? imaginary : undefined };
}

/** Coefficients as matrices of shape (combinations, count). */
export function coefficientMatrices(coefficients: Coefficients, count: number): Parts<Matrix> {
  const convert = (part: Matrix | ArrayLike<number>): Matrix => {
    if (!('shape' in part) && part.length > 0 && typeof part[0] !== 'number') {
      throw new InputError('Coefficients are a list of numbers, or a matrix. fromRows makes one from lists.');
    }
    const M = 'shape' in part ? part : matrix(1, part.length, Float64Array.from(part));
    if (M.shape.length === 2 && M.shape[1] === count) return M;
    throw new InputError(
      `A linear combination of ${count} vectors needs ${count} coefficients in each row, but the shape is (${M.shape.join(', ')}).`,
    );
  };
  const parts = partsOf<Matrix | ArrayLike<number>>(coefficients);
  const re = convert(parts.re);
  const im = parts.im && convert(parts.im);
  if (im && im.shape[0] !== re.shape[0]) {
    throw new InputError(`The real coefficients have ${re.shape[0]} rows, but the imaginary ones have ${im.shape[0]}.`);
  }
  return { re, im };
}

/** The entries of a result, in row-major order. */
export function entriesOf(data: Matrix | Float64Array): Float64Array {
  return data instanceof Float64Array ? data : rowMajor(data);
}

/** The real part of a result that must be real. */
export function realResult<T extends Matrix | Float64Array>({ re, im }: Parts<T>, method: string): T {
  if (im && entriesOf(im).some((value) => value !== 0)) {
    throw new InputError(`The result of ${method} is complex. Call ${method}Complex, which returns both parts.`);
  }
  return re;
}

/** Both parts of a matrix, with zeros for a missing one. */
export function complexMatrix({ re, im }: Parts<Matrix>): Complex<Matrix> {
  return { re, im: im ?? matrix(re.shape[0], re.shape[1]) };
}

/** Checks that `value` can count things. */
export function checkCount(value: number, what: string): void {
  if (!Number.isInteger(value) || value < 0) throw new InputError(`${what} must be 0, 1, 2, …, not ${value}.`);
}

/** Turns an index, which counts from the end if it is negative, into a position. */
export function position(index: number, length: number): number {
  if (Number.isInteger(index) && index >= -length && index < length) return index < 0 ? index + length : index;
  throw new InputError(`There is no vector ${index} in an array of length ${length}.`);
}
