import type { CsrMatrix } from '../sparse/csr.js';

/** Nodes are strongly coupled from this fraction of their diagonal blocks on. */
const STRENGTH = 0.02;
/** The rows sampled to count components. */
const SAMPLES = 1000;

/**
 * The unknowns per node, which are taken to be interleaved. Moving all nodes along one component costs no energy,
 * so in most rows the entries of each component add up to nothing.
 */
export function countComponents({ rows, rowPointers, columns, values }: CsrMatrix): number {
  const step = Math.ceil(rows / SAMPLES);
  const cancels = (components: number): boolean => {
    let votes = 0;
    for (let i = 0; i < rows; i += step) {
      const sums = new Float64Array(components);
      let magnitude = 0;
      for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) {
        sums[columns[p] % components] += values[p];
        magnitude += Math.abs(values[p]);
      }
      const rest = sums.reduce((sum, value) => sum + Math.abs(value), 0);
      // A fixed unknown, with one entry, has no say.
      if (rest < magnitude) votes += rest < 0.01 * magnitude ? 1 : -1;
    }
    return votes > 0;
  };
  return [3, 2].find((components) => rows % components === 0 && cancels(components)) ?? 1;
}

/** Groups of strongly coupled nodes. A node with no strong coupling is in none, -1: smoothing alone serves it. */
export interface Aggregates {
  readonly count: number;
  readonly aggregateOf: Int32Array;
}

/** Vaněk, Mandel and Brezina's aggregation: whole neighbourhoods first, then the rest join one next to them. */
export function aggregate(A: CsrMatrix, diagonal: Float64Array, components: number): Aggregates {
  const nodes = A.rows / components;
  const { pointers, neighbours } = strongCouplings(A, diagonal, components);
  const seeded = new Int32Array(nodes).fill(-1);
  let count = 0;
  for (let v = 0; v < nodes; v++) {
    const around = neighbours.subarray(pointers[v], pointers[v + 1]);
    if (seeded[v] >= 0 || around.length === 0 || around.some((u) => seeded[u] >= 0)) continue;
    for (const u of around) seeded[u] = count;
    seeded[v] = count++;
  }
  const aggregateOf = seeded.slice();
  for (let v = 0; v < nodes; v++) {
    for (let p = pointers[v]; p < pointers[v + 1] && aggregateOf[v] < 0; p++) aggregateOf[v] = seeded[neighbours[p]];
  }
  return { count, aggregateOf };
}

/** The graph of nodes whose block of the matrix, scaled to a unit diagonal, is not small. */
function strongCouplings(
  { rows, rowPointers, columns, values, nnz }: CsrMatrix,
  diagonal: Float64Array,
  components: number,
): { pointers: Int32Array; neighbours: Int32Array } {
  const nodes = rows / components;
  const pointers = new Int32Array(nodes + 1);
  const neighbours = new Int32Array(nnz);
  const squares = new Float64Array(nodes);
  for (let v = 0, count = 0; v < nodes; v++) {
    const first = v * components;
    for (let i = first; i < first + components; i++) {
      for (let p = rowPointers[i]; p < rowPointers[i + 1]; p++) {
        const j = columns[p];
        squares[(j / components) | 0] += (values[p] / diagonal[i]) * (values[p] / diagonal[j]);
      }
    }
    for (let p = rowPointers[first]; p < rowPointers[first + components]; p++) {
      const u = (columns[p] / components) | 0;
      if (u !== v && squares[u] > components * STRENGTH ** 2) neighbours[count++] = u;
      squares[u] = 0;
    }
    pointers[v + 1] = count;
  }
  return { pointers, neighbours };
}
