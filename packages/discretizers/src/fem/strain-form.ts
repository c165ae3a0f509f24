import { checkOptions } from '@mor/core';
import type { CellValues } from '@mor/mesh';
import { type Form, gradientDegree } from './forms.js';

/** A strain ε(u): some numbers at a point that are linear in the solution and its gradient. */
export interface Strain {
  /** The number of components of u. */
  readonly components: number;
  /** The number of entries of ε. */
  readonly size: number;
  /** Writes ε at the point `x`. Entry `i * dimension + k` of `gradient` is ∂uᵢ/∂xₖ. */
  of(u: Float64Array, gradient: Float64Array, x: Float64Array, out: Float64Array): void;
}

/** Options of `strainForm`. */
export interface StrainFormOptions {
  /** A weight of the volume that is not negative, such as 2πx for a body of revolution. Default: 1. */
  readonly measure?: ((x: Float64Array) => number) | undefined;
  /** The polynomial degree to integrate. Default: that of a product of two gradients. */
  readonly degree?: Form['degree'] | undefined;
  /** A lower one that is exact on a straight simplex with uniform data. */
  readonly straightDegree?: Form['straightDegree'];
}

/** The pairs of axes of Voigt's notation, by dimension. */
// prettier-ignore
const VOIGT = [
  [[0, 0]],
  [[0, 0], [1, 1], [0, 1]],
  [[0, 0], [1, 1], [2, 2], [1, 2], [0, 2], [0, 1]],
];
/** An eigenvalue this far below zero, relative to the trace, is more than rounding. */
const NEGATIVE = 1e-13;
/** The innermost loop takes so many entries of a strain at once. */
const CHUNK = 6;

/** The small strain in Voigt's notation: xx, yy, xy in 2D, and xx, yy, zz, yz, xz, xy in 3D. Shears are doubled. */
export function smallStrain(d: number): Strain {
  const pairs = VOIGT[d - 1];
  return {
    components: d,
    size: pairs.length,
    of: (_u, H, _x, out) =>
      pairs.forEach(([i, k], n) => (out[n] = i === k ? H[i * d + i] : H[i * d + k] + H[k * d + i])),
  };
}

/** ∫ ε(v)ᵀ C ε(u), for a symmetric matrix C. The data are the upper triangle of C, row after row. */
export function strainForm(strain: Strain, options: StrainFormOptions = {}): Form {
  checkOptions('strainForm', options, ['measure', 'degree', 'straightDegree']);
  const { measure = () => 1, degree = gradientDegree, straightDegree } = options;
  const { size } = strain;
  const C = new Float64Array(size * size);
  const shapes = new ShapeStrains(strain);
  const { stride } = shapes;
  const stress = new Float64Array(stride);
  return {
    width: (size * (size + 1)) / 2,
    symmetric: true,
    degree,
    straightDegree,
    semidefinite: (data, at) => isSemidefinite(unpack(data, at, size, C), size),
    add(cell, q, data, at, out) {
      const { x, count, strains } = shapes.at(cell, q);
      const dx = cell.weights[q] * measure(x);
      unpack(data, at, size, C);
      for (let v = 0; v < count; v++) {
        for (let i = 0; i < size; i++) stress[i] = dx * dot(C, i * size, strains, v * stride, size);
        addProducts(stress, strains, v + 1, out, v * count);
      }
    },
  };
}

/** ∫ ε(v)ᵀ σ, for a given stress σ that is as smooth as the solution, such as a thermal one. */
export function stressLoadForm(strain: Strain): Form {
  const { size } = strain;
  const shapes = new ShapeStrains(strain);
  return {
    width: size,
    degree: (element) => Math.max(gradientDegree(element), 2 * element.order - 1),
    add(cell, q, stress, at, out) {
      const { count, strains } = shapes.at(cell, q);
      for (let v = 0; v < count; v++) out[v] += cell.weights[q] * dot(stress, at, strains, v * shapes.stride, size);
    },
  };
}

/** A quadrature point, and the strain there of each of the `count` unknowns of its cell. */
class ShapeStrains {
  /** The strains lie this far apart, with zeros between them. */
  readonly stride: number;
  x = new Float64Array(0);
  count = 0;
  strains = new Float64Array(0);
  private rows: Float64Array[] = [];
  private readonly u: Float64Array;
  private readonly H: Float64Array;

  constructor(private readonly strain: Strain) {
    this.stride = CHUNK * Math.ceil(strain.size / CHUNK);
    this.u = new Float64Array(strain.components);
    this.H = new Float64Array(strain.components * 3);
  }

  at({ nodeCount: n, pointCount, shape, gradient, points }: CellValues, q: number): this {
    const { strain, stride, u, H } = this;
    const { components, size } = strain;
    const d = points.length / pointCount;
    if (this.count !== n * components || this.x.length !== d) {
      this.x = new Float64Array(d);
      this.count = n * components;
      this.strains = new Float64Array(this.count * stride);
      this.rows = Array.from({ length: this.count }, (_, v) => this.strains.subarray(v * stride, v * stride + size));
    }
    const { x, rows } = this;
    for (let k = 0; k < d; k++) x[k] = points[q * d + k];
    for (let i = 0; i < components; i++) {
      for (let a = 0; a < n; a++) {
        u[i] = shape[q * n + a];
        for (let k = 0; k < d; k++) H[i * d + k] = gradient[(q * n + a) * d + k];
        strain.of(u, H, x, rows[a * components + i]);
      }
      u[i] = 0;
      for (let k = 0; k < d; k++) H[i * d + k] = 0;
    }
    return this;
  }
}

/** Whether elimination finds only positive pivots, once rounding is added to the diagonal. It overwrites C. */
function isSemidefinite(C: Float64Array, size: number): boolean {
  let trace = 0;
  for (let i = 0; i < size; i++) trace += C[i * size + i];
  if (trace === 0) return C.every((entry) => entry === 0);
  for (let k = 0; k < size; k++) {
    const pivot = C[k * size + k] + NEGATIVE * trace;
    if (!(pivot > 0)) return false;
    for (let i = k + 1; i < size; i++) {
      for (let j = i; j < size; j++) C[i * size + j] -= (C[k * size + i] * C[k * size + j]) / pivot;
    }
  }
  return true;
}

/** Adds the product of the stress and each of the first `count` strains to `out`, from `at` on. */
// prettier-ignore
function addProducts(stress: Float64Array, strains: Float64Array, count: number, out: Float64Array, at: number): void {
  const stride = stress.length;
  for (let i = 0; i < stride; i += CHUNK) {
    const a = stress[i], b = stress[i + 1], c = stress[i + 2], d = stress[i + 3], e = stress[i + 4], f = stress[i + 5];
    for (let to = at, k = i, end = at + count; to < end; to++, k += stride) {
      out[to] += a * strains[k] + b * strains[k + 1] + c * strains[k + 2]
        + (d * strains[k + 3] + e * strains[k + 4] + f * strains[k + 5]);
    }
  }
}

function unpack(upper: Float64Array, at: number, size: number, out: Float64Array): Float64Array {
  for (let i = 0; i < size; i++) for (let j = i; j < size; j++) out[i * size + j] = out[j * size + i] = upper[at++];
  return out;
}

function dot(a: Float64Array, from: number, b: Float64Array, at: number, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[from + i] * b[at + i];
  return sum;
}
