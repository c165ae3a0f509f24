import { discretizeParametricProblem, NeuROM, type ParametricProblem, type TrainingStep, trainPgd } from '@mor/neurom';
import type { NeuromJob } from '../job/read-job.js';
import { check, checkSamples } from '../run/check.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';
import { elasticConstants, supports } from './body.js';
import { levelMesh } from './meshes.js';
import { readStudy, type Study } from './study.js';

const DEFAULT_TOLERANCE = 1e-5;

/** Runs a job with `ParametricStudy = true`: NN-PGD on each mesh level, each starting from the one before. */
export async function runStudy(job: NeuromJob, log: RunLog): Promise<Outcome> {
  const { solver, training, parameters, reduction } = job.settings;
  const study = readStudy(job, log);
  const { tolerance, refine_parameters: refineParameters } = { ...solver, ...parameters, ...reduction, ...training };
  const options = {
    tolerance: tolerance ?? DEFAULT_TOLERANCE,
    maxModes: solver.n_modes_max,
    refineParameters,
    refitSpaceModes: training.multi_mode_training,
    onProgress: log.onProgress,
  };

  const levels = training.multiscl_max_refinment;
  const history: TrainingStep[] = [];
  let last: { network: NeuROM; problem: ParametricProblem } | undefined;
  for (let level = 0; level < levels; level++) {
    const problem = await discretizeLevel(job, study, level, log);
    log.stage('train');
    const { mesh, components } = problem;
    const network = new NeuROM(mesh, study.space, { components, parameterNodes: study.parameterNodes });
    if (last) network.initFromPrevious(last.network);
    if (last && training.RemoveLastMode) network.removeLastMode();
    history.push(...trainPgd(network, problem, options).history);
    log.note(
      `Level ${level + 1} of ${levels}: ${mesh.nodeCount} nodes, ${network.modes} mode${network.modes === 1 ? '' : 's'}.`,
    );
    last = { network, problem };
  }

  const { network, problem } = last!;
  const surrogate = network.toSurrogate({ parameters: study.parameters, physics: problem.physics });
  const full = problem.exactModel ?? problem.model;
  const defaults = surrogate.defaults();
  return {
    surrogate,
    method: 'pgd',
    check: check(surrogate, (mu) => full.solve(mu).toArray(), checkSamples(study.space), log),
    energy: problem.energy(surrogate.solve(defaults), defaults),
    tolerance: {
      value: options.tolerance,
      fromJob: tolerance !== undefined,
      cure:
        refineParameters === false
          ? 'Raise N_para_k, or drop refine_parameters = false.'
          : `Raise n_modes_max (now ${options.maxModes}), or narrow the ranges.`,
    },
    history: history.map((step, iteration) => ({ iteration, ...step })),
    details: { problem: study.problem, loss: history.at(-1)?.loss },
  };
}

async function discretizeLevel(job: NeuromJob, study: Study, level: number, log: RunLog): Promise<ParametricProblem> {
  const { geometry, interpolation } = job.settings;
  const constants = interpolation.dimension === 1 ? { E: 1, nu: 0 } : elasticConstants(job);
  const boundaries = supports(job, log);
  const mesh = await levelMesh(job, level, log);
  log.stage('assemble');
  const body = {
    mesh,
    ...constants,
    area: geometry.A,
    boundaries,
    integrationPoints: interpolation.n_integr_points,
    place: job.toml.place('material'),
  };
  return discretizeParametricProblem(study.problem, body, study.space);
}
