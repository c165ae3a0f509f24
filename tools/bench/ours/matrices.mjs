// Writes a matrix for K2: that of M1, or with `mesh` that of N2.
import { writeFileSync } from 'node:fs';
import { discretizeElasticity, discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { writeNpz } from '@mor/linalg';
import { loadMesh } from '@mor/mesh/node';
import { toMatrix } from '@mor/operators';
import { request, send } from './protocol.mjs';

function thermalBlock({ cells }) {
  const { model } = discretizeStationaryCg(thermalBlockProblem({ blocks: [2, 2] }), { diameter: 1 / cells });
  return toMatrix(model.operator, { diffusion: [0.1, 0.4, 0.7, 1] });
}

async function solid({ mesh, nu, clamped }) {
  const { model } = discretizeElasticity({
    mesh: await loadMesh(mesh),
    materials: [{ E: 1, nu }],
    boundaries: clamped.map((group) => ({ group, displacement: [0, 0, 0] })),
  });
  return toMatrix(model.operator);
}

const A = request.mesh ? await solid(request) : thermalBlock(request);
const arrays = ['rowPointers', 'columns', 'values'].map((name) => [name, { shape: [A[name].length], data: A[name] }]);
writeFileSync(request.file, writeNpz(new Map(arrays)));
send({});
