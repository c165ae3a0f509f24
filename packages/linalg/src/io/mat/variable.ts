import { InputError } from '@mor/core';
import { type Matrix, matrix, rowMajor } from '../../matrix.js';
import type { MatrixData } from '../types.js';

/** A variable of a MAT file: a matrix that is decoded on demand, or what it is instead, such as "a structure". */
export interface Variable {
  readonly name: string;
  readonly content: (() => MatrixData) | string;
}

/** The matrix whose columns follow one another in `values`. */
export function fromColumns(rows: number, cols: number, values: Float64Array): Matrix {
  if (values.length === 0) return matrix(rows, cols);
  return matrix(rows, cols, rowMajor(matrix(cols, rows, values).transpose(1, 0)));
}

/** The name in a field that may be padded with zeros. */
export function decodeName(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length));
}

/** The error for a file that breaks the format. */
export function damaged(fault: string, file: string | undefined): InputError {
  return new InputError(`this MAT file is damaged: ${fault}. Copy or save it again.`, { file });
}
