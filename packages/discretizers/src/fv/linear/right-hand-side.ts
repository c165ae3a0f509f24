import type { StationaryProblem } from '../../problems/stationary-problem.js';
import type { FvGrid } from '../grid.js';
import { addAdvectiveInflow } from './advection.js';
import { addDiffusiveInflow } from './diffusion.js';
import { addInflow, addSource } from './integrals.js';
import type { Stencil } from './stencil.js';
import { buildStencil } from './stencil-builder.js';

type Data = 'rhs' | 'diffusion' | 'advection' | 'dirichletData' | 'neumannData' | 'robinData';

/** The source in each cell, and what the boundary data send into it through the linear terms. */
export function rightHandSide(grid: FvGrid, data: Partial<Pick<StationaryProblem, Data>>, lambda: number): Stencil {
  const { rhs, diffusion, advection, dirichletData, neumannData, robinData } = data;
  return buildStencil(grid.cellCount, 1, (builder) => {
    if (rhs) addSource(builder, grid, rhs);
    if (dirichletData && diffusion) addDiffusiveInflow(builder, grid, diffusion, dirichletData);
    if (dirichletData && advection) addAdvectiveInflow(builder, grid, advection, dirichletData, lambda);
    if (neumannData) addInflow(builder, grid, 'neumann', neumannData.neg());
    if (robinData) addInflow(builder, grid, 'robin', robinData[0].mul(robinData[1]));
  });
}
