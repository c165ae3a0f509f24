import type { CellValues, ReferenceElement } from '@mor/mesh';

/**
 * Adds the share of quadrature point `q` to the vector or row-major matrix of a cell, whose unknowns are numbered
 * `a * components + i`. The form's data at that point start at `data[at]`.
 */
export type Integrand = (cell: CellValues, q: number, data: Float64Array, at: number, out: Float64Array) => void;

/** What is integrated against each test function v (a linear form), or each pair of v and u (a bilinear form). */
export interface Form {
  /** The number of data values at a point. */
  readonly width: number;
  /** The polynomial degree that a quadrature rule must integrate on this element. */
  readonly degree: (element: ReferenceElement) => number;
  /** A lower degree that is exact on a simplex with straight edges, where the data are the same all over it. */
  readonly straightDegree?: ((element: ReferenceElement) => number) | undefined;
  readonly add: Integrand;
  /** @internal Sets the matrix of a cell whose data are the same at all its points, faster than `add` does. */
  readonly setUniform?: ((cell: CellValues, data: Float64Array, at: number, out: Float64Array) => void) | undefined;
  /** A symmetric form needs to fill only the lower triangle. */
  readonly symmetric?: boolean | undefined;
  /** Whether a symmetric form is positive semidefinite with the data from `data[at]` on. Error bounds rest on this. */
  readonly semidefinite?: ((data: Float64Array, at: number) => boolean) | undefined;
  /** Whether it takes data at every quadrature point, even where other forms take them at the centre of a cell. */
  readonly everyPoint?: boolean | undefined;
}

/** The part of a form that decides where its data are taken. */
export type FormPoints = Pick<Form, 'degree' | 'everyPoint'>;

const isSimplex = ({ vertexCount, dimension }: ReferenceElement): boolean => vertexCount === dimension + 1;

/** For a product of two shape functions. */
function valueDegree({ order }: ReferenceElement): number {
  return 2 * order;
}

/** For a product of two gradients. A curved tetrahedron needs degree 3 to pass the patch test. */
export function gradientDegree(element: ReferenceElement): number {
  if (!isSimplex(element)) return 2 * element.order;
  return element.order === 1 ? 0 : Math.max(2 * element.order - 2, element.dimension);
}

export function straightGradientDegree({ order }: ReferenceElement): number {
  return 2 * (order - 1);
}

/** ∫ f · v, for a vector f of `components` entries. */
export function loadForm(components = 1): Form {
  return {
    width: components,
    degree: (element) => (isSimplex(element) && element.order === 1 ? 1 : valueDegree(element)),
    straightDegree: ({ order }) => order,
    add({ nodeCount: n, shape, weights }, q, f, at, out) {
      for (let a = 0; a < n; a++) {
        const v = weights[q] * shape[q * n + a];
        for (let i = 0; i < components; i++) out[a * components + i] += f[at + i] * v;
      }
    },
  };
}

/** ∫ c u · v. */
export function massForm(components = 1): Form {
  return {
    width: 1,
    symmetric: true,
    semidefinite: (data, at) => data[at] >= 0,
    degree: valueDegree,
    add({ nodeCount: n, shape, weights }, q, c, at, out) {
      const size = n * components;
      for (let a = 0; a < n; a++) {
        const v = weights[q] * c[at] * shape[q * n + a];
        for (let b = 0; b <= a; b++) {
          const uv = shape[q * n + b] * v;
          for (let i = 0; i < components; i++) out[(a * components + i) * size + b * components + i] += uv;
        }
      }
    },
  };
}

/** ∫ D ∇u · ∇v, for a scalar D. */
export function diffusionForm(d: number): Form {
  return {
    width: 1,
    symmetric: true,
    semidefinite: (data, at) => data[at] >= 0,
    degree: gradientDegree,
    straightDegree: straightGradientDegree,
    add({ nodeCount: n, gradient, weights }, q, D, at, out) {
      const weight = weights[q] * D[at];
      for (let a = 0, v = q * n * d; a < n; a++, v += d) {
        for (let b = 0, u = q * n * d; b <= a; b++, u += d) {
          let sum = gradient[u] * gradient[v];
          if (d > 1) sum += gradient[u + 1] * gradient[v + 1];
          if (d > 2) sum += gradient[u + 2] * gradient[v + 2];
          out[a * n + b] += weight * sum;
        }
      }
    },
  };
}

/** ∫ (D ∇u) · ∇v, for a row-major matrix D. */
export function matrixDiffusionForm(d: number): Form {
  return {
    width: d * d,
    degree: gradientDegree,
    straightDegree: straightGradientDegree,
    add({ nodeCount: n, gradient: g, weights }, q, D, at, out) {
      for (let a = 0, v = q * n * d; a < n; a++, v += d) {
        for (let b = 0, u = q * n * d; b < n; b++, u += d) {
          // Summed in this order, a symmetric D gives a matrix that is symmetric to the last bit.
          let sum = 0;
          for (let k = 0; k < d; k++) {
            sum += D[at + k * d + k] * (g[v + k] * g[u + k]);
            for (let l = 0; l < k; l++) {
              sum += D[at + k * d + l] * (g[v + k] * g[u + l]) + D[at + l * d + k] * (g[v + l] * g[u + k]);
            }
          }
          out[a * n + b] += weights[q] * sum;
        }
      }
    },
  };
}

