import { describe, expect, test } from '@jest/globals';
import { CellValues, gaussLegendre, referenceElement } from '@mor/mesh';
import { CELL_TYPES, integrate, moved, oneCell, rows } from './helpers.js';

const factorial = (n) => (n <= 1 ? 1 : n * factorial(n - 1));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const exponents = (dimension, most) =>
  dimension === 0
    ? [[]]
    : exponents(dimension - 1, most).flatMap((rest) => Array.from({ length: most + 1 }, (_, p) => [...rest, p]));
const monomial = (x, powers) => powers.reduce((product, p, k) => product * x[k] ** p, 1);

/** A quadratic map that keeps the reference cells valid. */
const bend = (x) => x.map((value, k) => 2 * value + 0.3 * x[(k + 1) % x.length] + 0.1 * x[0] * x.at(-1) + k);

describe.each(CELL_TYPES)('%s', (type) => {
  const element = referenceElement(type);
  const { dimension, nodeCount, order } = element;
  const nodes = rows(element.nodes, dimension);
  const shape = (xi) => {
    const out = new Float64Array(nodeCount);
    element.shape(xi, out);
    return out;
  };
  const xi = [0.21, 0.33, 0.17].slice(0, dimension);

  test('each shape function is 1 at its node and 0 at the others', () => {
    nodes.forEach((node, a) => shape(node).forEach((value, b) => expect(value).toBeCloseTo(+(a === b), 14)));
  });

  test('polynomials of its order are reproduced', () => {
    for (const powers of exponents(dimension, order).filter((p) => sum(p) <= order)) {
      expect(sum(shape(xi).map((N, a) => N * monomial(nodes[a], powers)))).toBeCloseTo(monomial(xi, powers), 14);
    }
  });

  test('gradients equal central differences, which are exact for quadratics', () => {
    const gradient = new Float64Array(nodeCount * dimension);
    element.gradient(xi, gradient);
    for (let k = 0; k < dimension; k++) {
      const [above, below] = [0.5, -0.5].map((h) => shape(xi.with(k, xi[k] + h)));
      nodes.forEach((_, a) => expect(gradient[a * dimension + k]).toBeCloseTo(above[a] - below[a], 13));
    }
  });

  test('physical gradients reproduce the gradient of x on a bent cell', () => {
    const mesh = moved(oneCell(type), bend);
    const values = new CellValues(mesh, mesh.blocks[0], element.quadrature(3));
    values.reinit(0);
    for (const gradients of rows(values.gradient, nodeCount * dimension)) {
      for (const [i, k] of exponents(2, dimension - 1)) {
        const slope = sum(nodes.map((_, a) => mesh.nodes[a * dimension + i] * gradients[a * dimension + k]));
        expect(slope).toBeCloseTo(+(i === k), 13);
      }
    }
  });

  test.each([1, -1])('the divergence theorem holds on a bent cell of orientation %i', (sign) => {
    const mesh = moved(oneCell(type), (x) => bend(x).with(0, sign * bend(x)[0]));
    const flux = integrate(mesh, mesh.boundary(), (x, n) => sum(x.map((value, k) => value * n[k])));
    expect(flux).toBeCloseTo(dimension * mesh.measure(), 12);
    const values = new CellValues(mesh, mesh.blocks[0], element.quadrature(0));
    values.reinit(0);
    expect(Math.sign(values.determinants[0])).toBe(sign);
  });
});

test.each(['line2', 'quad4', 'tri3', 'tet4'] as const)('rules on %s are exact to their degree', (type) => {
  const { dimension, quadrature } = referenceElement(type);
  const isCube = type === 'line2' || type === 'quad4';
  for (let degree = 0; degree <= 9; degree++) {
    const { points, weights } = quadrature(degree);
    const at = rows(points, dimension);
    expect(Math.min(...weights)).toBeGreaterThan(0);
    expect(weights.length === 1).toBe(degree <= 1);
    for (const powers of exponents(dimension, degree).filter((p) => isCube || sum(p) <= degree)) {
      const exact = isCube
        ? powers.reduce((product, p) => product * (p % 2 === 1 ? 0 : 2 / (p + 1)), 1)
        : powers.reduce((product, p) => product * factorial(p), 1) / factorial(sum(powers) + dimension);
      expect(sum(at.map((x, q) => weights[q] * monomial(x, powers)))).toBeCloseTo(exact, 14);
    }
  }
});

test('a Gauss rule of 200 points integrates cos 100x', () => {
  const { points, weights } = gaussLegendre(200);
  expect(sum(points.map((x, q) => weights[q] * Math.cos(100 * x)))).toBeCloseTo(Math.sin(100) / 50, 13);
});

test('on a face in space the gradient is tangential', () => {
  const mesh = oneCell('tet4');
  const slanted = { type: 'tri3', connectivity: Int32Array.of(1, 2, 3) } as const;
  const values = new CellValues(mesh, slanted, referenceElement('tri3').quadrature(1));
  values.reinit(0);
  expect(values.weights[0]).toBeCloseTo(Math.sqrt(3) / 2, 15);
  // The first shape function is x, whose gradient less its normal part is (2, -1, -1) / 3.
  [2, -1, -1].forEach((value, k) => expect(values.gradient[k]).toBeCloseTo(value / 3, 15));
});

test('wrong arguments are named', () => {
  const mesh = oneCell('tri3');
  const rule = referenceElement('tri3').quadrature(1);
  expect(() => referenceElement('tri4' as never)).toThrow(/"tri4" is not a cell type/);
  expect(() => referenceElement('tri3').quadrature(1.5)).toThrow(/whole number/);
  expect(() => new CellValues(mesh, mesh.blocks[0], gaussLegendre(2))).toThrow(/needs 4 coordinates, not 2/);
  expect(() => new CellValues(mesh, mesh.blocks[0], rule).reinit(1)).toThrow(/no cell 1/);
});
