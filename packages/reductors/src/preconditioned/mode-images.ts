import { type Matrix, matrix, rowMajor } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { sparseMatrix } from './preconditioner.js';

/** The images of one matrix are kept while they have fewer entries than this multiple of its own. */
const KEPT_PER_ENTRY = 1;

/** The images of growing modes under a matrix. Combining them takes a fraction of the time of a sparse product. */
export class ModeImages {
  #images: VectorArray | undefined;
  #count = 0;

  constructor(
    private readonly operator: Operator,
    private readonly modes: VectorArray,
  ) {
    this.#images = modes.space.empty();
  }

  /** The images of the modes that have come since the last call. */
  update(): VectorArray {
    const { operator, modes } = this;
    const fresh = operator.apply(modes.slice(this.#count));
    this.#count = modes.length;
    if (modes.length * modes.dim > KEPT_PER_ENTRY * (sparseMatrix(operator)?.nnz ?? 0)) this.#images = undefined;
    this.#images?.append(fresh);
    return fresh;
  }

  /** The image of the modes' combination by each row of `coefficients`. `combined` are those, if they are at hand. */
  of(coefficients: Matrix, combined?: VectorArray): VectorArray {
    const rows = matrix(coefficients.shape[0], this.#count, rowMajor(coefficients));
    return this.#images?.lincomb(rows) ?? this.operator.apply(combined ?? this.modes.lincomb(rows));
  }
}