/** −∫ u b · ∇v: the weak form of div(b u), without its boundary term. */
export function advectionForm(d: number): Form {
  return {
    width: d,
    degree: valueDegree,
    add({ nodeCount: n, shape, gradient, weights }, q, velocity, at, out) {
      for (let a = 0, v = q * n * d; a < n; a++, v += d) {
        let slope = 0;
        for (let k = 0; k < d; k++) slope += velocity[at + k] * gradient[v + k];
        for (let b = 0; b < n; b++) out[a * n + b] -= weights[q] * shape[q * n + b] * slope;
      }
    },
  };
}

/**
 * ∫ λ div u div v + 2μ ε(u) : ε(v). The data are the bulk modulus κ = λ + 2μ/d and μ, because each of those two
 * parts is positive semidefinite and has a positive factor, which λ need not be.
 */
export function elasticityForm(d: number): Form {
  return {
    width: 2,
    symmetric: true,
    semidefinite: (moduli, at) => moduli[at] >= 0 && moduli[at + 1] >= 0,
    degree: gradientDegree,
    straightDegree: straightGradientDegree,
    setUniform: d === 3 ? uniformElasticity : undefined,
    add({ nodeCount: n, gradient: g, weights }, q, moduli, at, out) {
      const mu = weights[q] * moduli[at + 1];
      const lambda = weights[q] * moduli[at] - (2 * mu) / d;
      const size = n * d;
      // The block of two nodes is λ v uᵀ + μ u vᵀ + μ (u · v) I in their gradients, written out for speed.
      // prettier-ignore
      for (let a = 0, v = q * size; a < n; a++, v += d) {
        const vx = g[v], vy = d > 1 ? g[v + 1] : 0, vz = d > 2 ? g[v + 2] : 0;
        for (let b = 0, u = q * size; b <= a; b++, u += d) {
          const ux = g[u], uy = d > 1 ? g[u + 1] : 0, uz = d > 2 ? g[u + 2] : 0;
          const x = (a * size + b) * d, y = x + size, z = y + size;
          const diagonal = mu * (ux * vx + uy * vy + uz * vz);
          out[x] += (lambda + mu) * vx * ux + diagonal;
          if (d === 1) continue;
          out[x + 1] += lambda * vx * uy + mu * ux * vy;
          out[y] += lambda * vy * ux + mu * uy * vx;
          out[y + 1] += (lambda + mu) * vy * uy + diagonal;
          if (d === 2) continue;
          out[x + 2] += lambda * vx * uz + mu * ux * vz;
          out[y + 2] += lambda * vy * uz + mu * uy * vz;
          out[z] += lambda * vz * ux + mu * uz * vx;
          out[z + 1] += lambda * vz * uy + mu * uz * vy;
          out[z + 2] += (lambda + mu) * vz * uz + diagonal;
        }
      }
    },
  };
}

/** With G = ∫ ∇v ∇uᵀ, which is summed first, the block of two nodes in 3D is λ G + μ Gᵀ + μ tr(G) I. */
// prettier-ignore
function uniformElasticity({ nodeCount: n, pointCount, gradient: g, weights }: CellValues, moduli: Float64Array, at: number, out: Float64Array): void {
  const mu = moduli[at + 1];
  const lambda = moduli[at] - (2 * mu) / 3;
  const size = 3 * n;
  for (let a = 0; a < n; a++) {
    for (let b = 0; b <= a; b++) {
      let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
      for (let q = 0, v = 3 * a, u = 3 * b; q < pointCount; q++, v += size, u += size) {
        const w = weights[q], vx = w * g[v], vy = w * g[v + 1], vz = w * g[v + 2];
        const ux = g[u], uy = g[u + 1], uz = g[u + 2];
        xx += vx * ux; xy += vx * uy; xz += vx * uz;
        yx += vy * ux; yy += vy * uy; yz += vy * uz;
        zx += vz * ux; zy += vz * uy; zz += vz * uz;
      }
      const x = (a * size + b) * 3, y = x + size, z = y + size;
      const diagonal = mu * (xx + yy + zz);
      out[x] = (lambda + mu) * xx + diagonal; out[x + 1] = lambda * xy + mu * yx; out[x + 2] = lambda * xz + mu * zx;
      out[y] = lambda * yx + mu * xy; out[y + 1] = (lambda + mu) * yy + diagonal; out[y + 2] = lambda * yz + mu * zy;
      out[z] = lambda * zx + mu * xz; out[z + 1] = lambda * zy + mu * yz; out[z + 2] = (lambda + mu) * zz + diagonal;
    }
  }
}
