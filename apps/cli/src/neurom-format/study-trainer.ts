import type { Mesh } from '@mor/mesh';
import {
  type Body,
  descendPgd,
  discretizeParametricProblem,
  type NeuROM,
  type ParametricProblem,
  parametricSolid,
  type PgdOptions,
  type PgdResult,
  trainPgd,
} from '@mor/neurom';
import type { NeuromJob } from '../job/read-job.js';
import type { RunLog } from '../run/run-log.js';
import { borders, elasticConstants, jobTolerance, supports } from './body.js';
import type { Plan } from './plan.js';
import type { Study } from './study.js';

const TOLERANCES = { linear: 1e-5, nonlinear: 2e-3, float32: 1e-3 };

/** Chooses between the direct trainer and gradient descent for a study, and runs them on one mesh level. */
export class StudyTrainer {
  readonly options: PgdOptions & { tolerance: number };
  readonly body: Omit<Body, 'mesh'>;
  /** Whether the modes are fitted to Newton solves, which a coarser level cannot speed up. */
  readonly isFitted: boolean;
  readonly descends: boolean;
  private readonly movesMesh: boolean;
  private readonly movesParameters: boolean;

  constructor(
    private readonly job: NeuromJob,
    private readonly plan: Plan,
    private readonly study: Study,
    private readonly log: RunLog,
  ) {
    const { solver, training, parameters, reduction, geometry, interpolation, hardware } = job.settings;
    const isLinear = !/KSV|NeoHookean/.test(study.problem);
    const refineParameters = { ...solver, ...parameters, ...reduction, ...training }.refine_parameters ?? true;
    const hasInterface = study.problem === 'BiStiffness';
    const canDescend = !hasInterface || interpolation.dimension === 1;
    this.descends = plan.stages.length > 0 && canDescend;
    this.isFitted = !isLinear && !this.descends;
    this.movesMesh = !solver.FrozenMesh && !hasInterface && !this.isFitted;
    this.movesParameters = !solver.FrozenParaMesh && canDescend && (this.descends || (isLinear && !refineParameters));

    const skip = (keys: string, reason: string): void => log.note(`Not used: ${keys}. ${reason}`);
    if (plan.stages.length > 0 && !canDescend)
      skip('optimizer, device', 'A moving interface is trained directly, on the CPU.');
    if (!solver.FrozenMesh && !this.movesMesh)
      skip(
        'FrozenMesh',
        hasInterface
          ? 'The energy jumps as nodes cross an interface.'
          : 'With a nonlinear law, name an optimizer to move nodes.',
      );
    if (!solver.FrozenParaMesh && !this.movesParameters)
      skip(
        'FrozenParaMesh',
        refineParameters
          ? 'The parameter grids are refined instead.'
          : 'This problem is trained on fixed parameter nodes.',
      );

    const isSingle = plan.device && this.descends && hardware.FloatPrecision !== 'double';
    this.options = {
      tolerance:
        jobTolerance(job) ?? (!isLinear ? TOLERANCES.nonlinear : isSingle ? TOLERANCES.float32 : TOLERANCES.linear),
      maxModes: solver.n_modes_max,
      refineParameters,
      refitSpaceModes: training.multi_mode_training,
      onProgress: log.onProgress,
    };
    this.body = {
      ...(interpolation.dimension === 1 ? { E: 1, nu: 0 } : elasticConstants(job)),
      area: geometry.A,
      boundaries: supports(job, log),
      integrationPoints: interpolation.n_integr_points,
      place: job.toml.place('material'),
    };
  }

  discretize(mesh: Mesh): ParametricProblem {
    this.log.stage('assemble');
    return discretizeParametricProblem(this.study.problem, { ...this.body, mesh }, this.study.space);
  }

  /** Trains the network, and returns the problem on its final mesh too. */
  train(network: NeuROM): PgdResult & { problem: ParametricProblem } {
    const { options, log } = this;
    const { stages, lbfgs, device } = this.plan;
    let problem = this.discretize(network.mesh!);
    const results: PgdResult[] = [];
    const solve = (): void => {
      if (problem.mesh !== network.mesh) problem = this.discretize(network.mesh!);
      log.stage('train');
      results.push(trainPgd(network, problem, options));
    };
    const descend = (changes: Parameters<typeof descendPgd>[2]): void => {
      log.stage('train');
      const solid = parametricSolid(this.study.problem, { ...this.body, mesh: problem.mesh }, this.study.space);
      results.push(
        descendPgd(network, { ...solid, borders: borders(this.job, problem.mesh) }, { ...options, ...changes }),
      );
    };
    if (this.movesMesh) network.unfreezeMesh();
    if (this.movesParameters) network.unfreezeMeshPara();

    if (!this.descends) {
      solve();
      if (this.movesMesh || this.movesParameters) {
        descend({
          stages: [lbfgs],
          maxModes: network.modes,
          refineParameters: false,
        });
        solve();
      }
    } else if (!device) descend({ stages });
    else {
      descend({ stages, device, tolerance: Math.max(options.tolerance, TOLERANCES.float32) });
      // TensorFlow.js has no float64, so the CPU adds the digits that the job asks for.
      if (options.tolerance < TOLERANCES.float32) descend({ stages: [lbfgs] });
    }
    if (problem.mesh !== network.mesh) problem = this.discretize(network.mesh!);
    return { problem, history: results.flatMap(({ history }) => history), unstable: results.at(-1)?.unstable };
  }
}
