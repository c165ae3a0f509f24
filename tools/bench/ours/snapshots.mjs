// P1: snapshots shared out among the ranks, and gathered on all of them.
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { norm } from '@mor/linalg';
import { mpiRun, mpiSweep } from '@mor/mpi';
import { residual } from './checks.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

await mpiRun((world) => {
  if (world.size !== request.ranks) throw new Error(`${world.size} ranks are running, not ${request.ranks}.`);
  const problem = thermalBlockProblem({ blocks: [2, 2] });
  const { model } = discretizeStationaryCg(problem, { diameter: 1 / request.cells });
  const mus = problem.parameterSpace.sampleRandomly(request.count, { seed: 1 });
  // The ranks start together.
  world.any(false);
  const [snapshots, seconds] = timed(() => mpiSweep(world).map(mus.length, (i) => model.solve(mus[i]).toArray()));
  const result = measurement(seconds);
  if (world.rank > 0) return;
  const errors = snapshots.map((u, i) => residual(model, model.solutionSpace.fromArrays([u]), mus[i]));
  send({ sweep: { ...result, error: Math.max(...errors), answer: snapshots.map((u) => norm(u)) } });
});
