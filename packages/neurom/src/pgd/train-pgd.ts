import { checkOptions, ComputationError, InputError, type ProgressOption, Random } from '@mor/core';
import type { Mu } from '@mor/functions';
import { stoppingSamples } from '@mor/functions/internal';
import type { StationaryModel } from '@mor/models';
import type { Sweep } from '@mor/reductors';
import { checkSurrogate, type UntrustedRegion } from '@mor/surrogate';
import type { NeuROM } from '../network/neurom.js';
import { trainNonlinear } from '../nonlinear/train-nonlinear.js';
import { row } from '../rows.js';
import { imposeLifting } from './lifting.js';
import { MeanEnergy } from './mean-energy.js';
import { fitParameter } from './parameter-step.js';
import { refineParameter } from './refinement.js';
import { separateSystem } from './separated-system.js';
import { SpaceStep } from './space-step.js';

/** What a network is trained on. A `Discretization` fits. */
export interface PgdProblem {
  /** Either nonlinear, or symmetric, positive definite, and affine with separable coefficients. */
  readonly model: StationaryModel;
  readonly dirichletDofs?: Int32Array | undefined;
  /** Where `model` only approximates the problem's data, the model that errors are measured against. */
  readonly exactModel?: Pick<StationaryModel, 'solve'> | undefined;
}

export interface PgdOptions extends ProgressOption {
  /** The largest relative nodal l2 error wanted. Default 1e-5, and 1e-3 for a nonlinear model. */
  readonly tolerance?: number | undefined;
  /** Default 100. */
  readonly maxModes?: number | undefined;
  /** `false` keeps the parameter grids as they are. Default `true`. */
  readonly refineParameters?: boolean | undefined;
  /** `false` leaves a space mode as it is once the next one is added. Default `true`. */
  readonly refitSpaceModes?: boolean | undefined;
  readonly seed?: number | undefined;
  /** Shares out the full solves against which the error is measured. Those on the grid of a nonlinear model are not shared. */
  readonly sweep?: Sweep | undefined;
  /** More parameter values at which a linear model must meet the tolerance, such as those where a check found it worst. */
  readonly samples?: readonly Mu[] | undefined;
}

/** The names of `PgdOptions`. */
export const PGD_OPTIONS = [
  'tolerance',
  'maxModes',
  'refineParameters',
  'refitSpaceModes',
  'seed',
  'sweep',
  'samples',
  'onProgress',
];

/** The state of training after one step. */
export interface TrainingStep {
  readonly modes: number;
  /**
   * The mean potential energy, up to a constant where Dirichlet values are not zero.
   * For a fit to the solutions of a nonlinear model, the mean squared relative misfit.
   */
  readonly loss: number;
  /** The largest relative error at the parameter values that decide when to stop. */
  readonly error: number;
}

/** What training found. */
export interface PgdResult {
  readonly history: TrainingStep[];
  /**
   * Where a nonlinear model has no stable solution, if anywhere. The tolerance holds outside it.
   * Its `region` is the entry for the `untrusted` list of the saved model.
   */
  readonly unstable?: { contains(mu: Mu): boolean; describe(): string; readonly region: UntrustedRegion } | undefined;
}

/** Parameter values that were not looked at can be worse than those that were. */
export const MARGIN = 0.5;
const ALTERNATIONS = 3;
/** All modes are refitted, and the grids refined, each time their number has grown by this factor, which bounds the total cost. */
const REFIT_GROWTH = 1.3;
const REFIT_SWEEPS = 3;
/** Sweeps go on while each shrinks the error by this factor: the modes may already be enough. */
const WORTHWHILE = 0.97;
const MAX_SWEEPS = 100;

/**
 * Trains `network` in place on the mean potential energy, which is quadratic in each factor.
 * Modes are added one by one by alternating minimisation and refitted together, and parameter grids are refined,
 * until the error against a few full solves is within the tolerance or `maxModes` is reached.
 * A nonlinear model, with up to about three parameters, is solved on an adaptive grid, and the modes are fitted to that.
 */
