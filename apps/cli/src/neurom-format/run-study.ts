import { NeuROM, type ParametricProblem, type PgdResult } from '@mor/neurom';
import type { Surrogate } from '@mor/surrogate';
import type { NeuromJob } from '../job/read-job.js';
import { checkWhereStable } from '../run/check.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';
import { parametricBarResults } from './bar-results.js';
import { jobTolerance } from './body.js';
import { levelMesh } from './meshes.js';
import type { Plan } from './plan.js';
import { PREVIOUS_MODEL, previousModel } from './saved-models.js';
import { readStudy, type Study } from './study.js';
import { StudyTrainer } from './study-trainer.js';

interface Trained extends PgdResult {
  readonly network: NeuROM;
  readonly problem: ParametricProblem;
}

/** Runs a job with `ParametricStudy = true`. */
export async function runStudy(job: NeuromJob, plan: Plan, log: RunLog): Promise<Outcome> {
  const study = readStudy(job, log);
  const trainer = new StudyTrainer(job, plan, study, log);
  const saved = previousModel(job, log);
  const previous = saved && job.toml.at(PREVIOUS_MODEL, () => NeuROM.fromSurrogate(saved));
  const { network, problem, history, unstable } = job.settings.training.TrainingRequired
    ? await trainLevels(job, study, trainer, previous, log)
    : untrained(job, study, trainer, saved);

  const surrogate = network.toSurrogate({ parameters: study.parameters, physics: problem.physics });
  const full = problem.exactModel ?? problem.model;
  const defaults = surrogate.defaults();
  const { tolerance, refineParameters, maxModes } = trainer.options;
  const cure = !refineParameters
    ? 'Raise N_para_k, or drop refine_parameters = false.'
    : trainer.descends
      ? 'Name no optimizer and no device, so that the modes are solved for directly.'
      : `Raise n_modes_max (now ${maxModes}), or narrow the ranges.`;
  const bar = problem.mesh.dimension === 1 ? parametricBarResults(job, surrogate, trainer.body, log) : {};
  const energy = problem.energy(surrogate.solve(defaults), defaults);
  return {
    ...bar,
    surrogate,
    method: 'pgd',
    check: checkWhereStable(
      surrogate,
      (mu) => full.solve(mu).toArray(),
      { space: study.space, linear: problem.model.linear, unstable },
      log,
    ),
    energy: Number.isFinite(energy) ? energy : undefined,
    tolerance: { value: tolerance, fromJob: jobTolerance(job) !== undefined, cure },
    history: history.map((step, iteration) => ({ iteration, ...step })),
    details: { problem: study.problem, loss: history.at(-1)?.loss, unstable: unstable?.describe(), ...bar.details },
  };
}

/** NN-PGD on each mesh level, each starting from the one before. */
async function trainLevels(
  job: NeuromJob,
  study: Study,
  trainer: StudyTrainer,
  start: NeuROM | undefined,
  log: RunLog,
): Promise<Trained> {
  const { multiscl_max_refinment: levels, RemoveLastMode } = job.settings.training;
  if (trainer.isFitted && (levels > 1 || start)) {
    log.note('With a nonlinear law, all modes are fitted together and afresh, on the finest mesh level alone.');
  }
  let last: Trained | undefined;
  for (let level = trainer.isFitted ? levels - 1 : 0; level < levels; level++) {
    const mesh = await levelMesh(job, level, log);
    const network = new NeuROM(mesh, study.space, { components: mesh.dimension, parameterNodes: study.parameterNodes });
    const previous = last?.network ?? start;
    if (previous) job.toml.at(PREVIOUS_MODEL, () => network.initFromPrevious(previous));
    if (last && RemoveLastMode) network.removeLastMode();
    const trained = trainer.train(network);
    log.note(
      `Level ${level + 1} of ${levels}: ${mesh.nodeCount} nodes, ${network.modes} mode${network.modes === 1 ? '' : 's'}.`,
    );
    last = { ...trained, network, history: [...(last?.history ?? []), ...trained.history] };
  }
  return last!;
}

/** With `TrainingRequired = false`, the saved model is checked on its own mesh, and shown. */
function untrained(
  { toml, settings }: NeuromJob,
  study: Study,
  trainer: StudyTrainer,
  saved: Surrogate | undefined,
): Trained {
  if (!saved) {
    throw toml.error(
      ['training', 'TrainingRequired'],
      'without training there is no model. Set LoadPreviousModel = true, or TrainingRequired = true.',
    );
  }
  const { mesh } = saved.data;
  const covers = study.parameters.every(({ name, range }, k) => {
    const trained = saved.parameters.at(k);
    return trained?.name === name && trained.range[0] <= range[0] && range[1] <= trained.range[1];
  });
  if (
    !covers ||
    saved.parameters.length !== study.parameters.length ||
    mesh?.dimension !== settings.interpolation.dimension
  ) {
    const ranges = saved.parameters.map(({ name, range }) => `${name} in [${range.join(', ')}]`).join(', ');
    throw toml.error(
      PREVIOUS_MODEL,
      `this model (${mesh?.dimension}D; ${ranges}) does not cover the job. Set TrainingRequired = true.`,
    );
  }
  return { network: NeuROM.fromSurrogate(saved), problem: trainer.discretize(mesh), history: [] };
}
