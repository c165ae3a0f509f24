import { InputError } from '@mor/core';
import type { CellBlock } from '../blocks.js';
import type { QuadratureRule } from './quadrature.js';
import { isAffine, type ReferenceElement, referenceElement } from './reference-element.js';

/** The part of a mesh that places its cells. */
export interface Geometry {
  readonly dimension: number;
  readonly nodes: Float64Array;
}

/**
 * Shape functions, their gradients and integration weights at the quadrature points of one cell at a time.
 * Make it once per block and `reinit` it for each cell, which refills the same arrays.
 */
export class CellValues {
  readonly pointCount: number;
  readonly nodeCount: number;
  /** The number of cells in the block. */
  readonly cellCount: number;
  /** `shape[q * nodeCount + a]`, the same on every cell. */
  readonly shape: Float64Array;
  /** `gradient[(q * nodeCount + a) * dimension + k]`, in physical coordinates. On faces and edges it is tangential. */
  readonly gradient: Float64Array;
  /** The rule's weights times |det J|. */
  readonly weights: Float64Array;
  /** det J, which is negative on a clockwise cell. On faces and edges, the positive ratio of measures. */
  readonly determinants: Float64Array;
  /** `points[q * dimension + k]`, in physical coordinates. */
  readonly points: Float64Array;
  /** `normals[q * dimension + k]`, of unit length, for a block of faces. Those of `Mesh.boundary` point outward. */
  readonly normals: Float64Array;

  private readonly element: ReferenceElement;
  private readonly dimension: number;
  private readonly cellDimension: number;
  private readonly nodes: Float64Array;
  private readonly connectivity: Int32Array;
  private readonly signs: Int8Array | undefined;
  private readonly ruleWeights: Float64Array;
  private readonly referenceGradient: Float64Array;
  private readonly affine: boolean;
  /** The cell's nodes, relative to its first, so that a mesh far from the origin loses no digits. */
  private readonly offsets: Float64Array;
  private readonly tangents = new Float64Array(6);

  constructor(mesh: Geometry, block: CellBlock, rule: QuadratureRule) {
    const element = referenceElement(block.type);
    const [n, d, count] = [element.nodeCount, element.dimension, rule.weights.length];
    if (d > mesh.dimension) throw new InputError(`${block.type} cells do not fit in a ${mesh.dimension}D mesh.`);
    if (rule.points.length !== count * d) {
      throw new InputError(
        `A rule with ${count} weights on ${block.type} cells needs ${count * d} coordinates, not ${rule.points.length}. ` +
          `Take it from referenceElement('${block.type}').quadrature(degree).`,
      );
    }
    this.pointCount = count;
    this.nodeCount = n;
    this.cellCount = block.connectivity.length / n;
    this.element = element;
    this.dimension = mesh.dimension;
    this.cellDimension = d;
    this.nodes = mesh.nodes;
    this.connectivity = block.connectivity;
    this.signs = block.signs;
    this.ruleWeights = rule.weights;
    this.affine = isAffine(element);
    this.shape = new Float64Array(count * n);
    this.referenceGradient = new Float64Array(count * n * d);
    for (let q = 0; q < count; q++) {
      const xi = rule.points.subarray(q * d, (q + 1) * d);
      element.shape(xi, this.shape.subarray(q * n));
      element.gradient(xi, this.referenceGradient.subarray(q * n * d));
    }
    this.gradient = new Float64Array(count * n * mesh.dimension);
    this.weights = new Float64Array(count);
    this.determinants = new Float64Array(count);
    this.points = new Float64Array(count * mesh.dimension);
    this.normals = new Float64Array(d === mesh.dimension - 1 ? count * mesh.dimension : 0);
    this.offsets = new Float64Array(n * mesh.dimension);
  }

  /** Moves to a cell, numbered within the block. */
  reinit(cell: number): void {
    if (!(cell >= 0 && cell < this.cellCount)) this.refuse(cell);
    if (this.affine && this.cellDimension === 3) this.mapTetrahedron(cell);
    else if (this.affine && this.cellDimension === 2 && this.dimension === 2) this.mapTriangle(cell);
    else this.mapAnyCell(cell);
  }

  private mapAnyCell(cell: number): void {
    const { dimension, cellDimension, pointCount, determinants, weights, ruleWeights } = this;
    this.place(cell);
    for (let q = 0; q < pointCount; q++) {
      if (cellDimension === 2 && dimension === 2) this.mapArea(q);
      else if (cellDimension === 3) this.mapVolume(q);
      else if (cellDimension === 0) this.mapPoint(cell, q);
      else this.mapEmbedded(q);
      weights[q] = ruleWeights[q] * Math.abs(determinants[q]);
    }
  }

