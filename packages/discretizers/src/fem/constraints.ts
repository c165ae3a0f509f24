import { checkOptions, InputError } from '@mor/core';
import { type FunctionSpace, indicesOf } from './function-space.js';

/** Which entries of an assembled matrix to keep. */
export interface Selection {
  /** 1 for each row that is left out. */
  readonly skipRows?: Uint8Array | undefined;
  /** 1 for each column that is left out. */
  readonly skipColumns?: Uint8Array | undefined;
  /** The diagonal entry of each unknown whose row or column is left out. */
  readonly diagonal?: number | undefined;
}

/** What becomes of the Dirichlet unknowns in a matrix. */
export interface Clearing {
  readonly rows?: boolean | undefined;
  readonly columns?: boolean | undefined;
  /** Their diagonal entry, where rows or columns are cleared. */
  readonly diagonal?: number | undefined;
}

/** The unknowns whose values are given. */
export class Constraints {
  /** The Dirichlet unknowns, ascending. */
  readonly dofs: Int32Array;
  /** 1 for a Dirichlet unknown, 0 for a free one. */
  readonly fixed: Uint8Array;
  #coupling: Selection | undefined;
  readonly #selections = new Map<string, Selection>();

  constructor(
    readonly space: FunctionSpace,
    dofs: Iterable<number>,
  ) {
    this.fixed = new Uint8Array(space.size);
    for (const dof of dofs) {
      if (this.fixed[dof] === undefined) {
        throw new InputError(`There is no unknown ${dof} to constrain: they go from 0 to ${space.size - 1}.`);
      }
      this.fixed[dof] = 1;
    }
    this.dofs = indicesOf(this.fixed);
  }

  /** Selects the Dirichlet columns, which carry given values into the other equations. */
  get coupling(): Selection {
    if (this.#coupling) return this.#coupling;
    const { size, components, graph } = this.space;
    const [skipRows, skipColumns] = [new Uint8Array(size).fill(1), new Uint8Array(size).fill(1)];
    for (const dof of this.dofs) {
      skipColumns[dof] = 0;
      // Only the rows of neighbours have entries in these columns.
      const node = Math.floor(dof / components);
      for (let k = graph.pointers[node]; k < graph.pointers[node + 1]; k++) {
        for (let i = 0; i < components; i++) skipRows[graph.entries[k] * components + i] = 0;
      }
    }
    return (this.#coupling = { skipRows, skipColumns });
  }

  /** Selects a matrix with Dirichlet rows and columns cleared. By default both are, and the diagonal becomes 1. */
  clearing(options: Clearing = {}): Selection {
    checkOptions('clearing', options, ['rows', 'columns', 'diagonal']);
    const { rows = true, columns = true, diagonal = 1 } = options;
    // Equal selections are one object, so that their matrices share a pattern.
    const key = [rows, columns, diagonal].join();
    const selection = this.#selections.get(key) ?? {
      skipRows: rows ? this.fixed : undefined,
      skipColumns: columns ? this.fixed : undefined,
      diagonal,
    };
    this.#selections.set(key, selection);
    return selection;
  }

  /** Sets the Dirichlet entries of a vector to zero, in place. */
  clear(vector: Float64Array): Float64Array {
    for (const dof of this.dofs) vector[dof] = 0;
    return vector;
  }
}