export function trainPgd(network: NeuROM, problem: PgdProblem, options: PgdOptions = {}): PgdResult {
  checkOptions('trainPgd', options, PGD_OPTIONS);
  const {
    tolerance = 1e-5,
    maxModes = 100,
    refineParameters = true,
    refitSpaceModes = true,
    seed = 0,
    onProgress,
  } = options;
  const { model, dirichletDofs } = problem;
  if (model.solutionSpace.dim !== network.dofs) {
    throw new InputError(
      `The model has ${model.solutionSpace.dim} unknowns and the network ${network.dofs}. Give both the same mesh and components.`,
    );
  }
  if (network.frozen.space || network.frozen.parameters) {
    throw new InputError('trainPgd solves for all values of a network. Unfreeze them, or use descendPgd.');
  }
  if (!model.linear) return trainNonlinear(network, problem, options);
  const energy = new MeanEnergy(
    network,
    separateSystem(model, network.parameterSpace.parameters, dirichletDofs),
    refineParameters,
  );
  const measureError = validation(network, problem, seed, options);
  imposeLifting(energy);
  const spaceStep = new SpaceStep(energy, model);
  const random = new Random(seed);
  const axes = network.parameterModes.map((_, k) => k);
  const sweep = (first: number): void => {
    spaceStep.fit(first);
    for (const k of axes) fitParameter(energy, k, first);
  };

  const history: TrainingStep[] = [];
  const keep = (step: TrainingStep): number =>
    history.push({ ...step, loss: network.modes > 0 ? energy.evenValue() : 0 });
  const record = (): TrainingStep => {
    const step = { modes: network.modes, loss: network.modes > 0 ? energy.value() : 0, error: measureError() };
    if (!Number.isFinite(step.loss))
      throw new ComputationError('PGD diverged. Is the operator positive definite over the whole range?');
    onProgress?.({ stage: 'pgd', done: step.modes, total: maxModes, detail: `error ${step.error.toExponential(1)}` });
    return step;
  };
  // Interpolation should stay a small part of whatever error is left.
  const refine = (error: number, goal: number): boolean =>
    refineParameters &&
    network.modes > 0 &&
    axes.filter((k) => refineParameter(energy, k, { goal, acceptable: Math.max(goal, error / 4) })).length > 0;
  const addMode = (): void => {
    const mode = network.modes;
    network.addMode();
    for (const { values } of network.parameterModes)
      row(values, mode).forEach((_, s, factor) => (factor[s] = random.uniform(-1, 1)));
    for (let i = 0; i < ALTERNATIONS; i++) sweep(mode);
    for (const k of axes) fitParameter(energy, k, 0);
  };
  const refit = (): TrainingStep => {
    let step = record();
    for (let i = 1; i <= MAX_SWEEPS && step.error > MARGIN * tolerance; i++) {
      sweep(0);
      const before = step.error;
      step = record();
      if (i >= REFIT_SWEEPS && step.error > WORTHWHILE * before) break;
    }
    return step;
  };
  const refined = (step: TrainingStep): TrainingStep => (refine(step.error, tolerance / 10) ? record() : step);

  if (network.modes > 0) sweep(0);
  let step = refined(record());
  let refitted = network.modes;
  keep(step);
  while (step.error > MARGIN * tolerance && network.modes < maxModes) {
    const last = step;
    addMode();
    step = record();
    // Such a mode makes the model larger and no better. A finer grid still may.
    if (gainsOnlyRounding(last, step)) {
      network.removeLastMode();
      energy.spaceChanged(network.modes);
      const changed = [10, 100, 1000].some((share) => refine(0, tolerance / share));
      step = record();
      if (!changed || step.error > 0.9 * last.error) break;
    } else if (network.modes >= Math.min(REFIT_GROWTH * refitted, maxModes)) {
      // A finer grid that lowers the error lets the sweeps get further too.
      for (let coarse = Infinity; step.error < 0.8 * coarse;) {
        if (refitSpaceModes && network.modes > 1) step = refit();
        coarse = step.error;
        step = refined(step);
      }
      refitted = network.modes;
    } else if (step.error <= MARGIN * tolerance) step = refined(step);
    keep(step);
  }
  normalize(network);
  return { history };
}

function gainsOnlyRounding(last: TrainingStep, step: TrainingStep): boolean {
  return step.error > 0.99 * last.error && last.loss - step.loss <= 1e-14 * Math.abs(step.loss);
}

/** Solves the full model at the corners and at a few inner points, and returns the network's largest error there. */
export function validation(
  network: NeuROM,
  { model, exactModel = model }: PgdProblem,
  seed: number,
  { sweep, samples: more = [] }: Pick<PgdOptions, 'sweep' | 'samples'> = {},
): () => number {
  const samples = [...stoppingSamples(network.parameterSpace, seed), ...more];
  const solve = (mu: Mu): Float64Array => exactModel.solve(model.parameters.pick(mu)).toArray();
  const solutions = sweep?.map(samples.length, (i) => solve(samples[i])) ?? samples.map(solve);
  return () => checkSurrogate(network.toSurrogate(), (mu) => solutions[samples.indexOf(mu)], samples).max;
}

/** Scales each trained parameter factor to a peak of one, so that a space mode shows its true size. */
function normalize({ modes, liftingModes, spaceModes, parameterModes }: NeuROM): void {
  for (let m = liftingModes; m < modes; m++) {
    for (const { values } of parameterModes) {
      const [factor, mode] = [row(values, m), row(spaceModes, m)];
      const peak = factor.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      if (peak === 0) continue;
      for (let s = 0; s < factor.length; s++) factor[s] /= peak;
      for (let i = 0; i < mode.length; i++) mode[i] *= peak;
    }
  }
}
