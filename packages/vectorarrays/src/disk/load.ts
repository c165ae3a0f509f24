import { checkChoice, checkOptions, InputError } from '@mor/core';
import { CsrMatrix, type Matrix } from '@mor/linalg';
import { loadMatrix } from '@mor/linalg/node';
import { type NdVectorArray, NdVectorSpace } from '../kinds/nd.js';

/** Options of `loadVectorArray`. */
export interface LoadOptions {
  /** The variable to read, in formats that hold several. */
  readonly key?: string | undefined;
  /** Whether the vectors are the `'rows'`, the default, or the `'columns'`, as in the files of current pyMOR. */
  readonly layout?: 'rows' | 'columns' | undefined;
  /** True is short for `layout: 'columns'`. */
  readonly transpose?: boolean | undefined;
  /** Read a single row or a single column as one vector. */
  readonly singleVector?: boolean | undefined;
  readonly id?: string | undefined;
}

/**
 * Reads the rows or columns of a matrix file, in any format that `loadMatrix` knows, as an array in memory.
 * A NumPy array with one axis is one vector.
 */
export function loadVectorArray(path: string, options: LoadOptions = {}): NdVectorArray {
  checkOptions('loadVectorArray', options, ['key', 'layout', 'transpose', 'singleVector', 'id']);
  const { key, transpose, layout = transpose ? 'columns' : 'rows', singleVector, id } = options;
  checkChoice('The layout', layout, ['rows', 'columns']);
  if (transpose !== undefined && options.layout) throw new InputError('Give either layout or transpose, not both.');
  const { re, im, isVector } = loadMatrix(path, { key });
  const vectorsOf = (A: Matrix | CsrMatrix): Matrix => {
    const M = A instanceof CsrMatrix ? A.toDense() : A;
    if (singleVector && !M.shape.includes(1)) {
      throw new InputError(`expected one row or one column, but the matrix is ${M.shape.join(' × ')}.`, { file: path });
    }
    const inColumns = singleVector ? M.shape[0] !== 1 : isVector || layout === 'columns';
    return inColumns ? M.transpose(1, 0) : M;
  };
  const real = vectorsOf(re);
  return new NdVectorSpace(real.shape[1], { id }).fromNdarray(im ? { re: real, im: vectorsOf(im) } : real, {
    copy: false,
  });
}
