import type { CellBlock } from '../blocks.js';
import { CellValues, type Geometry } from '../elements/cell-values.js';
import { isAffine, type ReferenceElement, referenceElement } from '../elements/reference-element.js';

/** How far outside its reference cell a point may lie and still count as inside. */
export const TOLERANCE = 1e-8;

/** The error of a coordinate, relative to its size, that rounding and printing can explain. */
export const ROUNDING = 8 * Number.EPSILON;

const MAX_NEWTON_STEPS = 30;

/** Finds the reference coordinates of points in the cells of one block, by Newton's method. */
export class InverseMap {
  readonly block: CellBlock;
  readonly element: ReferenceElement;
  /** The result of the last `solve`. */
  readonly local: Float64Array;
  private readonly values: CellValues;
  private readonly centre: Float64Array;
  private readonly step: Float64Array;
  private readonly isSimplex: boolean;
  /** Whether the last iteration needed a correction of more than a twentieth of the cell after its first step. */
  private isCurved = false;

  constructor(mesh: Geometry, block: CellBlock) {
    this.block = block;
    this.element = referenceElement(block.type);
    const rule = this.element.quadrature(0);
    this.values = new CellValues(mesh, block, rule);
    this.centre = rule.points;
    this.local = rule.points.slice();
    this.step = rule.points.slice();
    this.isSimplex = mesh.dimension > 1 && this.element.vertexCount === mesh.dimension + 1;
  }

  /** Says how far outside a cell the point is, in units of the tolerance: 0 or less inside, and up to 1 on its rim. */
  solve(cell: number, point: Float64Array): number {
    const { element, local, centre } = this;
    for (let k = 0; k < local.length; k++) local[k] = centre[k];
    const fromCentre = this.iterate(cell, point);
    if (fromCentre <= 1 || !this.isCurved) return fromCentre;
    // The map of a strongly curved cell folds just outside it, and Newton's method can end up there.
    for (let vertex = 0; vertex < element.vertexCount; vertex++) {
      for (let k = 0; k < local.length; k++)
        local[k] = 0.9 * element.nodes[vertex * local.length + k] + 0.1 * centre[k];
      const excess = this.iterate(cell, point);
      if (excess <= 1) return excess;
    }
    return fromCentre;
  }

  private iterate(cell: number, point: Float64Array): number {
    const { element, local, values, step } = this;
    const { dimension, nodeCount, nodes } = element;
    const affine = isAffine(element);
    this.isCurved = false;
    for (let iteration = 0; iteration < MAX_NEWTON_STEPS; iteration++) {
      if (!affine) values.movePoint(local);
      values.reinit(cell);
      let length = 0;
      let noise = 0;
      for (let i = 0; i < dimension; i++) {
        step[i] = 0;
        for (let k = 0; k < dimension; k++) {
          // The element interpolates ξ exactly, so its gradient is the inverse of the Jacobian.
          let slope = 0;
          for (let a = 0; a < nodeCount; a++) slope += nodes[a * dimension + i] * values.gradient[a * dimension + k];
          step[i] += slope * (point[k] - values.points[k]);
          noise += ROUNDING * Math.abs(slope * point[k]);
        }
        length = Math.max(length, Math.abs(step[i]));
      }
      if (iteration > 0 && !(length < 0.05)) this.isCurved = true;
      if (!Number.isFinite(length)) break;
      const damping = affine ? 1 : 1 / Math.max(1, length / 2);
      for (let i = 0; i < dimension; i++) local[i] += damping * step[i];
      // Convergence is quadratic, so a step this short leaves only rounding.
      if (affine || length <= TOLERANCE + noise) return this.excess() / (TOLERANCE + noise);
    }
    return Infinity;
  }

  private excess(): number {
    const { local, isSimplex } = this;
    let excess = -Infinity;
    let sum = 0;
    for (let k = 0; k < local.length; k++) {
      excess = Math.max(excess, isSimplex ? -local[k] : Math.abs(local[k]) - 1);
      sum += local[k];
    }
    return isSimplex ? Math.max(excess, sum - 1) : excess;
  }
}
