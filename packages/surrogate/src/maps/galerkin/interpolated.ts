import { ComputationError, InputError } from '@mor/core';
import { ExpressionParameterFunctional, type Mu, type Parameters } from '@mor/functions';
import { axpy, gemm, InPlaceSolver, type Matrix, matrix, norm, type NpyArray, rowMajor } from '@mor/linalg';
import { MAX_TIME_STEPS } from '../../limits.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { ReducedNewton } from '../sampled/newton.js';
import { PointwiseSum, type PointwiseTerm } from './pointwise.js';
import { expressionOf, storedMatrix, storeTerms, TermReader } from './storage.js';
import { addWeighted, type GalerkinTerm, Weights } from './terms.js';
import { checkContext, checkedSteps, type TransientGalerkinSystem, withTime } from './transient-system.js';

/** The nonlinear part of such equations, and where in each step they hold: 0 at its start, 1 at its end. */
export interface Interpolated {
  readonly pointwise: readonly PointwiseTerm[];
  readonly theta: number;
}

/** M dc/dt + A c + N(c) = f in equal steps, where N comes from empirical interpolation (Barrault and others, 2004). */
export class InterpolatedGalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin-interpolated';
  readonly size: number;
  private readonly variables: Parameters;
  private readonly kept: Int32Array;
  private readonly sums: readonly PointwiseSum[];
  private readonly parts: Readonly<Record<'operator' | 'mass' | 'load' | 'initial', AffineArray>>;

  constructor(
    readonly system: TransientGalerkinSystem,
    readonly interpolated: Interpolated,
  ) {
    const { size, parameters, operator, mass, load, initial } = system;
    const { pointwise, theta } = interpolated;
    if (!(theta >= 0 && theta <= 1)) throw new InputError(`theta must be from 0 to 1, not ${theta}.`);
    this.kept = checkedSteps('An interpolated Galerkin map', system);
    this.size = size;
    const variables = (this.variables = withTime(parameters));
    this.sums = pointwise.map((term) => new PointwiseSum(term, size, variables));
    this.parts = {
      operator: new AffineArray(operator, size, size, variables),
      mass: new AffineArray(mass, size, size, variables),
      load: new AffineArray(load, 1, size, variables),
      initial: new AffineArray(initial, 1, size, variables),
    };
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    const { size, kept, parts } = this;
    const { steps, times } = this.system;
    const { theta } = this.interpolated;
    const dt = times[times.length - 1] / steps;
    const values = Float64Array.of(...mu, 0);
    const c = parts.initial.update(values).data.slice();
    const advance = theta === 0 ? this.explicitStep(dt) : this.implicitStep(dt);
    for (let step = 0, row = 0; step <= steps; step++) {
      if (step > 0) {
        values[mu.length] = (step - 1 + theta) * dt;
        for (const part of [parts.operator, parts.mass, parts.load]) part.update(values);
        if (!advance(c, this.variables.unflatten(values)) || !c.every(Number.isFinite))
          throw new ComputationError(
            `The model has no solution at step ${step} of ${steps}. Reduce it with more steps or more interpolation points.`,
          );
      }
      if (step === kept[row]) out.set(c, row++ * size);
    }
  }

  check(context: MapContext): void {
    checkContext(this.system, context);
  }

  store(): StoredMap {
    const { operator, mass, load, initial, steps } = this.system;
    const arrays: Record<string, NpyArray> = {};
    const pointwise = this.interpolated.pointwise.map((term, k) => {
      for (const name of ['normals', 'states', 'tests'] as const)
        arrays[`pointwise_${k}_${name}`] = storedMatrix(term[name]);
      return { formula: term.formula, given: term.given.map((value) => expressionOf(value, 'A Dirichlet value')) };
    });
    const texts = storeTerms({ operator, mass, load, initial }, arrays, false);
    return { settings: { steps, theta: this.interpolated.theta, ...texts, pointwise }, arrays };
  }

  /** Writes A c + N(c) − f, and its Jacobian if asked. */
  private residual(c: Float64Array, mu: Mu, out: Float64Array, jacobian?: Matrix): void {
    const { size, parts } = this;
    out.set(parts.load.values.data);
    gemm(parts.operator.values, matrix(size, 1, c), matrix(size, 1, out), { beta: -1 });
    jacobian?.data.set(parts.operator.values.data);
    for (const sum of this.sums) sum.add(c, mu, out, jacobian);
  }

  private explicitStep(dt: number): (c: Float64Array, mu: Mu) => boolean {
    const { mass } = this.parts;
    const solver = new InPlaceSolver(this.size);
    const rate = new Float64Array(this.size);
    let isFactorized = false;
    return (c, mu) => {
      if (!isFactorized) solver.factorize((a) => a.set(mass.values.data), false);
      isFactorized = !mass.weights.dependOnTime;
      this.residual(c, mu, rate);
      if (!rate.every(Number.isFinite)) return false;
      solver.solve(rate);
      axpy(-dt, rate, c);
      return true;
    };
  }

  /** Solves M (y − c) / (θ dt) + A y + N(y) = f for the state y inside the step. */
  private implicitStep(dt: number): (c: Float64Array, mu: Mu) => boolean {
    const { size } = this;
    const { theta } = this.interpolated;
    const M = this.parts.mass.values;
    const alpha = 1 / (theta * dt);
    return (c, mu) => {
      const evaluate = (y: Float64Array, residual: Float64Array, jacobian?: Matrix): boolean => {
        this.residual(y, mu, residual, jacobian);
        const change = y.map((value, m) => value - c[m]);
        gemm(M, matrix(size, 1, change), matrix(size, 1, residual), { alpha, beta: 1 });
        if (jacobian) axpy(alpha, M.data, jacobian.data);
        return residual.every(Number.isFinite);
      };
      const y = c.slice();
      if (new ReducedNewton({ size, given: 0, symmetric: false, evaluate }, norm(c)).solve(y) !== 'solved')
        return false;
      for (let m = 0; m < size; m++) c[m] += (y[m] - c[m]) / theta;
      return true;
    };
  }
}

