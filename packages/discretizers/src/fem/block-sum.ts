import { InputError } from '@mor/core';
import { CsrMatrix } from '@mor/linalg';
import type { Selection } from './constraints.js';
import type { FunctionSpace } from './function-space.js';
import { describePoint } from './region.js';

/** A search through the neighbours of a node first takes steps of this length. */
const SEARCH_STRIDE = 6;
/** A call copies more entries than these faster than a loop. */
const LONG_COPY = 100;

/** A sum of cell matrices, held as one small block for each pair of neighbouring nodes. */
export class BlockSum {
  /** Pair k joins a node to `neighbours[k]`, for k from `pointers[node]` up to `pointers[node + 1]`. */
  private readonly pointers: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly components: number;
  /** Entry (i, j) of a pair's block is at `(pair * components + i) * components + j`. */
  private blocks: Float64Array;
  private reused = false;
  private readonly pairUsed: Uint8Array;
  private readonly nodeUsed: Uint8Array;
  private cursors: Int32Array | undefined;
  /** For each selection, its pattern when every pair is used. Sharing it lets solvers reuse their analysis. */
  private readonly patterns = new WeakMap<Selection, Pick<CsrMatrix, 'rowPointers' | 'columns'>>();

  constructor(private readonly space: FunctionSpace) {
    ({ pointers: this.pointers, entries: this.neighbours } = space.graph);
    this.components = space.components;
    this.blocks = new Float64Array(this.neighbours.length * space.components ** 2);
    this.pairUsed = new Uint8Array(this.neighbours.length);
    this.nodeUsed = new Uint8Array(space.nodeCount);
  }

  /** Adds the matrix of the cell whose `count` nodes start at `nodes[first]`. */
  add(nodes: Int32Array, first: number, count: number, local: Float64Array): void {
    const c = this.components;
    for (let a = 0; a < count; a++) {
      const node = nodes[first + a];
      this.nodeUsed[node] = 1;
      for (let b = 0; b < count; b++) {
        this.addBlock(this.use(node, nodes[first + b]), local, (a * c * count + b) * c, count * c, 1);
      }
    }
  }

  /** The same for the lower triangle of a symmetric matrix, at half the cost. Call `mirror` after the last one. */
  addLower(nodes: Int32Array, first: number, count: number, local: Float64Array): void {
    // Most of an assembly is spent here, so the search and the scalar case are written out.
    const { pointers, neighbours, blocks, pairUsed, nodeUsed, components: c } = this;
    const size = count * c;
    for (let a = 0; a < count; a++) {
      const node = nodes[first + a];
      nodeUsed[node] = 1;
      for (let b = 0; b <= a; b++) {
        const other = nodes[first + b];
        const row = Math.max(node, other);
        const column = Math.min(node, other);
        // Every node is its own neighbour, which ends the search.
        let pair = pointers[row];
        for (const last = pointers[row + 1] - SEARCH_STRIDE; pair < last && neighbours[pair + SEARCH_STRIDE] <= column;)
          pair += SEARCH_STRIDE;
        while (neighbours[pair] < column) pair++;
        if (neighbours[pair] !== column) this.refuse(node);
        pairUsed[pair] = 1;
        const from = (a * size + b) * c;
        if (c === 1) blocks[pair] += local[from];
        else if (node >= other) this.addBlock(pair, local, from, size, 1);
        else this.addBlock(pair, local, from, 1, size);
        // On a periodic mesh a cell can hold one node twice.
        if (node === other && a !== b) this.addBlock(pair, local, from, 1, size);
      }
    }
  }

