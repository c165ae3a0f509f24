import { solveInPlace } from '@mor/linalg';
import type { FvGrid } from '../grid.js';

/** Added to the diagonal, relative to the trace: a direction in which a cell has no neighbour gets slope zero. */
const REGULARIZATION = 1e-13;

interface Neighbour {
  readonly cell: number;
  readonly offset: number[];
}

/** Least-squares gradients of cell values, which are exact for linear functions. */
export class CellGradients {
  /** For each cell that was asked for, its neighbours, each with the vector that its difference contributes. */
  private readonly known: { cell: number; weights: Float64Array }[][] = [];

  constructor(private readonly grid: FvGrid) {}

  /** Calls `visit` with the weights that give direction · grad u in a cell. */
  along(cell: number, direction: ArrayLike<number>, visit: (other: number, weight: number) => void): void {
    let total = 0;
    for (const { cell: other, weights } of (this.known[cell] ??= this.fit(cell))) {
      let weight = 0;
      for (let k = 0; k < weights.length; k++) weight += weights[k] * direction[k];
      visit(other, weight);
      total += weight;
    }
    visit(cell, -total);
  }

  private fit(cell: number): { cell: number; weights: Float64Array }[] {
    const d = this.grid.dimension;
    const near = this.neighbours({ cell, offset: new Array<number>(d).fill(0) });
    // A simplex on the boundary has too few neighbours for a stable fit, so theirs join in.
    if (near.length <= d)
      near.push(...near.flatMap((next) => this.neighbours(next)).filter((far) => far.cell !== cell));

    const moments = new Float64Array(d * d);
    const fitted = near.map(({ cell: other, offset }) => {
      const squaredLength = offset.reduce((sum, x) => sum + x * x, 0);
      const weights = Float64Array.from(offset, (x) => x / squaredLength);
      for (let i = 0; i < d; i++) for (let j = 0; j < d; j++) moments[i * d + j] += weights[i] * offset[j];
      return { cell: other, weights };
    });
    for (let i = 0; i < d; i++) moments[i * d + i] += REGULARIZATION * near.length;
    for (const { weights } of fitted) solveInPlace(d, moments.slice(), weights);
    return fitted;
  }

  private neighbours({ cell, offset }: Neighbour): Neighbour[] {
    const { dimension: d, inside, outside, spans } = this.grid;
    return Array.from(this.grid.facesOf(cell))
      .filter((face) => outside[face] >= 0)
      .map((face) => {
        const sign = inside[face] === cell ? 1 : -1;
        return {
          cell: sign > 0 ? outside[face] : inside[face],
          offset: offset.map((x, k) => x + sign * spans[face * d + k]),
        };
      });
  }
}
