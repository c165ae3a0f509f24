import { afterAll, expect, test } from '@jest/globals';
import { loadMesh } from '@mor/mesh/node';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { discretizeStationaryFv } from '../../src/fv/index.js';
import { MeshDomain, StationaryProblem } from '../../src/problems/index.js';
import { distance, integral, largest, ofU, ofX } from './helpers.js';

const folder = mkdtempSync(join(tmpdir(), 'mor-volumes-'));
process.env.MOR_CACHE = folder;
afterAll(() => rmSync(folder, { recursive: true }));

const DISK = `
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
`;

function mesh(text, options) {
  const file = join(folder, 'shape.geo');
  writeFileSync(file, text);
  return loadMesh(file, options);
}

test('linear functions are exact on unstructured tetrahedra, with a Neumann group', async () => {
  const groups = 'Physical Surface("floor") = {1}; Physical Volume("can") = {1};';
  const can = await mesh(`${DISK} Extrude {0, 0, 1} { Surface{1}; } ${groups}\n`, { size: 0.5 });
  const exact = ofX('1 + x - 2*y + 3*z', 3);
  const domain = new MeshDomain(can, { floor: 'neumann' });
  const problem = new StationaryProblem({ domain, diffusion: 2, dirichletData: exact, neumannData: 6 });
  const u = discretizeStationaryFv(problem).model.solve().toArray();
  expect(distance(u, exact.evaluateFlat(can.centroids()))).toBeLessThan(1e-9);
});

test('on curved cells a constant state stays, and fluxes only move mass', async () => {
  const disk = await mesh(DISK, { size: 0.4, order: 2 });
  const operatorWith = (otherwise) => {
    const domain = new MeshDomain(disk, {}, { otherwise });
    const problem = new StationaryProblem({ domain, nonlinearAdvection: ofU('[u**2, u]'), diffusion: 1 });
    return discretizeStationaryFv(problem, { numFlux: 'engquist_osher' }).model.operator;
  };
  const [open, closed] = ['outflow', 'neumann'].map(operatorWith);
  expect(largest(open.apply(open.source.full(2)).toArray())).toBeLessThan(1e-12);
  const rates = closed.apply(closed.source.random()).toArray();
  expect(Math.abs(integral(disk, rates))).toBeLessThan(1e-14 * largest(rates));
});
