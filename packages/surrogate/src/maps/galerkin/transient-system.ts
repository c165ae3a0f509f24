import { checkKeys, InputError } from '@mor/core';
import { Parameters } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import { MAX_TIME_STEPS } from '../../limits.js';
import type { MapContext } from '../map.js';
import { checkParameters, type GalerkinSystem } from './stationary.js';
import { checkTerms, type GalerkinTerm } from './terms.js';

/** One term of a reduced mass matrix. */
export interface GalerkinMassTerm extends GalerkinTerm {
  /** For the error bound: the term's Gram matrix of the basis in which the initial error is given. */
  readonly initialGramian?: Matrix | undefined;
}

/** The reduced equations M dc/dt + A c = f. Their coefficients may depend on the time `t`. */
export interface TransientGalerkinSystem extends GalerkinSystem {
  readonly mass: readonly GalerkinMassTerm[];
  /** The coefficients at t = 0. The `residual` of a term is its error, in a basis of the initial errors. */
  readonly initial: readonly GalerkinTerm[];
  /** The number of equal steps from 0 to the last of `times`. */
  readonly steps: number;
  /** The increasing times of the result. Each is that of a step. */
  readonly times: Float64Array;
}

/** The parameters, and then the time. */
export function withTime(parameters: Parameters): Parameters {
  return Parameters.merge(parameters, { t: 1 });
}

/** Such equations, whatever the steps. */
export type TransientEquations = Omit<TransientGalerkinSystem, 'steps'>;

const PARTS = ['parameters', 'size', 'operator', 'load', 'mass', 'initial', 'times', 'coercivity'];

/** Refuses terms of the wrong shape, and other parts than those of the equations and `more`. */
export function checkEquations(owner: string, system: TransientEquations, more: readonly string[] = []): void {
  checkKeys(owner, 'part', system, [...PARTS, ...more]);
  const { size, operator, load, mass, initial } = system;
  checkTerms('operator', operator, size, size);
  checkTerms('mass', mass, size, size);
  checkTerms('load', load, 1, size);
  checkTerms('initial state', initial, 1, size);
}

/** Refuses a model with other parameters or times than those of its map. */
export function checkContext(system: TransientEquations, { parameters, times }: MapContext): void {
  checkParameters(system.parameters, parameters);
  const own = system.times;
  if (times?.length === own.length && times.every((time, k) => time === own[k])) return;
  throw new InputError(`The model must have the ${own.length} times for which its map was made.`);
}

/** Checks a system, and returns the number of the step at each of its times. */
export function checkedSteps(owner: string, system: TransientGalerkinSystem): Int32Array {
  checkEquations(owner, system, ['steps']);
  const { steps, times } = system;
  if (!(Number.isInteger(steps) && steps >= 1 && steps <= MAX_TIME_STEPS)) {
    throw new InputError(`The number of time steps must be from 1 to ${MAX_TIME_STEPS}, not ${steps}.`);
  }
  const end = times[times.length - 1];
  if (!(end > 0)) throw new InputError(`The last time must be positive, not ${end}.`);
  const kept = Int32Array.from(times, (time) => Math.round((time / end) * steps));
  times.forEach((time, k) => {
    if (kept[k] > (k > 0 ? kept[k - 1] : -1) && Math.abs((time / end) * steps - kept[k]) < 1e-6) return;
    throw new InputError(`The time ${time} is not that of a further one of ${steps} equal steps from 0 to ${end}.`);
  });
  return kept;
}
