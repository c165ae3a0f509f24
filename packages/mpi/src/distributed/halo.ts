import { CsrMatrix, matrix, type Matrix } from '@mor/linalg';
import type { Parcels } from '../world/messages.js';
import type { Partition } from './partition.js';

/** The entries of other ranks that this rank's rows read, which are called ghosts, and how to get them. */
export class Halo {
  /** The global indices of the ghosts, ascending. */
  readonly #ghosts: Int32Array;
  /** Where the ghosts of each owner lie among all ghosts. */
  readonly #imports = new Map<number, { start: number; end: number }>();
  /** The local entries that each neighbour reads. */
  readonly #exports: Parcels<Int32Array>;
  readonly #own: Block;
  readonly #coupling: Block;

  /** Collective. `pattern` holds this rank's rows, with global columns. */
  constructor(
    readonly partition: Partition,
    pattern: CsrMatrix,
  ) {
    const { start, end, starts, world } = partition;
    const isOwn = (column: number): boolean => column >= start && column < end;
    this.#ghosts = Int32Array.from(new Set(pattern.columns.filter((column) => !isOwn(column)))).sort();
    const places = new Map<number, number>();
    this.#ghosts.forEach((ghost, k) => {
      places.set(ghost, k);
      const owner = partition.ownerOf(ghost);
      this.#imports.set(owner, { start: this.#imports.get(owner)?.start ?? k, end: k + 1 });
    });
    const wanted = [...this.#imports].map(([owner, stretch]): [number, Int32Array] => [
      owner,
      this.#ghosts.slice(stretch.start, stretch.end).map((ghost) => ghost - starts[owner]),
    ]);
    this.#exports = world.deliver(new Map(wanted));
    this.#own = blockOf(pattern, end - start, (column) => (isOwn(column) ? column - start : undefined));
    this.#coupling = blockOf(pattern, this.#ghosts.length, (column) =>
      isOwn(column) ? undefined : places.get(column),
    );
  }

  /** Rows of this pattern as two matrices: one on this rank's entries, and one on the ghosts. */
  split({ values }: CsrMatrix): { own: CsrMatrix; coupling: CsrMatrix } {
    const filled = ({ pattern, sources }: Block): CsrMatrix => {
      const picked = new Float64Array(sources.length);
      for (let p = 0; p < picked.length; p++) picked[p] = values[sources[p]];
      return pattern.withValues(picked);
    };
    return { own: filled(this.#own), coupling: filled(this.#coupling) };
  }

  /** Collective. The ghosts of each row of `X`, with one message to each neighbour. */
  ghostsOf(X: Matrix): Matrix {
    const [count, dim] = X.shape;
    const outgoing = buffers(this.#exports, (entries) => count * entries.length);
    const incoming = buffers(this.#imports, ({ start, end }) => count * (end - start));
    for (const [rank, entries] of this.#exports) {
      const data = outgoing.get(rank)!;
      for (let k = 0, p = 0; k < count; k++) for (const entry of entries) data[p++] = X.data[k * dim + entry];
    }
    this.partition.world.exchange(outgoing, incoming);
    const ghosts = matrix(count, this.#ghosts.length);
    for (const [rank, { start, end }] of this.#imports) {
      const [data, width] = [incoming.get(rank)!, end - start];
      for (let k = 0; k < count; k++)
        ghosts.data.set(data.subarray(k * width, (k + 1) * width), k * this.#ghosts.length + start);
    }
    return ghosts;
  }

  /** Collective. The transpose of `ghostsOf` for one vector: each ghost is added to `x` on the rank that owns it. */
  addToOwners(ghosts: Float64Array, x: Float64Array): void {
    const outgoing = new Map([...this.#imports].map(([rank, { start, end }]) => [rank, ghosts.subarray(start, end)]));
    const incoming = buffers(this.#exports, (entries) => entries.length);
    this.partition.world.exchange(outgoing, incoming);
    for (const [rank, entries] of this.#exports) incoming.get(rank)!.forEach((value, p) => (x[entries[p]] += value));
  }
}

/** Some columns of a pattern, and for each of their entries its place in the whole. */
interface Block {
  readonly pattern: CsrMatrix;
  readonly sources: Int32Array;
}

function blockOf(whole: CsrMatrix, cols: number, renumber: (column: number) => number | undefined): Block {
  const pointers = new Int32Array(whole.rows + 1);
  const [columns, sources] = [new Int32Array(whole.nnz), new Int32Array(whole.nnz)];
  let count = 0;
  for (let i = 0; i < whole.rows; i++) {
    for (let p = whole.rowPointers[i]; p < whole.rowPointers[i + 1]; p++) {
      const column = renumber(whole.columns[p]);
      if (column === undefined) continue;
      columns[count] = column;
      sources[count++] = p;
    }
    pointers[i + 1] = count;
  }
  const pattern = new CsrMatrix(whole.rows, cols, pointers, columns.slice(0, count), new Float64Array(count));
  return { pattern, sources: sources.slice(0, count) };
}

function buffers<T>(plans: Parcels<T>, length: (plan: T) => number): Parcels {
  return new Map([...plans].map(([rank, plan]) => [rank, new Float64Array(length(plan))]));
}
