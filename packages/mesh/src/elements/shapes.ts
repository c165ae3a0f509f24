/** Lagrange shape functions on a reference cell. */
export interface ShapeFunctions {
  /** Writes the value of each shape function at `xi` to `out[a]`. */
  readonly shape: (xi: ArrayLike<number>, out: Float64Array) => void;
  /** Writes their derivatives with respect to `xi` to `out[a * dimension + k]`. */
  readonly gradient: (xi: ArrayLike<number>, out: Float64Array) => void;
}

/** Pairs of vertices. */
export type Edges = readonly (readonly [number, number])[];

function barycentric(xi: ArrayLike<number>, dimension: number, vertex: number): number {
  if (vertex > 0) return xi[vertex - 1];
  let rest = 1;
  for (let k = 0; k < dimension; k++) rest -= xi[k];
  return rest;
}

const barycentricSlope = (vertex: number, k: number): number => (vertex === 0 ? -1 : vertex === k + 1 ? 1 : 0);

/** P1 on the unit simplex. */
export function linearSimplex(dimension: number): ShapeFunctions {
  return {
    shape(xi, out) {
      for (let a = 0; a <= dimension; a++) out[a] = barycentric(xi, dimension, a);
    },
    gradient(_xi, out) {
      for (let a = 0; a <= dimension; a++) {
        for (let k = 0; k < dimension; k++) out[a * dimension + k] = barycentricSlope(a, k);
      }
    },
  };
}

/** P2 on the unit simplex: λ (2 λ - 1) at the vertices, then 4 λᵢ λⱼ on the edges. */
export function quadraticSimplex(dimension: number, edges: Edges): ShapeFunctions {
  return {
    shape(xi, out) {
      for (let a = 0; a <= dimension; a++) out[a] = barycentric(xi, dimension, a);
      for (let e = 0; e < edges.length; e++) out[dimension + 1 + e] = 4 * out[edges[e][0]] * out[edges[e][1]];
      for (let a = 0; a <= dimension; a++) out[a] *= 2 * out[a] - 1;
    },
    gradient(xi, out) {
      let at = 0;
      for (let a = 0; a <= dimension; a++) {
        const slope = 4 * barycentric(xi, dimension, a) - 1;
        for (let k = 0; k < dimension; k++) out[at++] = slope * barycentricSlope(a, k);
      }
      for (let e = 0; e < edges.length; e++) {
        const i = edges[e][0];
        const j = edges[e][1];
        const first = barycentric(xi, dimension, i);
        const second = barycentric(xi, dimension, j);
        for (let k = 0; k < dimension; k++) {
          out[at++] = 4 * (first * barycentricSlope(j, k) + second * barycentricSlope(i, k));
        }
      }
    },
  };
}

/** Products of one-variable polynomials on [-1, 1]^dimension, for nodes whose coordinates are -1, 0 or 1. */
export function tensorProduct(dimension: number, order: number, nodes: Float64Array): ShapeFunctions {
  const count = nodes.length / dimension;
  const value = (node: number, x: number): number =>
    order === 1 ? (1 + node * x) / 2 : node === 0 ? 1 - x * x : (x * (x + node)) / 2;
  const slope = (node: number, x: number): number => (order === 1 ? node / 2 : node === 0 ? -2 * x : x + node / 2);
  const product = (a: number, xi: ArrayLike<number>, derivative: number): number => {
    let result = 1;
    for (let k = 0; k < dimension; k++) {
      const node = nodes[a * dimension + k];
      result *= k === derivative ? slope(node, xi[k]) : value(node, xi[k]);
    }
    return result;
  };
  return {
    shape(xi, out) {
      for (let a = 0; a < count; a++) out[a] = product(a, xi, -1);
    },
    gradient(xi, out) {
      for (let a = 0; a < count; a++) for (let k = 0; k < dimension; k++) out[a * dimension + k] = product(a, xi, k);
    },
  };
}

/** The 8-node quadrangle: the biquadratic functions, with that of the centre shared out to cancel x²y². */
export function serendipity(nodes: Float64Array): ShapeFunctions {
  const biquadratic = tensorProduct(2, 2, nodes);
  const share = (a: number): number => (a < 4 ? -1 / 4 : 1 / 2);
  return {
    shape(xi, out) {
      biquadratic.shape(xi, out);
      for (let a = 0; a < 8; a++) out[a] += share(a) * (1 - xi[0] ** 2) * (1 - xi[1] ** 2);
    },
    gradient(xi, out) {
      biquadratic.gradient(xi, out);
      for (let a = 0; a < 8; a++) {
        for (let k = 0; k < 2; k++) out[2 * a + k] -= 2 * share(a) * xi[k] * (1 - xi[1 - k] ** 2);
      }
    },
  };
}

/** Shape functions, with the reference coordinates of their nodes. */
export interface NodalBasis {
  readonly nodes: readonly (readonly number[])[];
  readonly shapes: ShapeFunctions;
}

/** The products of the functions on a triangle with those on a line, for the nodes of a prism. */
export function extruded(triangle: NodalBasis, line: NodalBasis, nodes: Float64Array): ShapeFunctions {
  const count = nodes.length / 3;
  const factorOf = (basis: NodalBasis, first: number): Int32Array =>
    Int32Array.from({ length: count }, (_, a) =>
      basis.nodes.findIndex((node) => node.every((x, k) => Math.abs(x - nodes[3 * a + first + k]) < 1e-12)),
    );
  const inPlane = factorOf(triangle, 0);
  const along = factorOf(line, 2);
  const [N, dN] = [1, 2].map((width) => new Float64Array(width * triangle.nodes.length));
  const [L, dL] = [1, 1].map(() => new Float64Array(line.nodes.length));
  const z = new Float64Array(1);
  const evaluate = (xi: ArrayLike<number>): void => {
    z[0] = xi[2];
    triangle.shapes.shape(xi, N);
    line.shapes.shape(z, L);
  };
  return {
    shape(xi, out) {
      evaluate(xi);
      for (let a = 0; a < count; a++) out[a] = N[inPlane[a]] * L[along[a]];
    },
    gradient(xi, out) {
      evaluate(xi);
      triangle.shapes.gradient(xi, dN);
      line.shapes.gradient(z, dL);
      for (let a = 0; a < count; a++) {
        out[3 * a] = dN[2 * inPlane[a]] * L[along[a]];
        out[3 * a + 1] = dN[2 * inPlane[a] + 1] * L[along[a]];
        out[3 * a + 2] = N[inPlane[a]] * dL[along[a]];
      }
    },
  };
}
