import type { Mu } from '@mor/functions';
import type { PgdResult } from '@mor/neurom';
import type { CheckSolutions } from '@mor/reductors/internal';
import type { Surrogate } from '@mor/surrogate';
import type { TomlFile } from '../input/toml.js';
import type { Level } from '../levels.js';
import type { FullProblem } from '../problem.js';
import type { HistoryEntry } from '../result/page-content.js';
import type { Run, RunLog } from '../run-log.js';

/** A way from a full problem to a small model. */
export interface Method<R extends Reduction = Reduction> {
  /** Why it cannot take a problem, as the end of a sentence that starts with its name. */
  refuses?(problem: FullProblem): string | undefined;
  /** Trains on one level. `previous` is its own result on the level before. */
  reduce(level: Level, goal: Goal, run: MethodRun, previous?: R): Promise<R>;
}

/** A run, and the job whose keys errors point at. */
export interface MethodRun extends Run {
  readonly toml: TomlFile;
}

/** How far to reduce. */
export interface Goal {
  /** The largest relative nodal l2 error, if the job sets one. Each method has its own default. */
  readonly tolerance: number | undefined;
  /** Present where training aims for the outputs and the stress or flux too, with their tolerance if the job sets one. */
  readonly outputs?: { readonly tolerance: number | undefined } | undefined;
  readonly maxModes: number;
  /** So many of those are not the method's to use. */
  readonly reservedModes?: number | undefined;
  readonly refineParameters: boolean;
  readonly seed?: number | undefined;
}

/** What a method has made of one level. */
export interface Reduction extends Pick<PgdResult, 'unstable'> {
  /** The method, as the summary names it. */
  readonly method: string;
  /** The problem on the mesh that the model has. */
  problem(): FullProblem;
  toSurrogate(data: FullProblem['data']): Surrogate;
  /** Solves the true equations for less than full solves cost, if it can, with what training has left. */
  solveExactly?(samples: readonly Mu[]): CheckSolutions | undefined;
  /** A state from which a nonlinear full solve can start, if the model has one. */
  guess?(mu: Mu): Float64Array | undefined;
  /** The values at which training found no stable solution, where it did not map an `unstable` region. */
  readonly failed?: readonly Mu[] | undefined;
  /** A larger and more accurate model without outputs, where training made one. */
  reference?(): Surrogate;
  readonly history?: readonly HistoryEntry[] | undefined;
  /** What was aimed for, and what to try if it is missed. */
  readonly tolerance?: { readonly value: number; readonly cure: string } | undefined;
  readonly training?: Training | undefined;
  /** The model is the full solution itself, so comparing the two would prove nothing. */
  readonly isFullSolve?: boolean | undefined;
  /** Finer levels would change too little to be worth running. */
  readonly settled?: boolean | undefined;
}

/** How a method can go on, where the check finds that its model falls short. */
export interface Training {
  /** The nodal error that it aimed for. */
  readonly aim: number;
  /** The least that is worth its effort. */
  readonly finest: number;
  /** What to try if outputs need less than that. */
  readonly cure: string;
  /** A model for a smaller nodal error, which the method looks for at `samples` too if it can. This one stays valid. */
  again(aim: Aim): Reduction;
}

/** What one training is to reach. */
export interface Aim {
  readonly tolerance: number;
  readonly samples: readonly Mu[];
}

/** The default tolerance of a linear problem. */
export const DEFAULT_TOLERANCE = 1e-4;
/** The default tolerance of the outputs, as a multiple of that of the solution. */
const OUTPUT_FACTOR = 10;

/** The tolerance of the outputs and of the stress or flux, beside that of the solution. */
export function outputToleranceOf({ outputs }: Pick<Goal, 'outputs'>, tolerance: number): number {
  return outputs?.tolerance ?? OUTPUT_FACTOR * tolerance;
}

/** The nodal error that a first training aims for. An output is seldom more accurate than the solution. */
export function firstAim({ outputs }: Pick<Goal, 'outputs'>, tolerance: number): number {
  return Math.min(tolerance, (outputs?.tolerance ?? Infinity) / 2);
}

/** Says that a method starts. */
export function startTraining(method: string, { model }: FullProblem, tolerance: number, log: RunLog): void {
  log.note(`Reducing ${model.order} unknowns by ${method}, to a tolerance of ${tolerance.toExponential()}.`);
  log.stage('train');
}

/** The most modes that a method may make. */
export function ownModes({ maxModes, reservedModes = 0 }: Goal): number {
  return maxModes - reservedModes;
}

/** The cure for a model that has too few modes. */
export function moreModes({ maxModes }: Goal): string {
  return `Raise max_modes (now ${maxModes}), narrow the ranges, or loosen it.`;
}

/** Numbers the steps of a training. */
export function numbered(steps: readonly Omit<HistoryEntry, 'iteration'>[]): HistoryEntry[] {
  return steps.map((step, iteration) => ({ ...step, iteration }));
}

/** Where a job names its method. */
export const METHOD_KEY = ['reduction', 'method'];
