import { InputError } from '@mor/core';
import { blockSize } from '../blocks.js';
import { cellKind, type CellType } from '../cells/kinds.js';
import { supportOf } from '../elements/polytopes.js';
import { referenceElement } from '../elements/reference-element.js';
import type { Mesh } from '../mesh.js';
import { BoxTree } from './box-tree.js';
import { InverseMap, ROUNDING, TOLERANCE } from './inverse-map.js';
import { Rim } from './rim.js';

/** Where a point is. A nodal field there is the sum of `weights[a]` times its value at `nodes[a]`. */
export interface PointLocation {
  readonly cell: number;
  readonly nodes: Int32Array;
  /** The values of the cell's shape functions. */
  readonly weights: Float64Array;
  /** The coordinates in the reference cell. */
  readonly local: Float64Array;
}

/** Finds the cell that holds a point, or the node nearest to it, in logarithmic time. */
export class PointLocator {
  private readonly mesh: Mesh;
  private readonly maps: InverseMap[];
  /** The number of the first cell of each block. */
  private readonly firstCells = [0];
  private readonly point: Float64Array;
  private cellTree: BoxTree | undefined;
  private nodeTree: BoxTree | undefined;
  private rim: Rim | undefined;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.maps = mesh.blocks.map((block) => new InverseMap(mesh, block));
    for (const [i, block] of mesh.blocks.entries()) this.firstCells.push(this.firstCells[i] + blockSize(block));
    this.point = new Float64Array(mesh.dimension);
  }

  /** Returns undefined for a point that is outside by more than 1e-8 of a cell. */
  locate(point: ArrayLike<number>): PointLocation | undefined {
    const found = this.find(point);
    if (!found) return undefined;
    const { cell, map } = found;
    return { cell, nodes: map.nodes.slice(), weights: map.weights.slice(), local: map.local.slice() };
  }

  /**
   * As `locate`, but a point just outside gives the nearest point of the boundary: within 2 % of a face's size, and at
   * order 1 within what straight faces cut off a curved boundary.
   */
  locateNear(point: ArrayLike<number>): PointLocation | undefined {
    return this.locate(point) ?? (this.rim ??= new Rim(this.mesh)).locate(point);
  }

  /** @internal As `locate`, among the cells accepted. The result is in arrays of `map` that the next call overwrites. */
  find(point: ArrayLike<number>, accepts?: (cell: number) => boolean): { cell: number; map: InverseMap } | undefined {
    this.moveTo(point);
    this.cellTree ??= new BoxTree(cellBoxes(this.mesh), this.mesh.dimension);
    let cell = -1;
    let least = 1;
    const isInside = this.cellTree.search(this.point, (candidate) => {
      if (accepts && !accepts(candidate)) return false;
      const excess = this.solve(candidate);
      if (excess > least) return false;
      cell = candidate;
      least = excess;
      return excess <= 0;
    });
    if (cell < 0) return undefined;
    if (!isInside) this.solve(cell);
    const index = this.blockOf(cell);
    this.maps[index].interpolateIn(cell - this.firstCells[index]);
    return { cell, map: this.maps[index] };
  }

  nearestNode(point: ArrayLike<number>): number {
    this.moveTo(point);
    this.nodeTree ??= new BoxTree(nodeBoxes(this.mesh), this.mesh.dimension);
    return this.nodeTree.nearest(this.point);
  }

  private moveTo(point: ArrayLike<number>): void {
    const { dimension } = this.mesh;
    let isValid = point.length === dimension;
    for (let k = 0; k < dimension; k++) isValid &&= Number.isFinite((this.point[k] = point[k]));
    if (!isValid) {
      throw new InputError(
        `A point in a ${dimension}D mesh has ${dimension} finite coordinates, not (${Array.from(point).join(', ')}).`,
      );
    }
  }

  private blockOf(cell: number): number {
    let index = 0;
    while (cell >= this.firstCells[index + 1]) index++;
    return index;
  }

  private solve(cell: number): number {
    const index = this.blockOf(cell);
    return this.maps[index].solve(cell - this.firstCells[index], this.point);
  }
}

function nodeBoxes({ dimension, nodes, nodeCount }: Mesh): Float64Array {
  const boxes = new Float64Array(2 * nodes.length);
  for (let node = 0; node < nodeCount; node++) {
    for (let k = 0; k < dimension; k++) {
      boxes[2 * node * dimension + k] = boxes[(2 * node + 1) * dimension + k] = nodes[node * dimension + k];
    }
  }
  return boxes;
}

/** A box around each cell, wide enough for curved edges and for the tolerance. */
function cellBoxes({ dimension, nodes, blocks, cellCount }: Mesh): Float64Array {
  const boxes = new Float64Array(2 * dimension * cellCount);
  let at = 0;
  for (const { type, connectivity } of blocks) {
    const { nodeCount, order } = referenceElement(type);
    const bulgeOf = bulgeBound(type);
    const x = new Float64Array(nodeCount);
    for (let start = 0; start < connectivity.length; start += nodeCount, at += 2 * dimension) {
      for (let k = 0; k < dimension; k++) {
        let low = Infinity;
        let high = -Infinity;
        for (let a = 0; a < nodeCount; a++) {
          x[a] = nodes[connectivity[start + a] * dimension + k];
          if (x[a] < low) low = x[a];
          if (x[a] > high) high = x[a];
        }
        const bulge = order === 1 ? 0 : bulgeOf(x);
        const margin = bulge + 4 * (TOLERANCE * (high - low) + ROUNDING * Math.abs(high));
        boxes[at + k] = low - margin;
        boxes[at + dimension + k] = high + margin;
      }
    }
  }
  return boxes;
}

/** Bounds how far one coordinate, given at the nodes, strays within a cell from what the vertices alone would give. */
function bulgeBound(type: CellType): (x: Float64Array) => number {
  const { polytope, nodes, order } = cellKind(type);
  const vertexCount = polytope.vertices.length;
  const inner = nodes.slice(vertexCount).map((xi) => {
    const weights = new Float64Array(vertexCount);
    polytope.linear.shape(xi, weights);
    return { weights, vertices: supportOf(polytope, xi) };
  });
  // The most that the sizes of the other nodes' shape functions add up to.
  const gain = order === 3 ? 5 : vertexCount > 4 ? 3 : 2;
  return (x) => {
    let most = 0;
    for (let a = 0; a < inner.length; a++) {
      const { weights, vertices } = inner[a];
      let offset = 0;
      for (let v = 0; v < vertices.length; v++) offset += weights[vertices[v]] * (x[vertices[v]] - x[vertexCount + a]);
      most = Math.max(most, Math.abs(offset));
    }
    return gain * most;
  };
}
