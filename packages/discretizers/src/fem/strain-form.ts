import { checkOptions } from '@mor/core';
import { matrix, symmetricEigen } from '@mor/linalg';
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
}

/** The pairs of axes of Voigt's notation, by dimension. */
// prettier-ignore
const VOIGT = [
  [[0, 0]],
  [[0, 0], [1, 1], [0, 1]],
  [[0, 0], [1, 1], [2, 2], [1, 2], [0, 2], [0, 1]],
];
/** An eigenvalue this far below zero, relative to the largest, is more than rounding. */
const NEGATIVE = -1e-13;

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
  checkOptions('strainForm', options, ['measure', 'degree']);
  const { measure = () => 1, degree = gradientDegree } = options;
  const { size } = strain;
  const C = new Float64Array(size * size);
  const stress = new Float64Array(size);
  const strainsAt = shapeStrains(strain);
  return {
    width: (size * (size + 1)) / 2,
    symmetric: true,
    degree,
    semidefinite: semidefiniteTest(size),
    add(cell, q, data, at, out) {
      const { x, strains } = strainsAt(cell, q);
      const dx = cell.weights[q] * measure(x);
      unpack(data, at, size, C);
      for (let u = 0; u < strains.length; u++) {
        for (let i = 0; i < size; i++) stress[i] = dot(C, i * size, strains[u]);
        for (let v = u; v < strains.length; v++) out[v * strains.length + u] += dot(stress, 0, strains[v]) * dx;
      }
    },
  };
}

/** Gives a quadrature point, and the strain there of each unknown of the cell. They hold until the next call. */
function shapeStrains(strain: Strain): (cell: CellValues, q: number) => { x: Float64Array; strains: Float64Array[] } {
  const { components, size } = strain;
  const u = new Float64Array(components);
  const H = new Float64Array(components * 3);
  let strains: Float64Array[] = [];
  return ({ nodeCount: n, pointCount, shape, gradient, points }, q) => {
    const d = points.length / pointCount;
    const x = points.subarray(q * d, (q + 1) * d);
    if (strains.length !== n * components)
      strains = Array.from({ length: n * components }, () => new Float64Array(size));
    for (let a = 0; a < n; a++) {
      for (let i = 0; i < components; i++) {
        u.fill(0)[i] = shape[q * n + a];
        H.fill(0);
        for (let k = 0; k < d; k++) H[i * d + k] = gradient[(q * n + a) * d + k];
        strain.of(u, H, x, strains[a * components + i]);
      }
    }
    return { x, strains };
  };
}

/** Neighbouring points mostly have the same C, so the last answer is kept. */
function semidefiniteTest(size: number): Form['semidefinite'] {
  let last: { upper: Float64Array; holds: boolean } | undefined;
  return (data, at) => {
    if (last?.upper.every((value, i) => value === data[at + i])) return last.holds;
    const { values } = symmetricEigen(matrix(size, size, unpack(data, at, size, new Float64Array(size * size))));
    const holds = values[0] >= NEGATIVE * Math.abs(values[size - 1]);
    last = { upper: data.slice(at, at + (size * (size + 1)) / 2), holds };
    return holds;
  };
}

function unpack(upper: Float64Array, at: number, size: number, out: Float64Array): Float64Array {
  for (let i = 0; i < size; i++) for (let j = i; j < size; j++) out[i * size + j] = out[j * size + i] = upper[at++];
  return out;
}

function dot(a: Float64Array, from: number, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < b.length; i++) sum += a[from + i] * b[i];
  return sum;
}
