import { discretizeSolid, MeshNN } from '@mor/neurom';
import { type FieldLoss, fieldNetwork, type FieldReduction } from '../../methods/field-network.js';
import type { Run, RunLog } from '../../run-log.js';
import { barResults } from './bar-results.js';
import { borders, goalOf, supports } from './body.js';
import { levelMesh } from './meshes.js';
import { ParaviewFiles } from './paraview.js';
import type { Plan } from './plan.js';
import { PREVIOUS_MODEL, previousModel } from './saved-models.js';
import type { NeuromJob } from './schema.js';
import { readSolid } from './solid.js';
import type { StudyCore } from './study.js';

/** A job without parameters: one field. */
export async function fieldStudy(job: NeuromJob, plan: Plan, run: Run): Promise<StudyCore> {
  const { host, log } = run;
  const { interpolation, training, solver } = job.settings;
  const isBar = interpolation.dimension === 1;
  const order = plan.form === 'two-field' ? interpolation.order_u : interpolation.order;
  const solid = readSolid(job, plan, log);
  const saved = await previousModel(job, run);
  const paraview = new ParaviewFiles(job);
  return {
    body: {
      parameters: [],
      levels: { first: 0, count: isBar ? 1 : training.multiscl_max_refinment },
      mesh: (level) => levelMesh(job, level, host, order),
      discretize: (mesh) => discretizeSolid(solid, mesh),
    },
    method: fieldNetwork({
      solid: (mesh) => ({ ...solid, borders: borders(job, mesh) }),
      loss: lossOf(job, plan, log),
      movesMesh: !solver.FrozenMesh,
      start: saved && { network: job.toml.at(PREVIOUS_MODEL, () => MeshNN.fromSurrogate(saved)), key: PREVIOUS_MODEL },
      strainThreshold: training.d_eps_max_threshold,
      onEpoch: (network, epoch) => paraview.addEpoch(network, epoch),
    }),
    goal: goalOf(job),
    report(_surrogate, trained: FieldReduction) {
      paraview.addResult(trained.field, solid);
      return { ...(isBar && barResults(job, trained, solid, log)), projectFiles: paraview.files };
    },
  };
}

function lossOf(job: NeuromJob, { form, stages, lbfgs, device }: Plan, log: RunLog): FieldLoss {
  const { interpolation, training, hardware } = job.settings;
  if (form === 'energy') {
    const { h_adapt_MaxGeneration: maxGeneration, h_adapt_J_thrshld: shrinkage } = training;
    const splitting = maxGeneration > 1 ? { maxGeneration, shrinkage } : undefined;
    return { form, stages, lbfgs, splitting, device, endsInFloat64: hardware.FloatPrecision === 'double' };
  }
  const named = stages.length > 0 ? stages : [lbfgs];
  if (form === 'weak') return { form, stages: named };
  const options = {
    derivativeOrder: interpolation.order_du,
    derivativeBoundaries: supports(job, log, 'DirichletDictionryList_du'),
    pointsPerElement: training.Points_per_element,
    equilibriumWeight: training.w_pde,
    constitutiveWeight: training.w_constit,
    stages: named,
  };
  return { form, options };
}
