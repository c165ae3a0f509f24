import { InputError } from '@mor/core';
import { CsrMatrix } from '@mor/linalg';
import type { Selection } from './constraints.js';
import type { FunctionSpace } from './function-space.js';
import type { Adjacency } from './node-graph.js';
import { describePoint } from './region.js';

/** A sum of cell matrices, held as one small block for each pair of neighbouring nodes. */
export class BlockSum {
  private readonly graph: Adjacency;
  /** Entry (i, j) of a pair's block is at `(pair * components + i) * components + j`. */
  private readonly blocks: Float64Array;
  private readonly pairUsed: Uint8Array;
  private readonly nodeUsed: Uint8Array;
  private usedPairs = 0;
  /** A matrix over the whole graph for each selection, whose pattern later ones share. */
  private readonly patterns = new WeakMap<Selection, Pick<CsrMatrix, 'rowPointers' | 'columns'>>();

  constructor(private readonly space: FunctionSpace) {
    this.graph = space.graph;
    this.blocks = new Float64Array(this.graph.entries.length * space.components ** 2);
    this.pairUsed = new Uint8Array(this.graph.entries.length);
    this.nodeUsed = new Uint8Array(space.nodeCount);
  }

  /** Adds the matrix of the cell whose `count` nodes start at `nodes[first]`. */
  add(nodes: Int32Array, first: number, count: number, local: Float64Array): void {
    const { blocks, pairUsed } = this;
    const { pointers, entries } = this.graph;
    const c = this.space.components;
    const size = count * c;
    for (let a = 0; a < count; a++) {
      const node = nodes[first + a];
      const start = pointers[node];
      const last = pointers[node + 1] - 1;
      this.nodeUsed[node] = 1;
      for (let b = 0; b < count; b++) {
        const other = nodes[first + b];
        let pair = start;
        while (pair < last && entries[pair] < other) pair++;
        if (entries[pair] !== other) this.refuse(node);
        this.usedPairs += 1 - pairUsed[pair];
        pairUsed[pair] = 1;
        if (c === 1) {
          blocks[pair] += local[a * count + b];
          continue;
        }
        for (let i = 0, to = pair * c * c, from = a * c * size + b * c; i < c; i++, from += size) {
          for (let j = 0; j < c; j++) blocks[to++] += local[from + j];
        }
      }
    }
  }

  /** The selected entries. Pairs of nodes that no cell added to are left out of the pattern. */
  toMatrix(selection: Selection): CsrMatrix {
    const { size } = this.space;
    const whole = this.usedPairs === this.pairUsed.length;
    const known = whole ? this.patterns.get(selection) : undefined;
    const rowPointers = known?.rowPointers ?? new Int32Array(size + 1);
    if (!known) this.copyRows(selection, rowPointers);
    const columns = known?.columns ?? new Int32Array(rowPointers[size]);
    const values = new Float64Array(columns.length);
    this.copyRows(selection, rowPointers, { columns, values });
    if (whole) this.patterns.set(selection, { rowPointers, columns });
    return new CsrMatrix(size, size, rowPointers, columns, values);
  }

  /** Returns to zero. */
  reset(): void {
    const { pointers } = this.graph;
    const { nodeCount, components } = this.space;
    for (let node = 0; node < nodeCount; node++) {
      const start = node;
      while (node < nodeCount && this.nodeUsed[node] === 1) node++;
      if (node === start) continue;
      this.pairUsed.fill(0, pointers[start], pointers[node]);
      this.blocks.fill(0, pointers[start] * components ** 2, pointers[node] * components ** 2);
    }
    this.nodeUsed.fill(0);
    this.usedPairs = 0;
  }

  /** Fills `rowPointers`, and the entries if there is somewhere to put them. */
  private copyRows(
    { skipRows, skipColumns, diagonal = 0 }: Selection,
    rowPointers: Int32Array,
    out?: { columns: Int32Array; values: Float64Array },
  ): void {
    const { blocks, pairUsed, nodeUsed } = this;
    const { pointers, entries } = this.graph;
    const { nodeCount, components: c } = this.space;
    let at = 0;
    for (let node = 0, row = 0; node < nodeCount; node++) {
      for (let i = 0; i < c; i++, row++) {
        const rowSkipped = skipRows !== undefined && skipRows[row] === 1;
        let pending = diagonal !== 0 && (rowSkipped || (skipColumns !== undefined && skipColumns[row] === 1));
        const end = rowSkipped || nodeUsed[node] === 0 ? 0 : pointers[node + 1];
        for (let pair = pointers[node]; pair < end; pair++) {
          if (pairUsed[pair] === 0) continue;
          for (let j = 0, column = entries[pair] * c; j < c; j++, column++) {
            const replaced = pending && column === row;
            if (replaced) pending = false;
            else if (skipColumns !== undefined && skipColumns[column] === 1) continue;
            if (out !== undefined) {
              out.columns[at] = column;
              out.values[at] = replaced ? diagonal : blocks[(pair * c + i) * c + j];
            }
            at++;
          }
        }
        if (pending) {
          if (out !== undefined) {
            out.columns[at] = row;
            out.values[at] = diagonal;
          }
          at++;
        }
        rowPointers[row + 1] = at;
      }
    }
  }

  private refuse(node: number): never {
    const { mesh } = this.space;
    throw new InputError(
      `The boundary cell at ${describePoint(this.space.coordinates(), node, mesh.dimension)} is no face of the mesh. ` +
        'Embed its curve or surface in the domain.',
      { file: mesh.source },
    );
  }
}
