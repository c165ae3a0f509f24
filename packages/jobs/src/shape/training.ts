import type { Mu } from '@mor/functions';
import type { Surrogate } from '@mor/surrogate';
import { fractionAt, type ShapeSample, valueAt } from '@mor/surrogate/internal';
import type { ErrorSamples } from '../accuracy/estimate.js';
import { zeroTemperature } from '../accuracy/given-temperatures.js';
import type { Trained } from '../accuracy/reduction.js';
import { checkAndRetrain } from '../accuracy/retraining.js';
import { type Scales, scalesOf } from '../accuracy/scales.js';
import { estimateTimeErrors } from '../accuracy/time/time-errors.js';
import { runChecks } from '../checks/kinds.js';
import { explainSingular } from '../checks/lost-digits.js';
import { probesOf } from '../checks/probes.js';
import type { Level } from '../levels.js';
import { chooseMethod } from '../methods/kinds.js';
import type { Goal, Reduction } from '../methods/method.js';
import { savedOutputs } from '../outputs/reaction.js';
import type { Run } from '../run-log.js';
import type { Shape, Study, Values } from '../study.js';
import { type MovingMesh, sideBySide } from './moving-mesh.js';
import { inShape, levelOn } from './one-shape.js';
import { firstDegrees, type Judged, lejaKnots, nextDegrees } from './refinement.js';
import { type Readings, readingsOf, surplusOf, type Tolerances } from './surplus.js';

/** Interpolation magnifies the errors of the models, so each gets this share of the tolerances. */
const MODEL_SHARE = 0.1;
/** The most shapes for each parameter that changes them, and the most numbers in all their modes. */
const LIMIT = { shapes: 24, numbers: 2 ** 27 };
/** A quantity that comes near zero in one shape is judged against this share of its usual size. */
const LEAST_FLOOR = 0.25;
const PROBES = 3;

type Sample = ShapeSample & { readonly readings: Readings };

/** Trains a model for each shape of a sparse grid, which grows where the interpolant misses most. */
export class ShapeTraining {
  /** Trains on the default shape, and on two more along each parameter. */
  static async start(shape: Shape, mesh: MovingMesh, tolerances: Tolerances, run: Run): Promise<ShapeTraining> {
    const { study, level } = mesh;
    const [tolerance, ofOutputs] = [tolerances.solution, tolerances.outputs].map((value) =>
      Number((MODEL_SHARE * value).toPrecision(12)),
    );
    const goal = { ...study.goal, tolerance, outputs: { tolerance: ofOutputs } };
    const first = checkAndRetrain(await reduce(study, level, goal, run), { ...study, goal }, run);
    // What the check taught the first model holds for the others, which are checked only together.
    const aim = { ...goal, tolerance: Math.min(tolerance, first.reduction.training?.aim ?? tolerance) };
    const training = new ShapeTraining(shape, mesh, first, aim, tolerances, run);
    const dimension = shape.parameters.length;
    training.keep(new Array<number>(dimension).fill(0), first, study, run, true);
    await training.add(firstDegrees(dimension), true);
    return training;
  }

  readonly samples: Sample[] = [];
  /** The errors of the time steps in the first shapes. */
  readonly timeErrors: { readonly shape: Values; readonly errors: ErrorSamples | undefined }[] = [];
  /** The temperature from which differences are taken. */
  readonly zero: number;
  private readonly knots: number[][];
  private readonly probes: Mu[];
  private readonly ownScales: Scales[] = [];
  private readonly judged: Judged[] = [];

  private constructor(
    private readonly shape: Shape,
    private readonly mesh: MovingMesh,
    /** The model of the default shape. */
    readonly first: Trained,
    private readonly goal: Goal,
    private readonly tolerances: Tolerances,
    private readonly run: Run,
  ) {
    const { space } = first.problem;
    this.knots = shape.parameters.map((parameter) => lejaKnots(fractionAt(parameter, mesh.defaults[parameter.name])));
    this.zero = zeroTemperature(first.problem);
    const others = space.parameters.dimension > 0 ? space.sampleLatinHypercube(PROBES) : [];
    this.probes = [first.surrogate.defaults(), ...others];
  }