  /** @internal Moves the rule's first point, for the next `reinit`. */
  movePoint(xi: Float64Array): void {
    this.element.shape(xi, this.shape);
    this.element.gradient(xi, this.referenceGradient);
  }

  private refuse(cell: number): never {
    throw new InputError(`There is no cell ${cell} in a block of ${this.cellCount}. Number cells within their block.`);
  }

  // prettier-ignore
  private mapTriangle(cell: number): void {
    const { nodes, connectivity, shape, gradient, points, weights, determinants, ruleWeights } = this;
    const a = 2 * connectivity[3 * cell], b = 2 * connectivity[3 * cell + 1], c = 2 * connectivity[3 * cell + 2];
    const x = nodes[a], xr = nodes[b] - x, xs = nodes[c] - x;
    const y = nodes[a + 1], yr = nodes[b + 1] - y, ys = nodes[c + 1] - y;
    const determinant = xr * ys - xs * yr, inverse = 1 / determinant;
    const rx = ys * inverse, ry = -xs * inverse, sx = -yr * inverse, sy = xr * inverse;
    for (let q = 0, i = 0; q < weights.length; q++, i += 6) {
      const r = shape[3 * q + 1], s = shape[3 * q + 2];
      points[2 * q] = x + (r * xr + s * xs);
      points[2 * q + 1] = y + (r * yr + s * ys);
      gradient[i] = -rx - sx; gradient[i + 1] = -ry - sy;
      gradient[i + 2] = rx; gradient[i + 3] = ry;
      gradient[i + 4] = sx; gradient[i + 5] = sy;
      determinants[q] = determinant;
      weights[q] = ruleWeights[q] * Math.abs(determinant);
    }
  }

  // prettier-ignore
  private mapTetrahedron(cell: number): void {
    const { nodes, connectivity, shape, gradient, points, weights, determinants, ruleWeights } = this;
    const a = 3 * connectivity[4 * cell], b = 3 * connectivity[4 * cell + 1];
    const c = 3 * connectivity[4 * cell + 2], d = 3 * connectivity[4 * cell + 3];
    const x = nodes[a], xr = nodes[b] - x, xs = nodes[c] - x, xt = nodes[d] - x;
    const y = nodes[a + 1], yr = nodes[b + 1] - y, ys = nodes[c + 1] - y, yt = nodes[d + 1] - y;
    const z = nodes[a + 2], zr = nodes[b + 2] - z, zs = nodes[c + 2] - z, zt = nodes[d + 2] - z;
    const determinant = xr * (ys * zt - yt * zs) + yr * (xt * zs - xs * zt) + zr * (xs * yt - xt * ys);
    const inverse = 1 / determinant;
    const rx = (ys * zt - yt * zs) * inverse, ry = (xt * zs - xs * zt) * inverse, rz = (xs * yt - xt * ys) * inverse;
    const sx = (yt * zr - yr * zt) * inverse, sy = (xr * zt - xt * zr) * inverse, sz = (xt * yr - xr * yt) * inverse;
    const tx = (yr * zs - ys * zr) * inverse, ty = (xs * zr - xr * zs) * inverse, tz = (xr * ys - xs * yr) * inverse;
    for (let q = 0, i = 0; q < weights.length; q++, i += 12) {
      const r = shape[4 * q + 1], s = shape[4 * q + 2], t = shape[4 * q + 3];
      points[3 * q] = x + (r * xr + s * xs + t * xt);
      points[3 * q + 1] = y + (r * yr + s * ys + t * yt);
      points[3 * q + 2] = z + (r * zr + s * zs + t * zt);
      gradient[i] = -rx - sx - tx; gradient[i + 1] = -ry - sy - ty; gradient[i + 2] = -rz - sz - tz;
      gradient[i + 3] = rx; gradient[i + 4] = ry; gradient[i + 5] = rz;
      gradient[i + 6] = sx; gradient[i + 7] = sy; gradient[i + 8] = sz;
      gradient[i + 9] = tx; gradient[i + 10] = ty; gradient[i + 11] = tz;
      determinants[q] = determinant;
      weights[q] = ruleWeights[q] * Math.abs(determinant);
    }
  }

  private place(cell: number): void {
    const { dimension, nodeCount, pointCount, nodes, connectivity, offsets, shape, points } = this;
    const start = cell * nodeCount;
    for (let k = 0; k < dimension; k++) {
      const origin = nodes[connectivity[start] * dimension + k];
      for (let a = 1; a < nodeCount; a++) {
        offsets[a * dimension + k] = nodes[connectivity[start + a] * dimension + k] - origin;
      }
      for (let q = 0; q < pointCount; q++) {
        let x = 0;
        for (let a = 1; a < nodeCount; a++) x += shape[q * nodeCount + a] * offsets[a * dimension + k];
        points[q * dimension + k] = origin + x;
      }
    }
  }

