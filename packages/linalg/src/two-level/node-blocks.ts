import type { Arena, Layout } from '../kernels/arena.js';
import type { BlockMatrix } from '../kernels/exports.js';
import { perPattern } from '../sparse/per-pattern.js';
import type { CsrMatrix } from '../sparse/csr.js';
import { localOrder } from '../sparse/local-order.js';

/** The vectors that share each pass over a matrix. Entry i of vector k is at `LANES * i + k`. */
export const LANES = 4;
/** In place of an address: a vector of zeros. */
export const ZERO = -1;
/** An entry takes as long as this many operations of a dense product. */
const FLOPS_PER_ENTRY = 10;

/** For each node, the nodes in whose columns its rows have entries. */
interface BlockPattern {
  readonly pointers: Int32Array;
  readonly neighbours: Int32Array;
}

/** Where each row and column of a matrix is put, if not in its own place. The unknowns of a node stay together. */
export interface Placing {
  readonly rowPlaces?: Int32Array | undefined;
  readonly columnPlaces?: Int32Array | undefined;
}

/** For each unknown of a square matrix, a place at which its products are kind to the cache. */
export function localPlaces(A: CsrMatrix, size: number): Int32Array {
  const { pointers, neighbours } = PATTERNS[size - 1](A);
  const places = new Int32Array(A.rows);
  localOrder(pointers, neighbours).forEach((node, k) => {
    for (let i = 0; i < size; i++) places[node * size + i] = k * size + i;
  });
  return places;
}

/** The factors in y = `ofX` x + `ofY` y + `ofResidual` (b − A x). */
export type Relaxation = readonly [ofX: number, ofY: number, ofResidual: number];

/** A sparse matrix in the arena, as dense blocks that join the `size` unknowns of one node to those of another. */
export class NodeBlocks {
  readonly #pattern: BlockPattern;
  readonly #placing: Placing;
  readonly #single: BlockMatrix;
  readonly #double: BlockMatrix | undefined;