  /** What errors are judged against, in all shapes. */
  scales(): Scales {
    return Object.fromEntries(
      Object.entries(this.ownScales[0]).map(([name, { offset }]) => {
        // A floor of exactly 1 stands in for that of a quantity with no size.
        const sized = this.ownScales.map((scales) => scales[name].floor).filter((floor) => floor !== 1);
        const floors = Float64Array.from(sized.length > 0 ? sized : [1]).sort();
        return [name, { offset, floor: Math.max(floors[0], LEAST_FLOOR * floors[floors.length >> 1]) }];
      }),
    );
  }

  /** Adds shapes until the last ones change the interpolant by less than `threshold` tolerances, or a limit is reached. */
  async refine(threshold: number): Promise<void> {
    const { samples, judged } = this;
    const { dofs, modes } = this.first.surrogate;
    const most = Math.min(LIMIT.shapes * this.knots.length, Math.floor(LIMIT.numbers / (dofs * modes)));
    const scales = this.scales();
    for (;;) {
      for (let k = judged.length; k < samples.length; k++)
        judged.push({
          ...samples[k],
          surplus: k === 0 ? Infinity : surplusOf(samples[k], samples.slice(0, k), scales, this.tolerances),
        });
      const next = nextDegrees(judged, threshold).slice(0, Math.max(0, most - samples.length));
      if (next.length === 0) return;
      await this.add(next, false);
    }
  }

  private valuesAt(degrees: readonly number[]): Values {
    return Object.fromEntries(
      this.shape.parameters.map((parameter, axis) => [
        parameter.name,
        degrees[axis] === 0 ? this.mesh.defaults[parameter.name] : valueAt(parameter, this.knots[axis][degrees[axis]]),
      ]),
    );
  }

  private async add(all: readonly number[][], isFirst: boolean): Promise<void> {
    const { log } = this.run;
    log.stage('mesh');
    const meshes = await sideBySide(all, (degrees) => this.mesh.at(this.valuesAt(degrees)));
    log.stage('train');
    for (const [k, degrees] of all.entries()) {
      log.onProgress({ stage: 'train', done: this.samples.length, total: this.samples.length + all.length - k });
      const values = this.valuesAt(degrees);
      await inShape(values, this.run, async (run) => {
        const study = this.shape.fixedAt(values);
        const level = levelOn(meshes[k], study, this.first.problem, run);
        const reduction = await reduce(study, level, this.goal, run);
        const problem = reduction.problem();
        this.keep(degrees, { problem, reduction, surrogate: reduction.toSurrogate(problem.data) }, study, run, isFirst);
      });
    }
  }

  /** Takes from a problem all that is needed of it. The first shapes reach the ends of the ranges, and get a closer look. */
  private keep(
    degrees: readonly number[],
    { problem, surrogate }: Trained,
    study: Study,
    run: Run,
    isFirst: boolean,
  ): void {
    if (isFirst) {
      runChecks('result', { surrogate, problem, extremes: probesOf(problem.space) }, study, run.log);
      this.ownScales.push(scalesOf(problem, surrogate));
      const errors = study.estimate ? estimateTimeErrors(problem, surrogate, study, run) : undefined;
      this.timeErrors.push({ shape: this.valuesAt(degrees), errors });
    }
    const model: Surrogate = surrogate.with({ outputs: savedOutputs(problem, surrogate) });
    const at = degrees.map((degree, axis) => this.knots[axis][degree]);
    this.samples.push({ degrees, at, model, readings: readingsOf(model, this.probes, this.zero) });
  }
}

/** Trains on one shape by the study's method. With no parameters left, that is a full solve. */
export function reduce(study: Study, level: Level, goal: Goal, run: Run): Promise<Reduction> {
  return chooseMethod(study, level)
    .reduce(level, goal, { ...run, toml: study.toml })
    .catch((error) => {
      throw explainSingular(error, () => level.problem(), study.toml);
    });
}