  private mapPoint(cell: number, q: number): void {
    this.determinants[q] = 1;
    if (this.dimension === 1) this.normals[q] = this.signs ? this.signs[cell] : 1;
  }

  private mapArea(q: number): void {
    const { offsets, referenceGradient: dN, gradient } = this;
    const size = 2 * this.nodeCount;
    const at = q * size;
    // prettier-ignore
    let xr = 0, xs = 0, yr = 0, ys = 0;
    for (let i = 2; i < size; i += 2) {
      xr += offsets[i] * dN[at + i];
      xs += offsets[i] * dN[at + i + 1];
      yr += offsets[i + 1] * dN[at + i];
      ys += offsets[i + 1] * dN[at + i + 1];
    }
    const inverse = 1 / (this.determinants[q] = xr * ys - xs * yr);
    for (let i = at; i < at + size; i += 2) {
      gradient[i] = (dN[i] * ys - dN[i + 1] * yr) * inverse;
      gradient[i + 1] = (dN[i + 1] * xr - dN[i] * xs) * inverse;
    }
  }

  // prettier-ignore
  private mapVolume(q: number): void {
    const { offsets, referenceGradient: dN, gradient } = this;
    const size = 3 * this.nodeCount;
    const at = q * size;
    let xr = 0, xs = 0, xt = 0, yr = 0, ys = 0, yt = 0, zr = 0, zs = 0, zt = 0;
    for (let i = 3; i < size; i += 3) {
      const x = offsets[i], y = offsets[i + 1], z = offsets[i + 2];
      const r = dN[at + i], s = dN[at + i + 1], t = dN[at + i + 2];
      xr += x * r; xs += x * s; xt += x * t;
      yr += y * r; ys += y * s; yt += y * t;
      zr += z * r; zs += z * s; zt += z * t;
    }
    // The cofactors of J, which are det J times the derivatives of (r, s, t).
    const rx = ys * zt - yt * zs, ry = xt * zs - xs * zt, rz = xs * yt - xt * ys;
    const sx = yt * zr - yr * zt, sy = xr * zt - xt * zr, sz = xt * yr - xr * yt;
    const tx = yr * zs - ys * zr, ty = xs * zr - xr * zs, tz = xr * ys - xs * yr;
    const inverse = 1 / (this.determinants[q] = xr * rx + yr * ry + zr * rz);
    for (let i = at; i < at + size; i += 3) {
      const r = dN[i] * inverse, s = dN[i + 1] * inverse, t = dN[i + 2] * inverse;
      gradient[i] = r * rx + s * sx + t * tx;
      gradient[i + 1] = r * ry + s * sy + t * ty;
      gradient[i + 2] = r * rz + s * sz + t * tz;
    }
  }

  /** A curve in any space, or a surface in 3D, through the metric of its tangents u and v. */
  private mapEmbedded(q: number): void {
    const {
      dimension,
      cellDimension: d,
      nodeCount,
      offsets,
      referenceGradient: dN,
      gradient,
      normals,
      tangents,
    } = this;
    const at = q * nodeCount;
    // prettier-ignore
    let uu = 0, uv = 0, vv = d === 1 ? 1 : 0;
    for (let k = 0; k < dimension; k++) {
      let u = 0;
      let v = 0;
      for (let a = 1; a < nodeCount; a++) {
        u += offsets[a * dimension + k] * dN[(at + a) * d];
        if (d === 2) v += offsets[a * dimension + k] * dN[(at + a) * d + 1];
      }
      tangents[k] = u;
      tangents[3 + k] = v;
      uu += u * u;
      uv += u * v;
      vv += v * v;
    }
    let squared = uu;
    if (d === 2) {
      // |u × v|² equals uu vv - uv², without its cancellation on thin triangles.
      squared = 0;
      for (let k = 0; k < 3; k++) {
        const i = (k + 1) % 3;
        const j = (k + 2) % 3;
        normals[3 * q + k] = tangents[i] * tangents[3 + j] - tangents[j] * tangents[3 + i];
        squared += normals[3 * q + k] ** 2;
      }
    } else if (dimension === 2) {
      normals[2 * q] = tangents[1];
      normals[2 * q + 1] = -tangents[0];
    }
    const measure = Math.sqrt(squared);
    this.determinants[q] = dimension === 1 ? tangents[0] : measure;
    if (normals.length > 0) for (let k = 0; k < dimension; k++) normals[q * dimension + k] /= measure;
    for (let a = at; a < at + nodeCount; a++) {
      const r = dN[a * d];
      const s = d === 2 ? dN[a * d + 1] : 0;
      const alongU = (vv * r - uv * s) / squared;
      const alongV = (uu * s - uv * r) / squared;
      for (let k = 0; k < dimension; k++) gradient[a * dimension + k] = alongU * tangents[k] + alongV * tangents[3 + k];
    }
  }
}
