import { ConstantFunction, type DataFunction } from '@mor/functions';
import { checkLambda } from '../fluxes/lax-friedrichs.js';
import type { FvGrid } from '../grid.js';
import type { StencilBuilder } from './stencil-builder.js';

/** Adds div(b u) with the flux (b · n)(u_in + u_out) / 2 + (u_in - u_out) / (2 λ), and u_out = 0 on Dirichlet faces. */
export function addAdvection(builder: StencilBuilder, grid: FvGrid, velocity: DataFunction, lambda: number): void {
  const { dimension: d, inside, outside, types, areas, normals, volumes } = grid;
  const viscosity = new ConstantFunction(0.5 / checkLambda(lambda), { dimDomain: d });
  const addCentral = builder.term('advection', velocity, grid.midpoints);
  const addViscous = builder.term('1 / lambda', viscosity, grid.midpoints);
  for (let face = 0; face < grid.faceCount; face++) {
    if (types[face] === 'neumann' || types[face] === 'robin') continue;
    const near = inside[face];
    const beyond = types[face] === 'outflow' ? near : outside[face];
    const addFlux = (row: number, scale: number): void => {
      for (let k = 0; k < d; k++) {
        const half = (scale * normals[face * d + k]) / 2;
        addCentral(row, near, half, face, k);
        if (beyond >= 0) addCentral(row, beyond, half, face, k);
      }
      addViscous(row, near, scale, face);
      if (beyond >= 0) addViscous(row, beyond, -scale, face);
    };
    addFlux(near, areas[face] / volumes[near]);
    if (outside[face] >= 0) addFlux(beyond, -areas[face] / volumes[beyond]);
  }
}

/** Adds to a right-hand side the part of that flux that u_out = g gives on Dirichlet faces. */
export function addAdvectiveInflow(
  builder: StencilBuilder,
  grid: FvGrid,
  velocity: DataFunction,
  g: DataFunction,
  lambda: number,
): void {
  const { dimension: d, inside, areas, normals, volumes } = grid;
  const viscosity = 0.5 / checkLambda(lambda);
  const addCentral = builder.term('advection × dirichletData', velocity.mul(g), grid.midpoints);
  const addViscous = builder.term('dirichletData', g, grid.midpoints);
  for (let face = 0; face < grid.faceCount; face++) {
    if (grid.types[face] !== 'dirichlet') continue;
    const cell = inside[face];
    const scale = areas[face] / volumes[cell];
    for (let k = 0; k < d; k++) addCentral(cell, 0, (-scale * normals[face * d + k]) / 2, face, k);
    addViscous(cell, 0, scale * viscosity, face);
  }
}
