import { InputError } from '@mor/core';
import type { Mu, ParameterFunctional, Parameters } from '@mor/functions';
import type { InstationaryModel } from '@mor/models';
import { TransientGalerkinMap, type TransientGalerkinSystem } from '@mor/surrogate';
import type { TransientEquations } from '@mor/surrogate/internal';
import type { VectorArray } from '@mor/vectorarrays';
import type { ErrorIndicator } from '../greedy/weak-greedy.js';
import { type CertifiedReductorOptions, checkedCoercivity, reductorOptions, withResiduals } from './certificate.js';
import type { DirichletPart } from './dirichlet.js';
import { initialError } from './initial-error.js';
import { compacted, implicitEulerSteps, InstationaryRBReductor } from './instationary.js';
import { type OutputNorms, outputNorms } from './output-norms.js';
import { parabolicEstimator } from './parabolic-estimator.js';
import { checkedMapOptions, type MapOptions, type SizeOption, type StateVisitor } from './reductor.js';
import { GrowingResidual } from './residual.js';
import { requireTerms } from './terms.js';

/**
 * Galerkin projection of a linear, affine, coercive model with implicit Euler steps and a symmetric mass M.
 * With α the coercivity bound, the estimate at step k bounds the root of |eₖ|²_M / α + dt Σⱼ |eⱼ|², the sum being over
 * steps 1 to k, in the norm of the product (Grepl and Patera, 2005).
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
    const rom = super.reduce(options);
    const estimator = parabolicEstimator(rom, system, this.#coercivity, this.#outputNorms);
    return rom.with({ errorEstimator: { ...estimator, certified: this.#certified } });
  }

  override toMap(parameters: Parameters, options: MapOptions = {}): TransientGalerkinMap {
    if (!this.#certified || checkedMapOptions(options).bound === false) return super.toMap(parameters, options);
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
    const { fom, modes, dirichlet, product, centre, rieszTolerance } = this;
    const context = { fom, modes, dirichlet, product, centre, rieszTolerance };
    return withResidualTerms({ ...system, coercivity: this.#coercivity }, this.#residual, context);
  }
}

/** The parts of a reductor that its residuals are made from. */
interface ResidualContext extends Pick<InstationaryRBReductor, 'fom' | 'product'> {
  readonly modes: VectorArray;
  readonly dirichlet: DirichletPart;
  readonly centre: Mu | undefined;
  readonly rieszTolerance?: number | undefined;
}

/** The system with what each term adds to the residual, and to the error of the initial state. */
export function withResidualTerms<System extends TransientEquations>(
  system: System,
  residual: GrowingResidual,
  { fom, modes, dirichlet, product, centre, rieszTolerance }: ResidualContext,
): System {
  const { operator, mass, load, rank } = residual.terms(system.size, { centre, rieszTolerance });
  const error = initialError(fom, modes.slice(dirichlet.count, system.size), dirichlet, product);
  return compacted({
    ...system,
    operator: withResiduals(system.operator, operator, rank),
    load: withResiduals(system.load, load, rank),
    mass: system.mass.map((term, q) => ({ ...term, residual: mass[q], initialGramian: error.gramians[q] })),
    initial: system.initial.map((term, q) => ({ ...term, residual: error.terms[q] })),
  });
}

/** Whether the mass is the same at all times. An input may vary in time. */
export function hasSteadyMass({ mass }: InstationaryModel): boolean {
  return !mass.parameters.has('t') && !mass.parameters.has('input');
}
