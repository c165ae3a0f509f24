import { InputError } from '@mor/core';
import { SDIRK2 } from '@mor/core/internal';
import type { NpyArray } from '@mor/linalg';
import { MAX_TIME_STEPS } from '../../limits.js';
import { checkIncreasing } from '../../numbers.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { EulerSteps } from './euler-steps.js';
import { ParabolicBound } from './parabolic-bound.js';
import { storeTerms, TermReader } from './storage.js';
import { checkContext, checkEquations, type TransientEquations, withTime } from './transient-system.js';

/**
 * Steps reduced equations from each of their times to the next, by the method of second order of Alexander (1977).
 * That method has no energy estimate, so the map gives no error bound.
 */
export class Sdirk2GalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin-sdirk2';
  readonly size: number;
  private readonly euler: EulerSteps;
  private readonly state: Float64Array;
  private readonly previous: Float64Array;
  private residuals: ParabolicBound | undefined;

  constructor(readonly system: TransientEquations) {
    const { size, times } = system;
    checkEquations('A transient Galerkin map', system);
    checkIncreasing(times, 'The times');
    if (times[0] !== 0 || times.length < 2 || times.length > MAX_TIME_STEPS + 1)
      throw new InputError(`The times must start at 0, and make from 1 to ${MAX_TIME_STEPS} steps.`);
    this.size = size;
    this.euler = new EulerSteps(system);
    this.state = new Float64Array(size);
    this.previous = new Float64Array(size);
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    this.march(mu, out, undefined);
  }

  /** `evaluate`, which returns the size of the residuals of all stages. The system needs residuals and a coercivity. */
  indicateError(mu: Float64Array, out: Float64Array): number {
    const { times, coercivity } = this.system;
    const stages = { ...this.system, steps: 2 * (times.length - 1), times: times.slice(-1) };
    this.residuals ??= new ParabolicBound(stages, coercivity!);
    this.march(mu, out, this.residuals);
    return this.residuals.bounds[0];
  }

  check(context: MapContext): void {
    checkContext(this.system, context);
  }

  store(): StoredMap {
    const { operator, mass, load, initial } = this.system;
    const arrays: Record<string, NpyArray> = {};
    return { settings: storeTerms({ operator, mass, load, initial }, arrays, false), arrays };
  }

  private march(mu: Float64Array, states: Float64Array, residuals: ParabolicBound | undefined): void {
    const { euler, state, previous, size } = this;
    const { times } = this.system;
    const stage = (time: number, dt: number): void => {
      previous.set(state);
      euler.advance(state, time, dt);
      residuals?.stepFrom(previous, dt, euler.values, state);
    };
    euler.start(mu, state);
    residuals?.start(euler.values, state);
    states.set(state);
    for (let k = 1; k < times.length; k++) {
      const dt = SDIRK2.gamma * (times[k] - times[k - 1]);
      const [first, second] = SDIRK2.stageTimes(times[k - 1], times[k]);
      stage(first, dt);
      for (let m = 0; m < size; m++) state[m] = previous[m] + SDIRK2.lead * (state[m] - previous[m]);
      stage(second, dt);
      states.set(state, k * size);
    }
  }
}

/** Reads what `Sdirk2GalerkinMap.store` wrote. */
export const readSdirk2GalerkinMap: MapReader = (settings, arrays, { parameters, modes, times }) => {
  if (!times) throw new InputError('A map with time steps needs a model with times.');
  const reader = new TermReader(settings, arrays, withTime(parameters), modes);
  return new Sdirk2GalerkinMap({
    parameters,
    size: modes,
    operator: reader.matrices('operator'),
    mass: reader.matrices('mass'),
    load: reader.vectors('load'),
    initial: reader.vectors('initial'),
    times,
  });
};
