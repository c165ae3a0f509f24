import { InputError } from '@mor/core';
import { type Mu, type ParameterFunctional, Parameters } from '@mor/functions';
import { axpy, norm, rowMajor } from '@mor/linalg';
import { type ErrorEstimator, InstationaryModel, type Model } from '@mor/models';
import { ParabolicBound, type TransientGalerkinSystem } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';
import { tabulate } from '../dense.js';
import { implicitEulerSteps } from './instationary.js';
import type { OutputNorms } from './output-norms.js';
import { checkSameParts } from './same-equation.js';

/** The estimator of `rom`, whose residuals `system` holds. It follows the time steps of the model that calls it. */
export function parabolicEstimator(
  rom: InstationaryModel,
  system: TransientGalerkinSystem,
  coercivity: ParameterFunctional,
  norms: OutputNorms | undefined,
): ErrorEstimator {
  const { size } = system;
  const variables = Parameters.merge(system.parameters, { t: 1 });
  const values = new Float64Array(variables.dimension);
  const bounds = new WeakMap<Model, ParabolicBound>();

  const estimateError = (U: VectorArray, mu: Mu, caller: Model = rom, muAt = withTime(mu)): Float64Array => {
    const { model, steps } = timeSteps(caller);
    const { T, times } = model;
    const muOfStep = (k: number): Mu => muAt(k === steps ? T : (k * T) / steps);
    checkSameParts(rom, model, ['operator', 'rhs', 'mass', 'initialData'], () =>
      Array.from({ length: steps + 1 }, (_, k) => muOfStep(k)),
    );
    const bound = bounds.get(model) ?? new ParabolicBound({ ...system, steps, times }, coercivity);
    bounds.set(model, bound);
    const states = rowMajor((U.length === steps + 1 ? U : allSteps(model, muAt)).toNdarray({ copy: false }));
    for (let k = 0; k <= steps; k++) {
      const state = states.subarray(k * size, (k + 1) * size);
      variables.flatten(muOfStep(k), values);
      if (k === 0) bound.start(values, state);
      else bound.step(values, state);
    }
    return bound.bounds.slice();
  };
  if (!norms) return { estimateError };
  return {
    estimateError,
    estimateOutputError(U, mu, caller, muAt = withTime(mu)) {
      const { model, steps } = timeSteps(caller);
      const mus = Array.from(model.times, (time) => muAt(time));
      checkSameParts(rom, model, ['outputFunctional'], () => mus);
      // The estimate holds dt |eₖ|² for every step but step 0, whose error is known.
      const errors = estimateError(U, mu, model, muAt).map((estimate) => estimate / Math.sqrt(model.T / steps));
      errors[0] = initialErrorNorm(system, muAt(0));
      const factors = mus.map((at) => norms(at));
      return tabulate(mus.length, model.dimOutput, (k, output) => errors[k] * factors[k][output]);
    },
  };
}

function timeSteps(model: Model): { model: InstationaryModel; steps: number } {
  if (!(model instanceof InstationaryModel))
    throw new InputError('The parabolic estimator needs an InstationaryModel.');
  const transient = model as InstationaryModel;
  return { model: transient, steps: implicitEulerSteps(transient, 'The parabolic error estimator') };
}

function withTime(mu: Mu): (t: number) => Mu {
  return (t) => ({ ...mu, t });
}

/** The residual is needed at every step, also at those that a solution does not keep. */
function allSteps(model: InstationaryModel, muAt: (t: number) => Mu): VectorArray {
  const { operator, mass, rhs, initialData, T, timeStepper } = model;
  return timeStepper.solve({ operator, mass, rhs, initialData, T, muAt });
}

function initialErrorNorm({ initial }: TransientGalerkinSystem, mu: Mu): number {
  const sum = new Float64Array(initial[0]?.residual?.shape[1] ?? 0);
  for (const { coefficient, residual } of initial) axpy(coefficient.evaluate(mu), rowMajor(residual!), sum);
  return norm(sum);
}