  /** Copies the lower triangle to the upper one. */
  mirror(): void {
    const { pointers, neighbours, blocks, pairUsed, nodeUsed, components: c } = this;
    // Going down the rows meets the mirrored pairs of each row from left to right.
    const next = (this.cursors ??= new Int32Array(nodeUsed.length));
    for (let node = 0; node < nodeUsed.length; node++) {
      if (nodeUsed[node] === 0) continue;
      let pair = pointers[node];
      for (; neighbours[pair] < node; pair++) {
        if (pairUsed[pair] === 0) continue;
        let mirrored = next[neighbours[pair]];
        while (neighbours[mirrored] < node) mirrored++;
        next[neighbours[pair]] = mirrored;
        pairUsed[mirrored] = 1;
        this.addBlock(mirrored, blocks, pair * c * c, 1, c);
      }
      next[node] = pair;
      for (let i = 1, at = pair * c * c; i < c; i++)
        for (let j = 0; j < i; j++) blocks[at + j * c + i] = blocks[at + i * c + j];
    }
  }

  /**
   * The selected entries. Pairs of nodes that no cell added to are left out of the pattern. The last matrix before a
   * `reset` may take over the memory of the sum, since touching fresh memory takes longer than filling it.
   */
  toMatrix(selection: Selection, { isLast = false } = {}): CsrMatrix {
    const { size } = this.space;
    const whole = !this.pairUsed.includes(0);
    const known = whole ? this.patterns.get(selection) : undefined;
    const room = known?.columns.length ?? this.roomFor(selection);
    const rowPointers = known?.rowPointers ?? new Int32Array(size + 1);
    const columns = known?.columns ?? new Int32Array(room);
    const takesOver = isLast && whole && room > 0.8 * this.blocks.length;
    const values = takesOver ? this.blocks.subarray(0, room) : new Float64Array(room);
    const nnz = this.copyRows(selection, rowPointers, columns, values);
    if (takesOver) this.renew();
    if (known) return new CsrMatrix(size, size, rowPointers, columns, values);

    const fit = nnz > 0.8 * room ? 'subarray' : 'slice';
    const pattern = { rowPointers, columns: columns[fit](0, nnz) };
    if (whole) this.patterns.set(selection, pattern);
    return new CsrMatrix(size, size, rowPointers, pattern.columns, values[fit](0, nnz));
  }

  /** Returns to zero, at a cost that goes with the part that was used. */
  reset(): void {
    const { pointers, nodeUsed, components } = this;
    // Many sums are used only once, and a new array takes no memory until it is touched.
    if (!this.reused) this.renew();
    for (let start = nodeUsed.indexOf(1), end; start >= 0; start = nodeUsed.indexOf(1, end)) {
      for (end = start; end < nodeUsed.length && nodeUsed[end] === 1; end++) nodeUsed[end] = 0;
      this.pairUsed.fill(0, pointers[start], pointers[end]);
      this.blocks.fill(0, pointers[start] * components ** 2, pointers[end] * components ** 2);
    }
  }

  private renew(): void {
    this.reused = true;
    this.blocks = new Float64Array(this.blocks.length);
    for (const used of [this.pairUsed, this.nodeUsed]) used.fill(0);
  }

  /** The number of a pair, which is marked as used. */
  private use(node: number, other: number): number {
    const { neighbours, pointers } = this;
    const last = pointers[node + 1] - 1;
    let pair = pointers[node];
    while (pair < last && neighbours[pair] < other) pair++;
    if (neighbours[pair] !== other) this.refuse(node);
    this.pairUsed[pair] = 1;
    return pair;
  }

  /** Adds the block whose entry (i, j) is `source[from + i * down + j * across]`. */
  private addBlock(pair: number, source: Float64Array, from: number, down: number, across: number): void {
    const { blocks, components: c } = this;
    if (c === 3) return addNine(blocks, 9 * pair, source, from, down, across);
    for (let i = 0, to = pair * c * c; i < c; i++, to += c, from += down) {
      blocks[to] += source[from];
      if (c > 1) blocks[to + 1] += source[from + across];
      for (let j = 2; j < c; j++) blocks[to + j] += source[from + j * across];
    }
  }

