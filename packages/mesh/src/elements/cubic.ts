import type { Polytope } from './polytopes.js';
import type { ShapeFunctions } from './shapes.js';

/** The points at one and two thirds of each edge. */
export function thirds({ vertices, edges }: Polytope): number[][] {
  const between = (i: number, j: number): number[] => vertices[i].map((x, k) => (2 * x + vertices[j][k]) / 3);
  return edges.flatMap(([i, j]) => [between(i, j), between(j, i)]);
}

/** The cubic nodes inside each face of a solid: the centre of a triangle, and four around that of a quadrangle. */
export function insideFaces({ vertices, faces }: Polytope): number[][] {
  return faces.flatMap((face) => {
    const centre = [0, 1, 2].map((k) => face.reduce((sum, a) => sum + vertices[a][k], 0) / face.length);
    return face.length === 3 ? [centre] : face.map((a) => centre.map((x, k) => (2 * x + vertices[a][k]) / 3));
  });
}

/** The function c + a · ξ, as [c, ...a]. */
type LinearFactor = readonly number[];

/** P3 on the unit simplex: for a node with the barycentric coordinates m / 3, the product of all (3 λ - j) / (j + 1), j < m. */
export function cubicSimplex(dimension: number, nodes: Float64Array): ShapeFunctions {
  const axes = Array.from({ length: dimension }, (_, k) => k);
  const barycentric = [[1, ...axes.map(() => -1)], ...axes.map((i) => [0, ...axes.map((k) => Number(k === i))])];
  return products(dimension, nodes, (node) =>
    barycentric.flatMap((lambda) =>
      Array.from({ length: Math.round(3 * valueOf(lambda, node)) }, (_, j) =>
        lambda.map((c, k) => (3 * c - (k === 0 ? j : 0)) / (j + 1)),
      ),
    ),
  );
}

/** Q3 on [-1, 1]^dimension, for evenly spaced nodes. */
export function cubicTensorProduct(dimension: number, nodes: Float64Array): ShapeFunctions {
  return products(dimension, nodes, (node) =>
    [...node].flatMap((x, axis) =>
      [-1, -1 / 3, 1 / 3, 1]
        .filter((root) => Math.abs(root - x) > 0.1)
        .map((root) => [-root, ...node.map((_, k) => Number(k === axis))].map((c) => c / (x - root))),
    ),
  );
}

function products(
  dimension: number,
  nodes: Float64Array,
  factorsOf: (node: Float64Array) => LinearFactor[],
): ShapeFunctions {
  let known: LinearFactor[][] | undefined;
  // Few programs use cubic cells, so the others do not pay for them at start.
  const all = (): LinearFactor[][] =>
    (known ??= Array.from({ length: nodes.length / dimension }, (_, a) =>
      factorsOf(nodes.subarray(a * dimension, (a + 1) * dimension)),
    ));
  return {
    shape(xi, out) {
      all().forEach((factors, a) => (out[a] = factors.reduce((product, factor) => product * valueOf(factor, xi), 1)));
    },
    gradient(xi, out) {
      all().forEach((factors, a) => {
        for (let k = 0; k < dimension; k++) {
          let product = 1;
          let slope = 0;
          for (const factor of factors) {
            const value = valueOf(factor, xi);
            slope = slope * value + product * factor[k + 1];
            product *= value;
          }
          out[a * dimension + k] = slope;
        }
      });
    },
  };
}

function valueOf(factor: LinearFactor, xi: ArrayLike<number>): number {
  let value = factor[0];
  for (let k = 1; k < factor.length; k++) value += factor[k] * xi[k - 1];
  return value;
}
