import { ComputationError, InputError } from '@mor/core';
import type { Parameters } from '@mor/functions';
import { norm, type NpyArray, toRows } from '@mor/linalg';
import { checkParameters } from '../galerkin/stationary.js';
import { storedMatrix } from '../galerkin/storage.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { SampledEquations, type SampledSystem } from './equations.js';
import { type NewtonResult, ReducedNewton } from './newton.js';
import { type KnownSolutions, Predictor } from './predictor.js';
import { readSystem, storeSystem } from './storage.js';

/** Below this share of the largest known solution, accuracy is absolute. */
const FLOOR = 1e-4;
const SHORTEST_STEP = 1 / 64;

const REASONS = {
  unstable: 'its equilibrium there is unstable, as where a body buckles',
  diverged: "Newton's method does not converge there, as beyond a limit load",
};

/** Solves hyper-reduced nonlinear equations (Farhat, Chapman and Avery, 2015). No work depends on the mesh. */
export class SampledGalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin-sampled';
  readonly size: number;
  private readonly equations: SampledEquations;
  private readonly newton: ReducedNewton;
  private readonly predictor: Predictor;
  /** Fields and outputs are asked for one after another at the same values. */
  private latest: { readonly mu: Float64Array; readonly coefficients: Float64Array } | undefined;

  constructor(
    readonly parameters: Parameters,
    readonly system: SampledSystem,
    readonly known: KnownSolutions,
  ) {
    this.size = system.size;
    this.equations = new SampledEquations(system, parameters);
    this.predictor = new Predictor(known);
    const sizes = toRows(known.coefficients).map((row) => norm(Float64Array.from(row.slice(system.lifting.length))));
    this.newton = new ReducedNewton(this.equations, FLOOR * sizes.reduce((a, b) => Math.max(a, b)));
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    if (this.latest?.mu.every((value, i) => value === mu[i])) return out.set(this.latest.coefficients);
    const result = this.solve(mu, out);
    if (result !== 'solved') {
      out.fill(NaN);
      const values = Object.entries(this.parameters.unflatten(mu)).map(
        ([name, value]) => `${name} = ${JSON.stringify(value)}`,
      );
      throw new ComputationError(
        `The model has no solution at ${values.join(', ')}: ${REASONS[result]}. Choose other values, such as a lower load.`,
      );
    }
    this.latest = { mu: mu.slice(), coefficients: out.slice() };
  }

  /** Starts from the prediction. If that fails, it follows the solution from the nearest known one. */
  solve(mu: Float64Array, c: Float64Array): NewtonResult {
    const { equations, newton, predictor } = this;
    predictor.predict(mu, c);
    equations.update(mu, c);
    if (equations.isUnloaded) c.fill(0);
    if (newton.solve(c) === 'solved') return 'solved';

    const from = predictor.nearest(mu, c);
    const trial = new Float64Array(c.length);
    let reached = 0;
    let step = 1;
    while (reached < 1) {
      const next = Math.min(1, reached + step);
      trial.set(c);
      equations.update(next === 1 ? mu : from.map((value, k) => value + next * (mu[k] - value)), trial);
      const result = newton.solve(trial);
      if (result === 'solved') {
        c.set(trial);
        reached = next;
      } else if ((step /= 2) < SHORTEST_STEP) return result;
    }
    return 'solved';
  }

  check({ parameters, times }: MapContext): void {
    if (times) throw new InputError('A stationary sampled map has no times.');
    checkParameters(this.parameters, parameters);
  }

  store(): StoredMap {
    const { values, coefficients, logarithmic } = this.known;
    const arrays: Record<string, NpyArray> = {
      known_values: storedMatrix(values),
      known_coefficients: storedMatrix(coefficients),
    };
    return { settings: { ...storeSystem(this.system, arrays), logarithmic }, arrays };
  }
}

/** Reads what `SampledGalerkinMap.store` wrote. */
export const readSampledGalerkinMap: MapReader = (settings, arrays, { parameters, modes }) => {
  const values = arrays.matrix('known_values', undefined, parameters.dimension);
  return new SampledGalerkinMap(parameters, readSystem(settings, arrays, parameters, modes), {
    values,
    coefficients: arrays.matrix('known_coefficients', values.shape[0], modes),
    logarithmic: settings
      .get('logarithmic')
      .items(parameters.dimension)
      .map((item) => item.boolean()),
  });
};
