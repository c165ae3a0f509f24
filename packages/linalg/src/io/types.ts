import type { Matrix } from '../matrix.js';
import type { CsrMatrix } from '../sparse/csr.js';

/** A matrix as files hold it: dense or sparse, with an imaginary part of the same kind if it is complex. */
export interface MatrixData {
  readonly re: Matrix | CsrMatrix;
  readonly im?: Matrix | CsrMatrix | undefined;
  /** True where the file holds an array with one axis, which is read as a column. */
  readonly isVector?: boolean | undefined;
}

/** Readers take bytes, so they need to be told where these came from. */
export interface FileOption {
  /** Names the source in errors. */
  readonly file?: string | undefined;
}

/** For files that hold matrices by name. */
export interface KeyOption {
  /** The name of the variable in a `.mat` file, or of the array in a `.npz` file. */
  readonly key?: string | undefined;
}
