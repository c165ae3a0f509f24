import { squareSize } from '../dense/checks.js';
import { symmetricPatterns } from '../lu/symmetric-part.js';
import { compress } from '../ordering/compress.js';
import { countEntries, eliminationTree } from '../ordering/elimination-tree.js';
import type { Graph } from '../ordering/graph.js';
import { orderVertices } from '../ordering/index.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { CsrSum } from '../sparse/csr-sum.js';
import { findIndices, type Indices } from './indices.js';
import { frontFlops } from './layout.js';
import { type Schedule, schedule } from './schedule.js';
import { findSupernodes, type Supernodes } from './supernodes.js';

/** All that a sparse Cholesky factorisation can know from the pattern alone. Made by `analyzeCholesky`. */
export class CholeskyAnalysis {
  /** The number of rows. */
  readonly size: number;
  /** The entries of the triangular factor that are not zero by structure. */
  readonly nnz: number;
  /** The multiplications and additions that a factorisation takes. */
  readonly flops: number;
  /** The memory that a factor takes. */
  readonly bytes: number;
  /** @internal */
  readonly supernodes: Supernodes;
  /** @internal */
  readonly schedule: Schedule;
  readonly #pattern: Pick<CsrMatrix, 'rowPointers' | 'columns'>;
  /** The graph gives way to the indices that are found from it. */
  #structure: Graph | Indices;

  /** @internal */
  constructor(A: CsrMatrix) {
    const size = (this.size = squareSize(A, 'A Cholesky factorisation'));
    const { rowPointers: pointers, columns: neighbours } = hasSymmetricPattern(A)
      ? A
      : new CsrSum([A, A.transpose()]).combine([1, 1]);
    this.#pattern = { rowPointers: A.rowPointers, columns: A.columns };
    // With three unknowns to a node, the graph of the nodes has a ninth of the edges.
    const compressed = compress(size, pointers, neighbours);
    const graph = (this.#structure = compressed.graph);
    const tree = eliminationTree(graph, orderVertices(graph));
    this.supernodes = findSupernodes(compressed, tree);
    this.schedule = schedule(this.supernodes);
    const { pivots, border } = this.supernodes;
    this.nnz = countEntries(graph, tree);
    this.flops = pivots.reduce((sum, count, f) => sum + frontFlops(count, border[f]), 0);
    this.bytes = this.schedule.chunks.reduce((sum, chunk) => sum + 8 * chunk.size, 0);
  }

  /** @internal Found at first use: for a factor that is refused as too large, they may not fit either. */
  get indices(): Indices {
    if ('entries' in this.#structure) return this.#structure;
    return (this.#structure = findIndices(this.#pattern, this.#structure, this.supernodes, this.schedule));
  }

  /** Whether `A` has the pattern that was analysed. */
  fits(A: CsrMatrix): boolean {
    return (
      A.cols === this.size && equal(A.rowPointers, this.#pattern.rowPointers) && equal(A.columns, this.#pattern.columns)
    );
  }
}

const analyses = new WeakMap<Int32Array, CholeskyAnalysis>();

/** Orders the unknowns of a symmetric matrix and plans its factorisation. Matrices that share `columns` share the result. */
export function analyzeCholesky(A: CsrMatrix): CholeskyAnalysis {
  let analysis = analyses.get(A.columns);
  if (!analysis?.fits(A)) analyses.set(A.columns, (analysis = new CholeskyAnalysis(A)));
  return analysis;
}

function equal(a: Int32Array, b: Int32Array): boolean {
  return a === b || (a.length === b.length && a.every((value, i) => value === b[i]));
}

/** Going down the rows must meet the entries of each row in turn. */
function hasSymmetricPattern({ rows, rowPointers, columns }: CsrMatrix): boolean {
  if (symmetricPatterns.get(columns) === rowPointers) return true;
  const next = rowPointers.slice(0, rows);
  for (let i = 0; i < rows; i++) {
    for (let p = next[i], end = rowPointers[i + 1]; p < end; p++) {
      const j = columns[p];
      if (j < i || (j > i && (next[j] === rowPointers[j + 1] || columns[next[j]++] !== i))) return false;
    }
  }
  return true;
}
