import { InputError } from '@mor/core';
import type { NpyArray } from '@mor/linalg';
import { MAX_TIME_STEPS } from '../../limits.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { EulerSteps } from './euler-steps.js';
import { ParabolicBound } from './parabolic-bound.js';
import { expressionOf, storedMatrix, storeTerms, TermReader } from './storage.js';
import { checkContext, checkedSteps, type TransientGalerkinSystem, withTime } from './transient-system.js';

/** Steps a reduced system by the implicit Euler method: (M + dt A) c₁ = M c₀ + dt f, all at the end of the step. */
export class TransientGalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin-implicit-euler';
  readonly size: number;
  /** It also fills `states`, as `evaluate` would, if they are given. */
  readonly errorBound?: (mu: Float64Array, out: Float64Array, states?: Float64Array) => void;
  private readonly kept: Int32Array;
  private readonly euler: EulerSteps;
  private readonly state: Float64Array;

  constructor(readonly system: TransientGalerkinSystem) {
    const { size, coercivity } = system;
    this.kept = checkedSteps('A transient Galerkin map', system);
    this.size = size;
    this.euler = new EulerSteps(system);
    this.state = new Float64Array(size);
    if (!coercivity) return;
    const bound = new ParabolicBound(system, coercivity);
    this.errorBound = (mu, out, states) => {
      this.march(mu, states, bound);
      out.set(bound.bounds);
    };
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    this.march(mu, out, undefined);
  }

  check(context: MapContext): void {
    checkContext(this.system, context);
  }

  store(): StoredMap {
    const { operator, mass, load, initial, steps, coercivity } = this.system;
    const arrays: Record<string, NpyArray> = {};
    const texts = storeTerms({ operator, mass, load, initial }, arrays, coercivity !== undefined);
    mass.forEach(({ initialGramian }, q) => {
      if (coercivity && initialGramian) arrays[`mass_${q}_initial`] = storedMatrix(initialGramian);
    });
    const bound = coercivity && expressionOf(coercivity, 'The coercivity bound');
    return { settings: { steps, ...texts, coercivity: bound }, arrays };
  }

  private march(mu: Float64Array, states: Float64Array | undefined, bound: ParabolicBound | undefined): void {
    const { euler, state, kept, size } = this;
    const { steps, times } = this.system;
    const end = times[times.length - 1];
    euler.start(mu, state);
    bound?.start(euler.values, state);
    for (let step = 0, row = 0; step <= steps; step++) {
      if (step > 0) {
        euler.advance(state, step === steps ? end : (step * end) / steps, end / steps);
        bound?.step(euler.values, state);
      }
      if (step === kept[row]) states?.set(state, row++ * size);
    }
  }
}

/** Reads what `TransientGalerkinMap.store` wrote. */
export const readTransientGalerkinMap: MapReader = (settings, arrays, { parameters, modes, times }) => {
  if (!times) throw new InputError('A map with time steps needs a model with times.');
  const reader = new TermReader(settings, arrays, withTime(parameters), modes);
  const { coercivity } = reader;
  return new TransientGalerkinMap({
    parameters,
    size: modes,
    operator: reader.matrices('operator'),
    mass: reader
      .matrices('mass')
      .map((term, q) => ({ ...term, initialGramian: coercivity && arrays.matrix(`mass_${q}_initial`) })),
    load: reader.vectors('load'),
    initial: reader.vectors('initial'),
    steps: settings.get('steps').integer(1, MAX_TIME_STEPS),
    times,
    coercivity,
  });
};
