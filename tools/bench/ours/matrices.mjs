// Writes a matrix for K2: that of M1, or with `mesh` that of N2. With `advection`, it is K4's, which is not symmetric.
import { writeFileSync } from 'node:fs';
import {
  discretizeElasticity,
  discretizeStationaryCg,
  RectDomain,
  StationaryProblem,
  thermalBlockProblem,
} from '@mor/discretizers';
import { writeNpz } from '@mor/linalg';
import { loadMesh } from '@mor/mesh/node';
import { toMatrix } from '@mor/operators';
import { request, send } from './protocol.mjs';

function thermalBlock({ cells }) {
  const { model } = discretizeStationaryCg(thermalBlockProblem({ blocks: [2, 2] }), { diameter: 1 / cells });
  return toMatrix(model.operator, { diffusion: [0.1, 0.4, 0.7, 1] });
}

function advectionDiffusion({ cells, advection }) {
  const problem = new StationaryProblem({ domain: new RectDomain(), diffusion: 1, advection, rhs: 1 });
  return toMatrix(discretizeStationaryCg(problem, { diameter: 1 / cells }).model.operator);
}

async function solid({ mesh, nu, clamped }) {
  const { model } = discretizeElasticity({
    mesh: await loadMesh(mesh),
    materials: [{ E: 1, nu }],
    boundaries: clamped.map((group) => ({ group, displacement: [0, 0, 0] })),
  });
  return toMatrix(model.operator);
}

const A = request.mesh ? await solid(request) : request.advection ? advectionDiffusion(request) : thermalBlock(request);
const arrays = ['rowPointers', 'columns', 'values'].map((name) => [name, { shape: [A[name].length], data: A[name] }]);
writeFileSync(request.file, writeNpz(new Map(arrays)));
send({});