  /** Takes room in a layout for the entries in single precision, and with `exact` also in double. */
  constructor(
    layout: Layout,
    private readonly matrix: CsrMatrix,
    private readonly size: number,
    { exact = false, ...placing }: Placing & { exact?: boolean } = {},
  ) {
    this.#placing = placing;
    const { pointers, neighbours } = (this.#pattern = PATTERNS[size - 1](matrix));
    const entries = neighbours.length * size * size;
    const head = [
      pointers.length - 1,
      size,
      layout.integers(pointers.length),
      layout.integers(neighbours.length),
    ] as const;
    this.#single = [...head, layout.integers(entries)];
    this.#double = exact ? [...head, layout.doubles(entries)] : undefined;
  }

  /** Copies the matrix into the arena. In single precision, its rows and columns are multiplied by the scales. */
  load({ i32, f64 }: Arena, rowScales: Float64Array, columnScales: Float64Array): void {
    const { size, matrix } = this;
    const { pointers, neighbours } = this.#pattern;
    const entries = neighbours.length * size * size;
    const { rowPlaces, columnPlaces } = this.#placing;
    const nodes = pointers.length - 1;
    const placeOf = (node: number): number => (rowPlaces ? rowPlaces[node * size] / size : node);
    const nodePlaces = new Int32Array(matrix.cols / size).map((_, k) =>
      columnPlaces ? columnPlaces[k * size] / size : k,
    );
    const placedPointers = new Int32Array(i32.buffer, this.#single[2], nodes + 1);
    const placedNeighbours = new Int32Array(i32.buffer, this.#single[3], neighbours.length);
    placedPointers[0] = 0;
    for (let node = 0; node < nodes; node++) placedPointers[placeOf(node) + 1] = pointers[node + 1] - pointers[node];
    for (let k = 0; k < nodes; k++) placedPointers[k + 1] += placedPointers[k];
    const single = new Float32Array(f64.buffer, this.#single[4], entries);
    const double = this.#double && new Float64Array(f64.buffer, this.#double[4], entries);
    const offsets = new Int32Array(matrix.cols);
    for (let node = 0; node < nodes; node++) {
      const shift = placedPointers[placeOf(node)] - pointers[node];
      const start = (pointers[node] + shift) * size * size;
      const end = (pointers[node + 1] + shift) * size * size;
      for (let k = pointers[node]; k < pointers[node + 1]; k++) placedNeighbours[k + shift] = nodePlaces[neighbours[k]];
      const isFull = matrix.rowPointers[(node + 1) * size] - matrix.rowPointers[node * size] === end - start;
      if (isFull && size === 3) {
        copyFullNode(matrix, 3 * node, start, rowScales, columnScales, single, double);
        continue;
      }
      // Fixed unknowns leave gaps in their blocks.
      if (!isFull) {
        single.fill(0, start, end);
        double?.fill(0, start, end);
      }
      for (let k = pointers[node]; k < pointers[node + 1]; k++) {
        for (let j = 0; j < size; j++) offsets[neighbours[k] * size + j] = (k + shift) * size * size + j;
      }
      for (let i = 0, row = node * size; i < size; i++, row++) {
        copyRow(matrix, row, offsets, i * size, rowScales[row], columnScales, single, double);
      }
    }
  }

  /** y = A x in double precision, for the vectors at these addresses. */
  multiply(arena: Arena, x: number, y: number): void {
    const A = this.#double!;
    arena.run('multiplyBlocks', arena.kernels.countNodeTasks(A[0]), FLOPS_PER_ENTRY * this.matrix.nnz, [...A, x, y]);
  }

  /** Updates y in single precision, with the scaled matrix. */
  relax(arena: Arena, x: number, b: number, y: number, factors: Relaxation): void {
    const A = this.#single;
    const tasks = arena.kernels.countNodeTasks(A[0]);
    arena.run('relaxBlocks', tasks, FLOPS_PER_ENTRY * this.matrix.nnz, [...A, x, b, y, ...factors]);
  }
}

function copyRow(
  { rowPointers, columns, values }: CsrMatrix,
  row: number,
  offsets: Int32Array,
  shift: number,
  rowScale: number,
  columnScales: Float64Array,
  single: Float32Array,
  double: Float64Array | undefined,
): void {
  for (let p = rowPointers[row], end = rowPointers[row + 1]; p < end; p++) {
    const at = offsets[columns[p]] + shift;
    single[at] = rowScale * values[p] * columnScales[columns[p]];
    if (double) double[at] = values[p];
  }
}

/** `copyRow` for the three rows of a node whose blocks have no gaps, and so come in the order of its columns. */
// prettier-ignore
function copyFullNode(
  { rowPointers, columns, values }: CsrMatrix, row: number, start: number,
  rowScales: Float64Array, columnScales: Float64Array, single: Float32Array, double: Float64Array | undefined,
): void {
  for (let i = 0; i < 3; i++) {
    const scale = rowScales[row + i];
    for (let p = rowPointers[row + i], end = rowPointers[row + i + 1], at = start + 3 * i; p < end; p += 3, at += 9) {
      const column = columns[p], x = values[p], y = values[p + 1], z = values[p + 2];
      single[at] = scale * x * columnScales[column];
      single[at + 1] = scale * y * columnScales[column + 1];
      single[at + 2] = scale * z * columnScales[column + 2];
      if (double) { double[at] = x; double[at + 1] = y; double[at + 2] = z; }
    }
  }
}

const PATTERNS = [1, 2, 3].map((size) => perPattern((A) => blockPattern(A, size)));

function blockPattern({ rows, cols, rowPointers, columns }: CsrMatrix, size: number): BlockPattern {
  if (size === 1) return { pointers: rowPointers, neighbours: columns };
  const nodeOf = new Int32Array(cols).map((_, column) => column / size);
  const pointers = new Int32Array(rows / size + 1);
  // Pages that are never touched cost nothing.
  const neighbours = new Int32Array(columns.length);
  const seenBy = new Int32Array(cols / size).fill(-1);
  let count = 0;
  for (let node = 0; node * size < rows; node++) {
    for (let p = rowPointers[node * size], end = rowPointers[(node + 1) * size]; p < end; p++) {
      const other = nodeOf[columns[p]];
      if (seenBy[other] === node) continue;
      seenBy[other] = node;
      neighbours[count++] = other;
    }
    pointers[node + 1] = count;
  }
  return { pointers, neighbours: neighbours.slice(0, count) };
}
