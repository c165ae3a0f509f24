import { InputError } from '@mor/core';
import { type DenseSum, InPlaceSolver, type NpyArray, rowMajor } from '@mor/linalg';
import { MAX_TIME_STEPS } from '../../limits.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { ParabolicBound } from './parabolic-bound.js';
import { checkParameters } from './stationary.js';
import { expressionOf, storedMatrix, storeTerms, TermReader } from './storage.js';
import { addWeighted, matrixSum, Weights } from './terms.js';
import { checkedSteps, type TransientGalerkinSystem, withTime } from './transient-system.js';

/** Steps a reduced system by the implicit Euler method: (M + dt A) c₁ = M c₀ + dt f, all at the end of the step. */
export class TransientGalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin-implicit-euler';
  readonly size: number;
  /** It also fills `states`, as `evaluate` would, if they are given. */
  readonly errorBound?: (mu: Float64Array, out: Float64Array, states?: Float64Array) => void;
  private readonly kept: Int32Array;
  private readonly weights: Record<'matrices' | 'load' | 'initial', Weights>;
  private readonly vectors: Record<'load' | 'initial', Float64Array[]>;
  /** Both take the weights of the mass first, and `stepSum` then those of the operator. */
  private readonly massSum: DenseSum;
  private readonly stepSum: DenseSum;
  private readonly solver: InPlaceSolver;
  /** The parameter values, and then the time. */
  private readonly values: Float64Array;
  private readonly mass: Float64Array;
  private readonly state: Float64Array;
  private readonly next: Float64Array;
  private readonly assemble = (a: Float64Array): void => this.stepSum.combine(this.weights.matrices.values, a);

  constructor(readonly system: TransientGalerkinSystem) {
    const { size, operator, mass, load, initial, coercivity } = system;
    const variables = withTime(system.parameters);
    this.kept = checkedSteps(system);
    this.size = size;
    this.weights = {
      matrices: new Weights([...mass, ...operator], variables),
      load: new Weights(load, variables),
      initial: new Weights(initial, variables),
    };
    this.vectors = {
      load: load.map(({ values }) => rowMajor(values)),
      initial: initial.map(({ values }) => rowMajor(values)),
    };
    this.massSum = matrixSum(size, mass);
    this.stepSum = matrixSum(size, [...mass, ...operator]);
    this.solver = new InPlaceSolver(size);
    this.values = new Float64Array(variables.dimension);
    this.mass = new Float64Array(size * size);
    this.state = new Float64Array(size);
    this.next = new Float64Array(size);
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

  check({ parameters, times }: MapContext): void {
    checkParameters(this.system.parameters, parameters);
    const own = this.system.times;
    if (times?.length === own.length && times.every((time, k) => time === own[k])) return;
    throw new InputError(`The model must have the ${own.length} times for which its map was made.`);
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
    const { values, state, weights, kept, size } = this;
    const { steps, times } = this.system;
    const end = times[times.length - 1];
    values.set(mu);
    values[values.length - 1] = 0;
    state.fill(0);
    addWeighted(this.vectors.initial, weights.initial.update(values), 1, state);
    for (let step = 0, row = 0; step <= steps; step++) {
      values[values.length - 1] = step === steps ? end : (step * end) / steps;
      if (step === 1 || (step > 1 && weights.matrices.dependOnTime)) this.factorize(end / steps);
      if (step === 0) bound?.start(values, state);
      else {
        this.advance(end / steps);
        bound?.step(values, state);
      }
      if (step === kept[row]) states?.set(state, row++ * size);
    }
  }

  private factorize(dt: number): void {
    const { size: n, mass } = this;
    const weights = this.weights.matrices.update(this.values);
    for (let q = this.system.mass.length; q < weights.length; q++) weights[q] *= dt;
    this.massSum.combine(weights, mass);
    if (this.massSum.symmetric)
      for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) mass[j * n + i] = mass[i * n + j];
    this.solver.factorize(this.assemble, this.stepSum.symmetric);
  }

  private advance(dt: number): void {
    const { size: n, mass, state, next } = this;
    // Four rows at a time share the loads of the state. Past the last row, that row is computed again.
    for (let i = 0; i < n; i += 4) {
      const j = Math.min(i + 1, n - 1);
      const k = Math.min(i + 2, n - 1);
      const l = Math.min(i + 3, n - 1);
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let m = 0, p = i * n, q = j * n, r = k * n, s = l * n; m < n; m++) {
        const value = state[m];
        a += mass[(p + m) | 0] * value;
        b += mass[(q + m) | 0] * value;
        c += mass[(r + m) | 0] * value;
        d += mass[(s + m) | 0] * value;
      }
      next[i] = a;
      next[j] = b;
      next[k] = c;
      next[l] = d;
    }
    addWeighted(this.vectors.load, this.weights.load.update(this.values), dt, next);
    this.solver.solve(next);
    state.set(next);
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
