import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';

const folder = mkdtempSync(join(tmpdir(), 'mor-reference-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** How far the end of a unit square or cube moves, when it is held at x = 0 and its weight pulls along x. */
function stretch(dimension, method, poisson, weight, { sliding = false } = {}) {
  const [geo, msh] = ['body.geo', 'body.msh'].map((name) => join(folder, name));
  const [shape, body, side] = [
    ['Rectangle(1) = {0, 0, 0, 1, 1}', 'Surface', 'Curve'],
    ['Box(1) = {0, 0, 0, 1, 1, 1}', 'Volume', 'Surface'],
  ][dimension - 2];
  const wall = `${side} In BoundingBox{-0.1, -0.1, -0.1, 0.1, 1.1, 1.1}`;
  writeFileSync(
    geo,
    `SetFactory("OpenCASCADE"); ${shape}; Physical ${body}(1) = {1}; Physical ${side}(7) = ${wall};\n`,
  );
  execFileSync('gmsh', [geo, `-${dimension}`, '-clmax', '0.12', '-format', 'msh22', '-o', msh]);
  const program = [
    'import sys, numpy as np; from elasticity import Body',
    `body = Body(sys.argv[1], ${poisson}, [7])`,
    sliding ? `body.free = body.free[body.free % ${dimension} == 0]` : '',
    `u = body.${method}(1.0, ${weight} * np.eye(${dimension})[0])`,
    'print(u[np.isclose(body.nodes[:, 0], 1), 0].mean())',
  ];
  const cwd = fileURLToPath(new URL('../python', import.meta.url));
  return Number(execFileSync(process.env.MOR_PYTHON ?? 'python3', ['-c', program.join('\n'), msh], { cwd }));
}

test.each([2, 3])('in %iD, a body that cannot contract sideways has the stiffness λ + 2μ', (dimension) => {
  // For ν = 1/4, λ = μ = 2/5.
  expect(stretch(dimension, 'solve_linear', 0.25, 1, { sliding: true }) / (0.5 / 1.2)).toBeCloseTo(1, 2);
});

test.each([2, 3])('in %iD, a Saint Venant-Kirchhoff bar stretches as its closed form says', (dimension) => {
  // The stress (s³ - s) / 2 falls linearly from the weight to 0, so the mean stretch s is ∫ s (3s² - 1) / 2 ds / weight.
  const top = 1.5;
  const weight = (top ** 3 - top) / 2;
  const exact = ((3 * (top ** 4 - 1)) / 8 - (top ** 2 - 1) / 4) / weight - 1;
  expect(stretch(dimension, 'solve_saint_venant_kirchhoff', 0, weight) / exact).toBeCloseTo(1, 2);
});
