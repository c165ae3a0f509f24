import type { NeuromJob } from '../job/read-job.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';
import { historyCharts } from './charts.js';
import { savedModelFile } from './saved-models.js';
import { noteUnusedKeys } from './unused-keys.js';
import { planTraining } from './plan.js';

/** Runs a job in NeuROM's format. */
export async function runNeuromJob(job: NeuromJob, log: RunLog): Promise<Outcome> {
  const plan = await planTraining(job, log);
  noteUnusedKeys(job, plan, log);
  const outcome = job.settings.solver.ParametricStudy
    ? await (await import('./run-study.js')).runStudy(job, plan, log)
    : await (await import('./run-field.js')).runField(job, plan, log);

  const { scalar_field_name, scaling_factor, Plot_mesh, colormap, Interactive_parameter } = job.settings.postprocess;
  const focus = outcome.surrogate.parameters.find(({ name }) => name === Interactive_parameter)?.name;
  return {
    ...outcome,
    view: { field: scalar_field_name, warp: scaling_factor, edges: Plot_mesh, colormap, focus },
    files: { ...outcome.files, ...historyCharts(job, outcome.history ?? []), ...savedModelFile(job, outcome) },
  };
}
