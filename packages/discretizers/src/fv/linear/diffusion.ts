import type { DataFunction } from '@mor/functions';
import type { FvGrid } from '../grid.js';
import { CellGradients } from './gradients.js';
import type { StencilBuilder } from './stencil-builder.js';

/** A face counts as orthogonal to the line between the centres if the angle is right to within this many radians. */
const ORTHOGONALITY = 1e-9;

/**
 * Adds -div(D grad u), with u = 0 on Dirichlet faces.
 *
 * The two cell values give the slope along the line between their centres. Where the flux -(Dᵀn) · grad u needs
 * another direction too, least-squares gradients supply it: without them the scheme would not converge on
 * unstructured meshes, or with a matrix D. On rectangles with a scalar D, this is the two-point scheme.
 */
export function addDiffusion(builder: StencilBuilder, grid: FvGrid, diffusion: DataFunction): void {
  const { inside, outside, types, areas, volumes } = grid;
  const add = builder.term('diffusion', diffusion, grid.midpoints);
  const gradients = new CellGradients(grid);
  const split = new FluxSplit(grid, diffusion);
  for (let face = 0; face < grid.faceCount; face++) {
    const [near, far] = [inside[face], outside[face]];
    if (far < 0 && types[face] !== 'dirichlet') continue;
    for (let component = 0; component < split.components; component++) {
      const addToFlux = (cell: number, weight: number): void => {
        add(near, cell, (weight * areas[face]) / volumes[near], face, component);
        if (far >= 0) add(far, cell, (-weight * areas[face]) / volumes[far], face, component);
      };
      split.moveTo(face, component);
      addToFlux(near, split.conductance);
      if (far >= 0) addToFlux(far, -split.conductance);
      if (split.isOrthogonal) continue;
      const sides = far < 0 ? [near] : [near, far];
      for (const side of sides) {
        gradients.along(side, split.skew, (cell, weight) => addToFlux(cell, -weight / sides.length));
      }
    }
  }
}

/** Adds to a right-hand side what Dirichlet data g send in by diffusion. */
export function addDiffusiveInflow(
  builder: StencilBuilder,
  grid: FvGrid,
  diffusion: DataFunction,
  g: DataFunction,
): void {
  const { inside, areas, volumes } = grid;
  const add = builder.term('diffusion × dirichletData', diffusion.mul(g), grid.midpoints);
  const split = new FluxSplit(grid, diffusion);
  for (let face = 0; face < grid.faceCount; face++) {
    if (grid.types[face] !== 'dirichlet') continue;
    for (let component = 0; component < split.components; component++) {
      split.moveTo(face, component);
      add(inside[face], 0, (split.conductance * areas[face]) / volumes[inside[face]], face, component);
    }
  }
}

/** Adds the flux c u through Robin faces, with u extrapolated to the face, which keeps the term linear in c. */
export function addRobin(builder: StencilBuilder, grid: FvGrid, c: DataFunction): void {
  const { dimension: d, inside, areas, volumes } = grid;
  const add = builder.term('robinData[0]', c, grid.midpoints);
  const gradients = new CellGradients(grid);
  for (let face = 0; face < grid.faceCount; face++) {
    if (grid.types[face] !== 'robin') continue;
    const cell = inside[face];
    const scale = areas[face] / volumes[cell];
    add(cell, cell, scale, face);
    const span = grid.spans.subarray(face * d, (face + 1) * d);
    gradients.along(cell, span, (other, weight) => add(cell, other, scale * weight, face));
  }
}

/** Writes Dᵀn = conductance · span + skew, with `skew` along the face, for one component of D at a time. */
class FluxSplit {
  readonly components: number;
  readonly skew: Float64Array;
  conductance = 0;
  isOrthogonal = true;

  constructor(
    private readonly grid: FvGrid,
    diffusion: DataFunction,
  ) {
    this.components = diffusion.size;
    this.skew = new Float64Array(grid.dimension);
  }

  moveTo(face: number, component: number): void {
    const { dimension: d, normals, spans } = this.grid;
    const { skew } = this;
    const at = face * d;
    let [normalPart, distance] = [0, 0];
    for (let k = 0; k < d; k++) {
      if (this.components === 1) skew[k] = normals[at + k];
      else skew[k] = k === component % d ? normals[at + Math.floor(component / d)] : 0;
      normalPart += skew[k] * normals[at + k];
      distance += spans[at + k] * normals[at + k];
    }
    this.conductance = normalPart / distance;
    this.isOrthogonal = true;
    for (let k = 0; k < d; k++) {
      skew[k] -= this.conductance * spans[at + k];
      if (Math.abs(skew[k]) > ORTHOGONALITY) this.isOrthogonal = false;
    }
  }
}
