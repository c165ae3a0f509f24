// G2 and G4: one large model, stage by stage.
import { writeFileSync } from 'node:fs';
import { discretizeElasticity, discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { boxMesh, writeVtu } from '@mor/mesh';
import { residual } from './checks.mjs';
import { measurement, request, send } from './protocol.mjs';
import { Stages } from './stages.mjs';

const PROBLEMS = {
  'thermal-block': (cells) => ({
    ...discretizeStationaryCg(thermalBlockProblem({ blocks: [2, 2] }), { diameter: 1 / cells }),
    mu: { diffusion: [0.1, 0.4, 0.7, 1] },
  }),
  // A solid cube is the worst shape for a factorisation.
  cube: (cells) =>
    discretizeElasticity({
      mesh: boxMesh([Array(3).fill(0), Array(3).fill(1)], Array(3).fill(cells)),
      materials: [{ E: 1, nu: 0.3, bodyForce: [0.6, -0.8, 0] }],
      boundaries: [{ group: 'bottom', displacement: [0, 0, 0] }],
    }),
};

const stages = new Stages();
stages.next('assemble');
const { model, mesh, components = 1, mu = {} } = PROBLEMS[request.problem](request.cells);
stages.next('solve');
const u = model.solve(mu);
stages.next('export');
writeFileSync(request.file, writeVtu(mesh, { pointData: { u: { components, values: u.toArray() } } }));
stages.next();

send({ ...measurement(stages.seconds), stages: stages.byName, unknowns: u.dim, error: residual(model, u, mu) });
