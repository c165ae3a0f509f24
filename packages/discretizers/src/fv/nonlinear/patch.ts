import type { FaceRuns } from '../fluxes/flux.js';
import type { FvGrid } from '../grid.js';
import { gatherPoints } from '../sampling.js';
import { findRuns } from './runs.js';

/**
 * What it takes to balance convective fluxes in some cells: their faces, and the states on both sides of these.
 * The states are those of `sourceCells`, then one outside each Dirichlet face, then one outside each outflow face.
 * Neumann and Robin faces are left out, since their data give the total flux.
 */
export class Patch {
  readonly faces: FaceRuns;
  /** The cells whose values are needed, ascending. */
  readonly sourceCells: Int32Array;
  readonly dirichletPoints: Float64Array;
  /** The state that each outflow state repeats. */
  readonly repeated: Int32Array;
  readonly stateCount: number;
  /** The state of each of `cells`, and 1 over its volume. */
  readonly rows: Int32Array;
  readonly inverseVolumes: Float64Array;

  /** The patch of all cells, or of the given ones in their order. Then its cost does not depend on the grid. */
  static of(grid: FvGrid, cells?: Int32Array): Patch {
    if (!cells) {
      const all = new Int32Array(grid.cellCount).map((_, cell) => cell);
      const faces = new Int32Array(grid.faceCount).map((_, face) => face);
      return new Patch(grid, all, faces, all, (cell) => cell);
    }
    const faces = Int32Array.from(new Set(Array.from(cells).flatMap((cell) => [...grid.facesOf(cell)]))).sort();
    const touched = new Set(Array.from(faces).flatMap((face) => [grid.inside[face], grid.outside[face]]));
    touched.delete(-1);
    const sourceCells = Int32Array.from(touched).sort();
    const states = new Map(Array.from(sourceCells, (cell, state) => [cell, state]));
    return new Patch(grid, cells, faces, sourceCells, (cell) => states.get(cell)!);
  }

  private constructor(
    readonly grid: FvGrid,
    readonly cells: Int32Array,
    allFaces: Int32Array,
    sourceCells: Int32Array,
    readonly stateOf: (cell: number) => number,
  ) {
    const { dimension: d, inside, outside, types } = grid;
    const faces = allFaces.filter((face) => types[face] !== 'neumann' && types[face] !== 'robin');
    const [dirichlet, outflow] = ['dirichlet', 'outflow'].map((type) => faces.filter((face) => types[face] === type));
    let [nextDirichlet, nextOutflow] = [sourceCells.length, sourceCells.length + dirichlet.length];

    const inner = faces.map((face) => stateOf(inside[face]));
    const outer = faces.map((face) => {
      if (outside[face] >= 0) return stateOf(outside[face]);
      return types[face] === 'dirichlet' ? nextDirichlet++ : nextOutflow++;
    });
    this.faces = findRuns(grid, faces, inner, outer);
    this.sourceCells = sourceCells;
    this.dirichletPoints = gatherPoints(grid.midpoints, d, dirichlet);
    this.repeated = outflow.map((face) => stateOf(inside[face]));
    this.stateCount = nextOutflow;
    this.rows = cells.map(stateOf);
    this.inverseVolumes = gatherPoints(grid.volumes, 1, cells).map((volume) => 1 / volume);
  }

  /** The entry of a source vector that a state is equal to, or -1 for Dirichlet data. */
  columnOf(state: number): number {
    if (state < this.sourceCells.length) return state;
    return this.repeated[state - (this.stateCount - this.repeated.length)] ?? -1;
  }
}
