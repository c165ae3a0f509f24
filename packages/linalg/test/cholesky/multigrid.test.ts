import { expect, test } from '@jest/globals';
import { ComputationError } from '@mor/core';
import { iterateFirst } from '../../src/cholesky/positive-definite.js';
import { analyzeCholesky, CsrMatrix, dot, sparseCholesky } from '../../src/index.js';
import { countComponents } from '../../src/multigrid/aggregation.js';
import { multigridCycle } from '../../src/multigrid/cycle.js';
import { MultigridSolver } from '../../src/multigrid/multigrid-solver.js';
import { diffusion, elasticity, relativeError, rescaled, wave } from './problems.js';

const COARSEST = 100;

function iterationsFor(A) {
  const solver = new MultigridSolver(A, COARSEST);
  const x = wave(A.rows);
  expect(relativeError(solver.solve(A.multiply(x)), x)).toBeLessThan(1e-6);
  return solver.iterations;
}

test('components are recognised from the matrix alone', () => {
  // The sizes of the last two are multiples of both 2 and 3.
  expect([diffusion(10), elasticity([8, 8]), elasticity([5, 5, 5])].map(countComponents)).toEqual([1, 2, 3]);
});

test('a cycle is symmetric and positive, as CG needs', () => {
  const A = elasticity([20, 20]);
  const cycle = multigridCycle(A, COARSEST);
  const [x, y, Mx, My] = [wave(A.rows), wave(A.rows, 2), new Float64Array(A.rows), new Float64Array(A.rows)];
  cycle(x, Mx);
  cycle(y, My);
  expect(dot(y, Mx) / dot(x, My)).toBeCloseTo(1, 12);
  expect(dot(x, Mx)).toBeGreaterThan(0);
});

test('four times as fine a mesh takes under twice the iterations, where plain CG takes four times', () => {
  expect(iterationsFor(diffusion(100))).toBeLessThan(2 * iterationsFor(diffusion(25)));
});

test.each([
  ['a clamped solid', () => elasticity([8, 8, 8])],
  ['a solid on rollers', () => elasticity([8, 8, 8], { held: (point, component) => point[component] === 0 })],
  [
    'a plate with one component fixed throughout',
    () => elasticity([20, 20], { held: ([x], component) => x === 0 || component === 1 }),
  ],
  ['steel in pascals, with unit rows for fixed unknowns', () => elasticity([8, 8, 8], { stiffness: () => 8e10 })],
  ['tiny units', () => rescaled(diffusion(30), () => 1e-100)],
  ['a diagonal', () => CsrMatrix.diagonal(wave(50))],
])('solves %s', (_name, build) => expect(iterationsFor(build())).toBeLessThan(100));

test.each([
  ['pure Neumann diffusion', () => diffusion(30, { fixed: false })],
  ['a plate that turns about a pin', () => elasticity([12, 12], { held: ([x, y]) => x === 0 && y === 0 })],
])('refuses %s', (_name, build) => {
  const A = build();
  expect(() => new MultigridSolver(A, COARSEST).solve(wave(A.rows))).toThrow(ComputationError);
});

test('the factor takes over once iterating has cost as much', () => {
  const A = elasticity([6, 6, 6]);
  const b = wave(A.rows);
  const [solver, direct] = [iterateFirst(A, analyzeCholesky(A)), sparseCholesky(A).solve(b)];
  const first = solver.solve(b);
  expect(first).not.toEqual(direct);
  expect(relativeError(first, direct)).toBeLessThan(1e-8);
  expect(solver.solve(b)).toEqual(direct);
});