/** Σ θ X at the latest values. */
class AffineArray {
  readonly values: Matrix;
  readonly weights: Weights;
  private readonly arrays: Float64Array[];

  constructor(terms: readonly GalerkinTerm[], rows: number, columns: number, variables: Parameters) {
    this.values = matrix(rows, columns);
    this.weights = new Weights(terms, variables);
    this.arrays = terms.map(({ values }) => rowMajor(values));
  }

  update(flat: Float64Array): Matrix {
    addWeighted(this.arrays, this.weights.update(flat), 1, this.values.data.fill(0));
    return this.values;
  }
}

/** Reads what `InterpolatedGalerkinMap.store` wrote. */
export const readInterpolatedGalerkinMap: MapReader = (settings, arrays, { parameters, modes, times }) => {
  if (!times) throw new InputError('A map with time steps needs a model with times.');
  const variables = withTime(parameters);
  const reader = new TermReader(settings, arrays, variables, modes);
  const system = {
    parameters,
    size: modes,
    operator: settings.get('operator').items().length > 0 ? reader.matrices('operator') : [],
    mass: reader.matrices('mass'),
    load: reader.vectors('load'),
    initial: reader.vectors('initial'),
    steps: settings.get('steps').integer(1, MAX_TIME_STEPS),
    times,
  };
  const pointwise = settings
    .get('pointwise')
    .items()
    .map((item, k) => ({
      formula: item.get('formula').text(),
      normals: arrays.matrix(`pointwise_${k}_normals`, undefined, 3),
      states: arrays.matrix(`pointwise_${k}_states`, undefined, modes),
      tests: arrays.matrix(`pointwise_${k}_tests`, undefined, modes),
      given: item
        .get('given')
        .items()
        .map((text) => new ExpressionParameterFunctional(text.text(), variables)),
    }));
  return new InterpolatedGalerkinMap(system, { pointwise, theta: settings.get('theta').number() });
};
