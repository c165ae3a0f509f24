import type { Mesh } from '@mor/mesh';
import { discretizeParametricProblem, NeuROM, parametricSolid } from '@mor/neurom';
import type { Surrogate, SurrogateParameter } from '@mor/surrogate';
import { FLOAT32_TOLERANCE, nnPgd, type NnPgdTraining } from '../../methods/nn-pgd.js';
import type { Run, RunLog } from '../../run-log.js';
import { parametricBarResults } from './bar-results.js';
import { borders, elasticConstants, goalOf, supports } from './body.js';
import { levelMesh } from './meshes.js';
import { readVariation } from './parameters.js';
import type { Plan } from './plan.js';
import { PREVIOUS_MODEL, previousModel } from './saved-models.js';
import type { NeuromJob } from './schema.js';
import type { StudyCore } from './study.js';

const TOLERANCES = { linear: 1e-5, nonlinear: 2e-3 };

/** A job with `ParametricStudy = true`. */
export async function parametricStudy(job: NeuromJob, plan: Plan, run: Run): Promise<StudyCore> {
  const { host, log } = run;
  const { toml, settings } = job;
  const { training, geometry, interpolation } = settings;
  const { problem, parameters, space, parameterNodes } = readVariation(job, log);
  const { isFitted, ...strategy } = chooseStrategy(job, plan, problem, log);
  const body = {
    ...(interpolation.dimension === 1 ? { E: 1, nu: 0 } : elasticConstants(job)),
    area: geometry.A,
    boundaries: supports(job, log),
    integrationPoints: interpolation.n_integr_points,
    place: toml.place('material'),
  };
  const saved = await previousModel(job, run);
  const start = saved && { network: toml.at(PREVIOUS_MODEL, () => NeuROM.fromSurrogate(saved)), key: PREVIOUS_MODEL };
  const stored = training.TrainingRequired ? undefined : storedMesh(job, parameters, saved);
  const count = stored ? 1 : training.multiscl_max_refinment;
  if (!stored && isFitted && (count > 1 || start))
    log.note('With a nonlinear law, all modes are fitted together and afresh, on the finest mesh level alone.');
  return {
    body: {
      parameters,
      levels: { first: isFitted ? count - 1 : 0, count },
      mesh: async (level) => stored ?? levelMesh(job, level, host),
      discretize: (mesh) => discretizeParametricProblem(problem, { ...body, mesh }, space),
    },
    method: nnPgd({
      ...strategy,
      space,
      parameterNodes,
      solid: (mesh) => ({ ...parametricSolid(problem, { ...body, mesh }, space), borders: borders(job, mesh) }),
      start,
      trains: !stored,
      lbfgs: plan.lbfgs,
      refitSpaceModes: training.multi_mode_training,
      removeLastMode: training.RemoveLastMode,
    }),
    goal: goalOf(job),
    report(surrogate, { history, unstable }) {
      const bar = interpolation.dimension === 1 ? parametricBarResults(job, surrogate, body, log) : {};
      return {
        ...bar,
        details: { problem, loss: history?.at(-1)?.loss, unstable: unstable?.describe(), ...bar.details },
      };
    },
  };
}

interface Strategy extends Pick<NnPgdTraining, 'descent' | 'movesMesh' | 'movesParameters' | 'defaultTolerance'> {
  /** Whether the modes are fitted to Newton solves, which a coarser level cannot speed up. */
  readonly isFitted: boolean;
}

/** Chooses between the direct trainer and gradient descent, and says which keys that leaves unused. */
function chooseStrategy(job: NeuromJob, { stages, device }: Plan, problem: string, log: RunLog): Strategy {
  const { solver, interpolation, hardware } = job.settings;
  const { refineParameters } = goalOf(job);
  const isLinear = !/KSV|NeoHookean/.test(problem);
  const hasInterface = problem === 'BiStiffness';
  const canDescend = !hasInterface || interpolation.dimension === 1;
  const descends = stages.length > 0 && canDescend;
  const isFitted = !isLinear && !descends;
  const movesMesh = !solver.FrozenMesh && !hasInterface && !isFitted;
  const movesParameters = !solver.FrozenParaMesh && canDescend && (descends || (isLinear && !refineParameters));

  const skip = (keys: string, reason: string): void => log.note(`Not used: ${keys}. ${reason}`);
  if (stages.length > 0 && !canDescend)
    skip('optimizer, device', 'A moving interface is trained directly, on the CPU.');
  if (!solver.FrozenMesh && !movesMesh)
    skip(
      'FrozenMesh',
      hasInterface
        ? 'The energy jumps as nodes cross an interface.'
        : 'With a nonlinear law, name an optimizer to move nodes.',
    );
  if (!solver.FrozenParaMesh && !movesParameters)
    skip(
      'FrozenParaMesh',
      refineParameters
        ? 'The parameter grids are refined instead.'
        : 'This problem is trained on fixed parameter nodes.',
    );

  const isSingle = device && descends && hardware.FloatPrecision !== 'double';
  return {
    descent: descends ? { stages, device } : undefined,
    movesMesh,
    movesParameters,
    isFitted,
    defaultTolerance: !isLinear ? TOLERANCES.nonlinear : isSingle ? FLOAT32_TOLERANCE : TOLERANCES.linear,
  };
}

/** With `TrainingRequired = false`, the saved model is checked on its own mesh, and shown. */
function storedMesh(
  { toml, settings }: NeuromJob,
  parameters: readonly SurrogateParameter[],
  saved: Surrogate | undefined,
): Mesh {
  if (!saved) {
    throw toml.error(
      ['training', 'TrainingRequired'],
      'without training there is no model. Set LoadPreviousModel = true, or TrainingRequired = true.',
    );
  }
  const { mesh } = saved.data;
  const covers = parameters.every(({ name, range }, k) => {
    const trained = saved.parameters.at(k);
    return trained?.name === name && trained.range[0] <= range[0] && range[1] <= trained.range[1];
  });
  if (covers && saved.parameters.length === parameters.length && mesh?.dimension === settings.interpolation.dimension)
    return mesh;
  const ranges = saved.parameters.map(({ name, range }) => `${name} in [${range.join(', ')}]`).join(', ');
  throw toml.error(
    PREVIOUS_MODEL,
    `this model (${mesh?.dimension}D; ${ranges}) does not cover the job. Set TrainingRequired = true.`,
  );
}
