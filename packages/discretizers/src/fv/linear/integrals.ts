import type { DataFunction } from '@mor/functions';
import { CellValues, referenceElement } from '@mor/mesh';
import type { BoundaryType } from '../../problems/domain.js';
import type { ProblemOutput } from '../../problems/stationary-problem.js';
import type { FvGrid } from '../grid.js';
import type { StencilBuilder } from './stencil-builder.js';

/** Adds c u, with c taken at the cell centres. */
export function addReaction(builder: StencilBuilder, grid: FvGrid, c: DataFunction): void {
  const add = builder.term('reaction', c, grid.centres);
  for (let cell = 0; cell < grid.cellCount; cell++) add(cell, cell, 1, cell);
}

/** Adds to a vector the values of f at the cell centres. */
export function addSource(builder: StencilBuilder, grid: FvGrid, f: DataFunction): void {
  const add = builder.term('rhs', f, grid.centres);
  for (let cell = 0; cell < grid.cellCount; cell++) add(cell, 0, 1, cell);
}

/** Adds to a right-hand side a given flux into the domain through the faces of one type. */
export function addInflow(builder: StencilBuilder, grid: FvGrid, type: BoundaryType, flux: DataFunction): void {
  const { inside, areas, volumes } = grid;
  const add = builder.term(`The ${type} flux`, flux, grid.midpoints);
  for (let face = 0; face < grid.faceCount; face++) {
    if (grid.types[face] === type) add(inside[face], 0, areas[face] / volumes[inside[face]], face);
  }
}

/** Adds to a vector the mean of f over each cell, by a rule of degree 2: on rectangles, two Gauss points per axis. */
export function addCellMeans(
  builder: StencilBuilder,
  { mesh, dimension }: FvGrid,
  name: string,
  f: DataFunction,
): void {
  let cell = 0;
  for (const block of mesh.blocks) {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(2));
    const { cellCount, pointCount, weights } = values;
    const points = new Float64Array(cellCount * pointCount * dimension);
    const add = builder.term(name, f, points);
    for (let local = 0; local < cellCount; local++, cell++) {
      values.reinit(local);
      points.set(values.points, local * pointCount * dimension);
      const measure = weights.reduce((sum, weight) => sum + weight);
      for (let q = 0; q < pointCount; q++) add(cell, 0, weights[q] / measure, local * pointCount + q);
    }
  }
}

/** Makes row `row` the integral of a weight times the cell values, by the midpoint rule. */
export function addOutput(builder: StencilBuilder, grid: FvGrid, row: number, { kind, weight }: ProblemOutput): void {
  const add = builder.term(`outputs[${row}].weight`, weight, kind === 'l2' ? grid.centres : grid.midpoints);
  if (kind === 'l2') {
    for (let cell = 0; cell < grid.cellCount; cell++) add(row, cell, grid.volumes[cell], cell);
    return;
  }
  for (let face = 0; face < grid.faceCount; face++) {
    if (grid.outside[face] < 0) add(row, grid.inside[face], grid.areas[face], face);
  }
}
