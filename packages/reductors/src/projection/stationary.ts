import { InputError } from '@mor/core';
import type { Mu, ParameterFunctional, Parameters } from '@mor/functions';
import { rowMajor } from '@mor/linalg';
import { type ErrorEstimator, type Model, StationaryModel } from '@mor/models';
import { GalerkinMap, type GalerkinSystem } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';
import { tabulate } from '../dense.js';
import type { ErrorIndicator } from '../greedy/weak-greedy.js';
import { type CertifiedReductorOptions, checkedCoercivity, reductorOptions, withResiduals } from './certificate.js';
import { type OutputNorms, outputNorms } from './output-norms.js';
import {
  checkedMapOptions,
  type MapOptions,
  ProjectionReductor,
  type ReductorOptions,
  sizeOf,
  type SizeOption,
  type StateVisitor,
} from './reductor.js';
import { GrowingResidual } from './residual.js';
import { checkSameParts } from './same-equation.js';
import { transposed, withoutZeroTerms } from './terms.js';

/** Galerkin projection of a stationary model, linear or not. */
export class StationaryRBReductor extends ProjectionReductor<StationaryModel> {
  constructor(fom: StationaryModel, options: ReductorOptions = {}) {
    if (!(fom instanceof StationaryModel)) {
      throw new InputError(
        `${new.target.name} takes a StationaryModel, such as the \`model\` of a discretization. For time steps, use InstationaryRBReductor.`,
      );
    }
    super(fom, options);
  }

  reduce(choice: SizeOption = {}): StationaryModel {
    const { operator, rhs, options } = this.modelParts(this.modeCount(sizeOf(choice)));
    return new StationaryModel(operator, rhs, options);
  }

  toMap(parameters: Parameters, options: MapOptions = {}): GalerkinMap {
    const { size } = checkedMapOptions(options);
    return mapOf(this.system(parameters, this.modeCount(size)));
  }

  /** The reduced equations, with all their terms. */
  protected system(parameters: Parameters, count: number): GalerkinSystem {
    const { operator, load } = this.equationTerms(count);
    return { parameters, size: count, operator, load: transposed(load) };
  }
}

/**
 * Galerkin projection of a linear, affine, coercive model. The reduced model bounds its error in the norm of the
 * product by the dual norm of the residual over the coercivity, and that of each output by its dual norm times this.
 */
export class CoerciveRBReductor extends StationaryRBReductor {
  readonly #coercivity: ParameterFunctional;
  readonly #certified: boolean;
  readonly #residual: GrowingResidual;
  #outputNorms: OutputNorms | undefined;

  constructor(fom: StationaryModel, options: CertifiedReductorOptions = {}) {
    super(fom, reductorOptions(new.target.name, options));
    this.#coercivity = checkedCoercivity(fom, options.coercivityEstimator);
    this.#certified = options.coercivityEstimator !== undefined;
    this.#residual = new GrowingResidual(fom, this.modes, this.dirichlet, this.product);
  }

  override reduce(options: SizeOption = {}): StationaryModel {
    this.#outputNorms ??= outputNorms(this.fom.outputFunctional, this.dirichlet, this.product);
    const rom = super.reduce(options);
    const estimator = coerciveEstimator(rom, this.#estimatingMap(this.fom.parameters, options), this.#outputNorms);
    return rom.with({ errorEstimator: { ...estimator, certified: this.#certified } });
  }

  override toMap(parameters: Parameters, options: MapOptions = {}): GalerkinMap {
    const bounded = this.#certified && checkedMapOptions(options).bound !== false;
    return bounded ? this.#estimatingMap(parameters, options) : super.toMap(parameters, options);
  }

  override errorIndicator(visit?: StateVisitor): ErrorIndicator {
    const { parameters } = this.fom;
    const map = this.#estimatingMap(parameters, {});
    const values = new Float64Array(parameters.dimension);
    return (samples) => map.errorBounds(samples.length, (i) => parameters.flatten(samples[i], values), visit);
  }

  #estimatingMap(parameters: Parameters, { size }: SizeOption): GalerkinMap {
    const system = this.system(parameters, this.modeCount(size));
    const { operator, load, rank } = this.#residual.terms(system.size, this);
    return mapOf({
      ...system,
      operator: withResiduals(system.operator, operator, rank),
      load: withResiduals(system.load, load, rank),
      coercivity: this.#coercivity,
    });
  }
}

function mapOf(system: GalerkinSystem): GalerkinMap {
  return new GalerkinMap({
    ...system,
    operator: withoutZeroTerms(system.operator),
    load: withoutZeroTerms(system.load),
  });
}

function coerciveEstimator(rom: StationaryModel, map: GalerkinMap, norms: OutputNorms | undefined): ErrorEstimator {
  const { parameters, size } = map.system;
  const values = new Float64Array(parameters.dimension);
  const estimateError = (U: VectorArray, mu: Mu, model: Model = rom): Float64Array => {
    checkSameParts(rom, model, ['operator', 'rhs'], () => [mu]);
    const states = rowMajor(U.toNdarray({ copy: false }));
    const bounds = new Float64Array(U.length);
    parameters.flatten(mu, values);
    for (let k = 0; k < bounds.length; k++) bounds[k] = map.boundOf(values, states.subarray(k * size, (k + 1) * size));
    return bounds;
  };
  if (!norms) return { estimateError };
  return {
    estimateError,
    estimateOutputError(U, mu, model = rom) {
      checkSameParts(rom, model, ['outputFunctional'], () => [mu]);
      const bounds = estimateError(U, mu, model);
      const factors = norms(mu);
      return tabulate(bounds.length, factors.length, (k, output) => bounds[k] * factors[output]);
    },
  };
}
