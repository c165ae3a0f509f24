import { CellValues } from '../elements/cell-values.js';
import { referenceElement } from '../elements/reference-element.js';
import type { Mesh } from '../mesh.js';
import { boundaryFaces } from '../topology/faces.js';
import type { PointLocation } from './locator.js';
import { combine, type Element, elementAt, elementsOf, Neighbourhood, project, sizeOf } from './nearest.js';

/** How far a point may lie from any boundary face, as a share of the face's size. */
const LEAST_REACH = 0.02;

/** Where the boundary turns by more than this angle, it has a corner and not a curve. */
const CORNER = Math.PI / 3;

/** Moves points onto the boundary of a mesh from just outside, where the true, curved boundary may run. */
export class Rim {
  private readonly mesh: Mesh;
  private readonly faces: Element[];
  private readonly cells: Int32Array;
  private readonly neighbourhood: Neighbourhood;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.faces = elementsOf(mesh.boundary());
    this.cells = boundaryFaces(mesh.faces()).map((face) => mesh.faces().inside[face]);
    const widest = mesh.dimension === 1 ? Math.max(...this.faces.map((_, face) => this.sizeAt(face))) : 0;
    this.neighbourhood = new Neighbourhood(mesh, this.faces, LEAST_REACH * widest);
  }

  locate(point: ArrayLike<number>): PointLocation | undefined {
    const { mesh, faces } = this;
    const nearest = this.neighbourhood
      .around(point)
      .map((face) => ({ face, ...project(mesh, faces[face], point) }))
      .sort((a, b) => a.distance - b.distance)
      .find(({ face, distance }) => distance <= this.reach(face) * this.sizeAt(face));
    if (!nearest) return undefined;
    const cell = this.cells[nearest.face];
    const { type, nodes } = elementAt(mesh.blocks, cell);
    const weights = new Float64Array(nodes.length);
    nearest.nodes.forEach((node, a) => (weights[nodes.indexOf(node)] = nearest.weights[a]));
    const local = combine(
      referenceElement(type),
      nodes.map((_, a) => a),
      weights,
    );
    return { cell, nodes: nodes.slice(), weights, local: Float64Array.from(local) };
  }

  private sizeAt(face: number): number {
    const { mesh } = this;
    return sizeOf(mesh, mesh.dimension === 1 ? elementAt(mesh.blocks, this.cells[face]) : this.faces[face]);
  }

  /** Between faces that meet at an angle θ, an arc rises θ / 8 of their size above them. This allows twice that. */
  private reach(face: number): number {
    const { mesh, faces } = this;
    if (mesh.dimension === 1 || mesh.order > 1) return LEAST_REACH;
    const normal = this.normal(face);
    let turn = 0;
    for (const node of faces[face].nodes) {
      const vertex = mesh.nodes.subarray(node * mesh.dimension, (node + 1) * mesh.dimension);
      for (const other of this.neighbourhood.around(vertex).filter((other) => faces[other].nodes.includes(node))) {
        const angle = Math.acos(
          Math.min(
            1,
            this.normal(other).reduce((sum, x, k) => sum + x * normal[k], 0),
          ),
        );
        if (angle < CORNER) turn = Math.max(turn, angle);
      }
    }
    return LEAST_REACH + turn / 4;
  }

  private normal(face: number): Float64Array {
    const { type, nodes } = this.faces[face];
    const values = new CellValues(this.mesh, { type, connectivity: nodes }, referenceElement(type).quadrature(0));
    values.reinit(0);
    return values.normals;
  }
}
