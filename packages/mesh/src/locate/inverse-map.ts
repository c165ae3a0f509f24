import type { CellBlock } from '../blocks.js';
import { cellKind } from '../cells/kinds.js';
import { CellValues, type Geometry } from '../elements/cell-values.js';
import type { Polytope } from '../elements/polytopes.js';
import { isAffine, type ReferenceElement, referenceElement } from '../elements/reference-element.js';

/** How far outside its reference cell a point may lie and still count as inside. */
export const TOLERANCE = 1e-8;

/** The error of a coordinate, relative to its size, that rounding and printing can explain. */
export const ROUNDING = 8 * Number.EPSILON;

const MAX_NEWTON_STEPS = 30;

/** Below this distortion the first step is so good that one start is enough. */
const MILD = 0.05;

/**
 * The absolute values of the shape functions add up to 3 at most on a simplex, where a point's excess is up to 3
 * times its error. On a prism those numbers are 4 and 2, and on a hexahedron 5 and 1.
 */
const REACH = 9;

/** Finds the reference coordinates of points in the cells of one block, by Newton's method. */
export class InverseMap {
  /** The result of the last `solve`. */
  readonly local: Float64Array;
  /** The results of the last `interpolateIn`. */
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
  private readonly block: CellBlock;
  private readonly element: ReferenceElement;
  private readonly polytope: Polytope;
  private readonly coordinates: Float64Array;
  private readonly centre: Float64Array;
  private readonly atCentre: CellValues;
  private readonly atLocal: CellValues;
  /** The inverse of the Jacobian at the last step. */
  private readonly inverse = new Float64Array(9);
  /** The tolerance in reference coordinates, widened by what rounding did to the last step. */
  private slack = TOLERANCE;

  constructor(mesh: Geometry, block: CellBlock) {
    this.block = block;
    this.coordinates = mesh.nodes;
    this.element = referenceElement(block.type);
    this.polytope = cellKind(block.type).polytope;
    const rule = this.element.quadrature(0);
    this.centre = rule.points;
    this.atCentre = new CellValues(mesh, block, rule);
    this.atLocal = new CellValues(mesh, block, rule);
    this.local = rule.points.slice();
    this.nodes = new Int32Array(this.element.nodeCount);
    this.weights = new Float64Array(this.element.nodeCount);
  }

  /** Says how far outside a cell the point is, in units of the tolerance: 0 or less inside, and up to 1 on its rim. */
  solve(cell: number, point: Float64Array): number {
    const { element, local, centre, atCentre } = this;
    for (let k = 0; k < local.length; k++) local[k] = centre[k];
    atCentre.reinit(cell);
    if (!Number.isFinite(this.step(atCentre, point, Infinity))) return Infinity;
    if (isAffine(element)) return this.excess() / this.slack;
    const distortion = this.distortion(cell);
    if (distortion < MILD && this.excess() > REACH * distortion + this.slack) return Infinity;

    let excess = this.iterate(cell, point);
    // The map of a strongly curved cell folds just outside it, and Newton's method can end up there.
    for (let vertex = 0; excess > 1 && distortion >= MILD && vertex < element.vertexCount; vertex++) {
      for (let k = 0; k < local.length; k++)
        local[k] = 0.9 * element.nodes[vertex * local.length + k] + 0.1 * centre[k];
      excess = this.iterate(cell, point);
    }
    return excess;
  }

  /** Fills `nodes` and `weights` for the point that `solve` found in this cell. */
  interpolateIn(cell: number): void {
    const { nodes, block } = this;
    for (let a = 0; a < nodes.length; a++) nodes[a] = block.connectivity[cell * nodes.length + a];
    this.element.shape(this.local, this.weights);
  }

  private iterate(cell: number, point: Float64Array): number {
    for (let iteration = 0; iteration < MAX_NEWTON_STEPS; iteration++) {
      this.atLocal.movePoint(this.local);
      this.atLocal.reinit(cell);
      // Convergence is quadratic, so a step this short leaves only rounding.
      if (this.step(this.atLocal, point, 1) <= this.slack) return this.excess() / this.slack;
    }
    return Infinity;
  }

  /** Adds a Newton step, cut to `longest` in each direction, to `local`, and returns its full length. */
  private step({ gradient, points }: CellValues, point: Float64Array, longest: number): number {
    const { dimension, nodeCount, nodes } = this.element;
    let length = 0;
    let noise = 0;
    for (let i = 0; i < dimension; i++) {
      let step = 0;
      for (let k = 0; k < dimension; k++) {
        // The element interpolates ξ exactly, so its gradient is the inverse of the Jacobian.
        let slope = 0;
        for (let a = 0; a < nodeCount; a++) slope += nodes[a * dimension + i] * gradient[a * dimension + k];
        this.inverse[i * dimension + k] = slope;
        step += slope * (point[k] - points[k]);
        noise += Math.abs(slope * point[k]);
      }
      this.local[i] += Math.max(-longest, Math.min(longest, step));
      length = Math.max(length, Math.abs(step));
    }
    this.slack = TOLERANCE + ROUNDING * noise;
    return Number.isFinite(length) ? length : NaN;
  }

  /** How far, in reference coordinates, the tangent map at the centre misplaces the cell's own nodes. */
  private distortion(cell: number): number {
    const { dimension, nodeCount, nodes } = this.element;
    const { inverse, centre, coordinates } = this;
    const { points } = this.atCentre;
    let most = 0;
    for (let a = 0; a < nodeCount; a++) {
      const at = this.block.connectivity[cell * nodeCount + a] * dimension;
      for (let i = 0; i < dimension; i++) {
        let xi = centre[i];
        for (let k = 0; k < dimension; k++) xi += inverse[i * dimension + k] * (coordinates[at + k] - points[k]);
        most = Math.max(most, Math.abs(xi - nodes[a * dimension + i]));
      }
    }
    return most;
  }

  private excess(): number {
    return this.polytope.excess(this.local);
  }
}