  /** An upper bound on the number of selected entries. */
  private roomFor({ skipRows, skipColumns, diagonal = 0 }: Selection): number {
    const { pointers, nodeUsed, components: c } = this;
    let room = 0;
    for (let node = 0, row = 0; node < nodeUsed.length; node++) {
      for (let i = 0; i < c; i++, row++) {
        const rowSkipped = skipRows !== undefined && skipRows[row] === 1;
        if (nodeUsed[node] === 1 && !rowSkipped) room += (pointers[node + 1] - pointers[node]) * c;
        else if (diagonal !== 0 && (rowSkipped || (skipColumns !== undefined && skipColumns[row] === 1))) room++;
      }
    }
    return room;
  }

  private copyRows(selection: Selection, rowPointers: Int32Array, columns: Int32Array, values: Float64Array): number {
    const { skipRows, skipColumns, diagonal = 0 } = selection;
    const { pointers, blocks, nodeUsed, components: c } = this;
    // The values may overwrite the blocks, but never those of a later node.
    let own = new Float64Array(0);
    let at = 0;
    for (let node = 0, row = 0; node < nodeUsed.length; node++) {
      if (nodeUsed[node] === 1) {
        const [from, length] = [pointers[node] * c * c, (pointers[node + 1] - pointers[node]) * c * c];
        if (length > own.length) own = new Float64Array(2 * length);
        if (length > LONG_COPY) own.set(blocks.subarray(from, from + length));
        else for (let k = 0; k < length; k++) own[k] = blocks[from + k];
      }
      for (let i = 0; i < c; i++, row++) {
        const rowSkipped = skipRows !== undefined && skipRows[row] === 1;
        const start = at;
        if (nodeUsed[node] === 1 && !rowSkipped) at = this.copyRow(node, own, i, skipColumns, columns, values, at);
        if (diagonal !== 0 && (rowSkipped || (skipColumns !== undefined && skipColumns[row] === 1))) {
          let place = at++;
          for (; place > start && columns[place - 1] > row; place--) {
            columns[place] = columns[place - 1];
            values[place] = values[place - 1];
          }
          columns[place] = row;
          values[place] = diagonal;
        }
        rowPointers[row + 1] = at;
      }
    }
    return at;
  }

  private copyRow(
    node: number,
    blocks: Float64Array,
    i: number,
    skip: Uint8Array | undefined,
    columns: Int32Array,
    values: Float64Array,
    at: number,
  ): number {
    const { pointers, neighbours, pairUsed, components: c } = this;
    for (let pair = pointers[node], end = pointers[node + 1], from = i * c; pair < end; pair++, from += c * c) {
      if (pairUsed[pair] === 0) continue;
      let column = neighbours[pair] * c;
      // prettier-ignore
      if (c === 3 && (skip === undefined || (skip[column] | skip[column + 1] | skip[column + 2]) === 0)) {
        columns[at] = column; columns[at + 1] = column + 1; columns[at + 2] = column + 2;
        values[at] = blocks[from]; values[at + 1] = blocks[from + 1]; values[at + 2] = blocks[from + 2];
        at += 3;
        continue;
      }
      for (let j = 0; j < c; j++, column++) {
        if (skip !== undefined && skip[column] === 1) continue;
        columns[at] = column;
        values[at++] = blocks[from + j];
      }
    }
    return at;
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

/** `addBlock` for three components, written out. */
// prettier-ignore
function addNine(blocks: Float64Array, to: number, source: Float64Array, x: number, down: number, across: number): void {
  const y = x + down, z = y + down, last = 2 * across;
  blocks[to] += source[x]; blocks[to + 1] += source[x + across]; blocks[to + 2] += source[x + last];
  blocks[to + 3] += source[y]; blocks[to + 4] += source[y + across]; blocks[to + 5] += source[y + last];
  blocks[to + 6] += source[z]; blocks[to + 7] += source[z + across]; blocks[to + 8] += source[z + last];
}
