import type { TomlFile } from '../../input/toml.js';
import { validate } from '../../input/validate.js';
import type { Run } from '../../run-log.js';
import type { Study } from '../../study.js';
import { historyCharts } from './charts.js';
import { planTraining } from './plan.js';
import { savedModelFile } from './saved-models.js';
import { neuromSchema } from './schema.js';
import { noteUnusedKeys } from './unused-keys.js';

/** The part of a study that differs between jobs with and without parameters. */
export type StudyCore = Pick<Study, 'body' | 'method' | 'goal'> & Required<Pick<Study, 'report'>>;

/** Translates a job in NeuROM's format. */
export async function neuromStudy(toml: TomlFile, run: Run): Promise<Study> {
  const job = { toml, settings: validate(toml, neuromSchema, { onUnknownKey: run.log.warn }) };
  const plan = await planTraining(job, run);
  noteUnusedKeys(job, plan, run.log);
  const core: StudyCore = job.settings.solver.ParametricStudy
    ? await (await import('./parametric-study.js')).parametricStudy(job, plan, run)
    : await (await import('./field-study.js')).fieldStudy(job, plan, run);

  const { scalar_field_name, scaling_factor, Plot_mesh, colormap, Interactive_parameter } = job.settings.postprocess;
  const parameters = 'parameters' in core.body ? core.body.parameters : [];
  const focus = parameters.find(({ name }) => name === Interactive_parameter)?.name;
  return {
    ...core,
    toml,
    estimate: false,
    exaggerates: true,
    outputs: {},
    view: { field: scalar_field_name, warp: scaling_factor, edges: Plot_mesh, colormap, focus },
    report(surrogate, reduction) {
      const own = core.report(surrogate, reduction);
      return {
        ...own,
        charts: { ...own.charts, ...historyCharts(job, reduction.history ?? []) },
        projectFiles: { ...own.projectFiles, ...savedModelFile(job, surrogate) },
      };
    },
  };
}
