import { expect, test } from '@jest/globals';
import { ExpressionFunction } from '@mor/functions';
import { toRows } from '@mor/linalg';
import { affineTerms, toMatrix } from '@mor/operators';
import { AdvectionOperator, DiffusionOperator, L2Product, RobinBoundaryOperator } from '../../src/index.js';
import { BoundaryDirichletFunctional, BoundaryL2ProductFunctional, L2ProductFunctional } from '../../src/index.js';
import { discretizeDomain, InterpolationOperator, LineDomain, RectDomain } from '../../src/index.js';
import { nodeAt, UNIT_SQUARE } from '../fem/meshes.js';

const line = discretizeDomain(new LineDomain([0, 2], { right: 'robin' }), { cells: 2 });
const f = (text) => new ExpressionFunction(text, { parameters: { p: 1 } });
const tidy = (value) => Number(value.toFixed(13)) + 0;
const rows = (operator, mu?) => toRows(toMatrix(operator, mu).toDense()).map((row) => row.map(tidy));
const column = (operator, mu?) => Array.from(operator.asRangeArray(mu).toArray(), tidy);

// prettier-ignore
test.each([
  [{}, [[1, 0, 0], [-3, 6, -3], [0, -3, 3]]],
  [{ dirichletClearColumns: true }, [[1, 0, 0], [0, 6, -3], [0, -3, 3]]],
  [{ dirichletClearDiag: true }, [[0, 0, 0], [-3, 6, -3], [0, -3, 3]]],
  [{ dirichletClearRows: false }, [[3, -3, 0], [-3, 6, -3], [0, -3, 3]]],
  [{ dirichletClearRows: false, dirichletClearColumns: true }, [[1, -3, 0], [0, 6, -3], [0, -3, 3]]],
])('Dirichlet unknowns are cleared as %j says', (options, expected) => {
  expect(rows(new DiffusionOperator(line, 3, options))).toEqual(expected);
  expect(rows(new DiffusionOperator(line, f('p'), options), { p: 3 })).toEqual(expected);
  expect(rows(new DiffusionOperator(line, f('max(p, x[0])'), options), { p: 3 })).toEqual(expected);
});

// prettier-ignore
test('the matrices on a line are those of the textbook', () => {
  const whole = { dirichletClearRows: false };
  expect(rows(new L2Product(line, 6, whole))).toEqual([[2, 1, 0], [1, 4, 1], [0, 1, 2]]);
  expect(rows(new AdvectionOperator(line, 2, whole))).toEqual([[1, 1, 0], [-1, 0, 1], [0, -1, -1]]);
  expect(rows(new RobinBoundaryOperator(line, f('x[0] + 5')))).toEqual([[0, 0, 0], [0, 0, 0], [0, 0, 7]]);
});

test('the vectors on a line are those of the textbook', () => {
  expect(column(new L2ProductFunctional(line, 2))).toEqual([1, 2, 1]);
  expect(column(new L2ProductFunctional(line, 2, { dirichletClearDofs: true }))).toEqual([0, 2, 1]);
  expect(column(new BoundaryL2ProductFunctional(line, f('1 + x[0]')))).toEqual([1, 0, 3]);
  expect(column(new BoundaryL2ProductFunctional(line, f('1 + x[0]'), { boundaryType: 'robin' }))).toEqual([0, 0, 3]);
  expect(column(new BoundaryDirichletFunctional(line, f('p + x[0]')), { p: 4 })).toEqual([4, 0, 0]);
  expect(column(new InterpolationOperator(line, f('x[0]**p')), { p: 3 })).toEqual([0, 1, 8]);
});

test('separable data give affine operators with their names', () => {
  const operator = new L2Product(line, f('p * x[0]'), { dirichletClearDiag: true, name: 'reaction' });
  expect(affineTerms(operator).map(({ coefficient }) => coefficient.toExpression())).toEqual(['p']);
  expect(operator.name).toBe('reaction');
});

test('a Robin operator leaves the row of a Dirichlet corner empty', () => {
  const square = discretizeDomain(new RectDomain(UNIT_SQUARE, { top: 'robin' }), { cells: 2, gridType: 'rect' });
  const sums = rows(new RobinBoundaryOperator(square, 6)).map((row) =>
    row.reduce((sum, value) => sum + Math.abs(value)),
  );
  expect([nodeAt(square.mesh, [0, 1]), nodeAt(square.mesh, [0.5, 1])].map((node) => sums[node])).toEqual([0, 3]);
});

test('a misspelt option is refused', () => {
  expect(() => new L2Product(line, 1, { dirichletClearColums: true } as never)).toThrow(/"dirichletClearColumns"\?/);
});
