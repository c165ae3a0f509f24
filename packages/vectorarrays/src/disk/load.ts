import { InputError } from '@mor/core';
import { CsrMatrix, type Matrix } from '@mor/linalg';
import { loadMatrix } from '@mor/linalg/node';
import { type NdVectorArray, NdVectorSpace } from '../kinds/nd.js';

/** Options of `loadVectorArray`. */
export interface LoadOptions {
  /** The variable to read, in formats that hold several. */
  readonly key?: string | undefined;
  /** Take the columns as the vectors, not the rows. */
  readonly transpose?: boolean | undefined;
  /** Read a single row or a single column as one vector. */
  readonly singleVector?: boolean | undefined;
  readonly id?: string | undefined;
}

/** Reads the rows of a matrix file, in any format that `loadMatrix` knows, as an array in memory. */
export function loadVectorArray(path: string, { key, transpose, singleVector, id }: LoadOptions = {}): NdVectorArray {
  const { re, im } = loadMatrix(path, { key });
  const vectorsOf = (A: Matrix | CsrMatrix): Matrix => {
    const M = A instanceof CsrMatrix ? A.toDense() : A;
    if (singleVector && !M.shape.includes(1)) {
      throw new InputError(`expected one row or one column, but the matrix is ${M.shape.join(' × ')}.`, { file: path });
    }
    return (singleVector ? M.shape[0] !== 1 : transpose) ? M.transpose(1, 0) : M;
  };
  const real = vectorsOf(re);
  return new NdVectorSpace(real.shape[1], { id }).fromNdarray(im ? { re: real, im: vectorsOf(im) } : real, {
    copy: false,
  });
}
