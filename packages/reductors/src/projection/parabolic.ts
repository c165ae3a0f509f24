import { InputError } from '@mor/core';
import { type Mu, type ParameterFunctional, Parameters } from '@mor/functions';
import { axpy, norm, rowMajor } from '@mor/linalg';
import { type ErrorEstimator, InstationaryModel, type Model } from '@mor/models';
import { ParabolicBound, TransientGalerkinMap, type TransientGalerkinSystem } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';
import { tabulate } from '../dense.js';
import type { ErrorIndicator } from '../greedy/weak-greedy.js';
import { type CertifiedReductorOptions, checkedCoercivity, reductorOptions, withResiduals } from './certificate.js';
import { initialError } from './initial-error.js';
import { compacted, implicitEulerSteps, InstationaryRBReductor } from './instationary.js';
import { type OutputNorms, outputNorms } from './output-norms.js';
import type { MapOptions, SizeOption, StateVisitor } from './reductor.js';
import { GrowingResidual } from './residual.js';
import { requireTerms } from './terms.js';

/**
 * Galerkin projection of a linear, affine, coercive model with implicit Euler steps and a symmetric mass M.
 * With α the coercivity bound, the estimate at step k bounds the root of |eₖ|²_M / α + dt Σⱼ |eⱼ|², the sum being over
 * steps 1 to k, in the norm of the product.
 */
export class ParabolicRBReductor extends InstationaryRBReductor {
  readonly #coercivity: ParameterFunctional;
  readonly #certified: boolean;
  readonly #residual: GrowingResidual;
  #outputNorms: OutputNorms | undefined;

  constructor(fom: InstationaryModel, options: CertifiedReductorOptions = {}) {
    super(fom, reductorOptions(new.target.name, options));
    implicitEulerSteps(fom, 'The parabolic error estimator');
    requireTerms(fom.initialData, 'The initial state', 'an error estimator');
    this.#coercivity = checkedCoercivity(fom, options.coercivityEstimator);
    this.#certified = options.coercivityEstimator !== undefined;
    if (this.#certified && !hasSteadyMass(fom)) {
      throw new InputError(
        'The parabolic error bound needs a mass that is constant in time. Leave out coercivityEstimator, to get the residual alone.',
      );
    }
    this.#residual = new GrowingResidual(fom, this.modes, this.dirichlet, this.product);
  }

  override reduce(options: SizeOption = {}): InstationaryModel {
    this.#outputNorms ??= outputNorms(this.fom.outputFunctional, this.dirichlet, this.product);
    const system = this.#estimatingSystem(this.fom.parameters, options);
    return super
      .reduce(options)
      .with({ errorEstimator: parabolicEstimator(system, this.#coercivity, this.#outputNorms) });
  }

  override toMap(parameters: Parameters, options: MapOptions = {}): TransientGalerkinMap {
    if (!this.#certified || options.bound === false) return super.toMap(parameters, options);
    return new TransientGalerkinMap(this.#estimatingSystem(parameters, options));
  }

  override errorIndicator(visit?: StateVisitor): ErrorIndicator {
    const { parameters, times } = this.fom;
    const map = new TransientGalerkinMap(this.#estimatingSystem(parameters, {}));
    const bounds = new Float64Array(times.length);
    const states = new Float64Array(times.length * map.size);
    return (samples) =>
      Float64Array.from(samples, (mu, i) => {
        map.errorBound!(parameters.flatten(mu), bounds, states);
        visit?.(i, states);
        return bounds[bounds.length - 1];
      });
  }

  #estimatingSystem(parameters: Parameters, { size }: SizeOption): TransientGalerkinSystem {
    const system = this.system(parameters, this.modeCount(size));
    const { operator, mass, load, rank } = this.#residual.terms(system.size);
    const error = initialError(
      this.fom,
      this.modes.slice(this.dirichlet.count, system.size),
      this.dirichlet,
      this.product,
    );
    return compacted({
      ...system,
      operator: withResiduals(system.operator, operator, rank),
      load: withResiduals(system.load, load, rank),
      mass: system.mass.map((term, q) => ({ ...term, residual: mass[q], initialGramian: error.gramians[q] })),
      initial: system.initial.map((term, q) => ({ ...term, residual: error.terms[q] })),
      coercivity: this.#coercivity,
    });
  }
}

/** Whether the mass is the same at all times. An input may vary in time. */
export function hasSteadyMass({ mass }: InstationaryModel): boolean {
  return !mass.parameters.has('t') && !mass.parameters.has('input');
}

function parabolicEstimator(
  system: TransientGalerkinSystem,
  coercivity: ParameterFunctional,
  norms: OutputNorms | undefined,
): ErrorEstimator {
  const { size, steps, times } = system;
  const variables = Parameters.merge(system.parameters, { t: 1 });
  const values = new Float64Array(variables.dimension);
  const bound = new ParabolicBound(system, coercivity);
  const end = times[times.length - 1];

  const estimateError = (U: VectorArray, mu: Mu, model: Model, muAt = withTime(mu)): Float64Array => {
    const states = rowMajor((U.length === steps + 1 ? U : allSteps(model, muAt)).toNdarray({ copy: false }));
    for (let k = 0; k <= steps; k++) {
      const state = states.subarray(k * size, (k + 1) * size);
      variables.flatten(muAt(k === steps ? end : (k * end) / steps), values);
      if (k === 0) bound.start(values, state);
      else bound.step(values, state);
    }
    return bound.bounds.slice();
  };
  if (!norms) return { estimateError };
  return {
    estimateError,
    estimateOutputError(U, mu, model, muAt = withTime(mu)) {
      // The estimate holds dt |eₖ|² for every step but step 0, whose error is known.
      const errors = estimateError(U, mu, model, muAt).map((estimate) => estimate / Math.sqrt(end / steps));
      errors[0] = initialErrorNorm(system, muAt(0));
      const factors = Array.from(times, (time) => norms(muAt(time)));
      return tabulate(times.length, model.dimOutput, (k, output) => errors[k] * factors[k][output]);
    },
  };
}

function withTime(mu: Mu): (t: number) => Mu {
  return (t) => ({ ...mu, t });
}

/** The residual is needed at every step, also at those that a solution does not keep. */
function allSteps(model: Model, muAt: (t: number) => Mu): VectorArray {
  if (!(model instanceof InstationaryModel))
    throw new InputError('The parabolic estimator needs an InstationaryModel.');
  const { operator, mass, rhs, initialData, T, timeStepper } = model;
  return timeStepper.solve({ operator, mass, rhs, initialData, T, muAt });
}

function initialErrorNorm({ initial }: TransientGalerkinSystem, mu: Mu): number {
  const sum = new Float64Array(initial[0]?.residual?.shape[1] ?? 0);
  for (const { coefficient, residual } of initial) axpy(coefficient.evaluate(mu), rowMajor(residual!), sum);
  return norm(sum);
}
