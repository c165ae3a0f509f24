import { ComputationError, InputError } from '@mor/core';
import { SDIRK2 } from '@mor/core/internal';
import { Parameters } from '@mor/functions';
import { type NpyArray, rowMajor } from '@mor/linalg';
import { MAX_TIME_STEPS } from '../../limits.js';
import { checkParameters } from '../galerkin/stationary.js';
import { storeTerms, TermReader } from '../galerkin/storage.js';
import { addWeighted, checkTerms, type GalerkinTerm, Weights } from '../galerkin/terms.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { type NewtonResult, ReducedNewton } from './newton.js';
import { type SampledDynamics, StepEquations } from './step-equations.js';
import { readSystem, storeSystem } from './storage.js';

const SCHEMES = ['implicit-euler', 'sdirk2'] as const;

/** Hyper-reduced equations in time, with their steps. */
export interface SampledTransient extends SampledDynamics {
  /** The coefficients at t = 0, but for those of the lifting. */
  readonly initial: readonly GalerkinTerm[];
  readonly times: Float64Array;
  readonly scheme: (typeof SCHEMES)[number];
  /** Coefficients of a smaller norm are found to an absolute accuracy. */
  readonly floor: number;
}

const SHORTEST_SHARE = 1 / 256;

const REASONS = {
  unstable: 'thermal runaway sets in',
  diverged: "Newton's method does not converge, as where the temperature runs away, or leaves the range of some value",
};

/** Steps hyper-reduced nonlinear equations through time. No work depends on the mesh. */
export class SampledTransientMap implements CoefficientMap {
  readonly kind = 'galerkin-sampled-transient';
  readonly size: number;
  private readonly variables: Parameters;
  private readonly equations: StepEquations;
  private readonly newton: ReducedNewton;
  private readonly initialWeights: Weights;

  constructor(
    readonly parameters: Parameters,
    readonly parts: SampledTransient,
  ) {
    const { system, initial, times, floor } = parts;
    const increases = times.every((time, k) => (k === 0 ? time === 0 : time > times[k - 1]));
    if (!increases || times.length < 2 || times.length > MAX_TIME_STEPS + 1)
      throw new InputError(`The times must increase from 0, and make from 1 to ${MAX_TIME_STEPS} steps.`);
    checkTerms('initial state', initial, 1, system.size);
    this.size = system.size;
    this.variables = Parameters.merge(parameters, { t: 1 });
    this.equations = new StepEquations(parts, this.variables);
    this.newton = new ReducedNewton(this.equations, floor);
    this.initialWeights = new Weights(initial, this.variables);
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    const { equations, size, initialWeights } = this;
    const { times, scheme, initial } = this.parts;
    const { before } = equations;
    const values = Float64Array.of(...mu, 0);
    const c = new Float64Array(size);
    const staged = before.slice();
    const advance = (time: number, dt: number): void => {
      values[mu.length] = time;
      equations.update(values, dt, c);
      const result = this.solveStep(c);
      if (result !== 'solved') throw this.failure(values, result);
    };
    const store = (heat: Float64Array): void => {
      if (!equations.stored(c, heat)) throw this.failure(values, 'diverged');
    };
    addWeighted(
      initial.map((term) => rowMajor(term.values)),
      initialWeights.update(values),
      1,
      c,
    );
    equations.update(values, times[1], c);
    out.set(c);
    for (let k = 1; k < times.length; k++) {
      const length = times[k] - times[k - 1];
      store(before);
      if (scheme === 'implicit-euler') advance(times[k], length);
      else {
        const [first, second] = SDIRK2.stageTimes(times[k - 1], times[k]);
        advance(first, SDIRK2.gamma * length);
        store(staged);
        for (let i = 0; i < before.length; i++) before[i] += SDIRK2.lead * (staged[i] - before[i]);
        advance(second, SDIRK2.gamma * length);
      }
      out.set(c, k * size);
    }
  }

  check({ parameters, times }: MapContext): void {
    checkParameters(this.parameters, parameters);
    const own = this.parts.times;
    if (times?.length !== own.length || times.some((time, k) => time !== own[k]))
      throw new InputError('The times of the model are not those of its map.');
  }

  store(): StoredMap {
    const { system, storage, initial, scheme, floor } = this.parts;
    const arrays: Record<string, NpyArray> = {};
    const inner: Record<string, NpyArray> = {};
    const settings = {
      ...storeSystem(system, arrays),
      ...storeTerms({ initial }, arrays, false),
      storage: storeSystem({ ...storage, size: system.size, lifting: [], load: [] }, inner),
      scheme,
      floor,
    };
    for (const [key, array] of Object.entries(inner)) arrays[`storage/${key}`] = array;
    return { settings, arrays };
  }

  /** If Newton's method fails from the last state, the residual there is taken away in steps. */
  private solveStep(c: Float64Array): NewtonResult {
    const { equations, newton } = this;
    const { excess } = equations;
    const trial = c.slice();
    excess.fill(0);
    let result = newton.solve(trial);
    if (result === 'solved') c.set(trial);
    const whole = excess.slice();
    if (result === 'solved' || !equations.evaluate(c, whole)) return result;
    for (let reached = 0, step = 1 / 2; reached < 1;) {
      const next = Math.min(1, reached + step);
      for (let i = 0; i < whole.length; i++) excess[i] = (1 - next) * whole[i];
      trial.set(c);
      result = newton.solve(trial);
      if (result === 'solved') {
        c.set(trial);
        [reached, step] = [next, 1.5 * step];
      } else if ((step /= 2) < SHORTEST_SHARE) return result;
    }
    return result;
  }

  private failure(values: Float64Array, result: Exclude<NewtonResult, 'solved'>): ComputationError {
    const named = Object.entries(this.variables.unflatten(values)).map(
      ([name, value]) => `${name} = ${JSON.stringify(value)}`,
    );
    return new ComputationError(
      `The model has no solution at ${named.join(', ')}: ${REASONS[result]}. Choose other values, such as a lower load.`,
    );
  }
}

/** Reads what `SampledTransientMap.store` wrote. */
export const readSampledTransientMap: MapReader = (settings, arrays, { parameters, modes, times }) => {
  if (!times) throw new InputError('A map with time steps needs a model with times.');
  const variables = Parameters.merge(parameters, { t: 1 });
  return new SampledTransientMap(parameters, {
    system: readSystem(settings, arrays, variables, modes),
    storage: readSystem(settings.get('storage'), arrays.folder('storage'), variables, modes),
    initial: new TermReader(settings, arrays, variables, modes).vectors('initial'),
    times,
    scheme: settings.get('scheme').oneOf(SCHEMES),
    floor: settings.get('floor').number(),
  });
};
