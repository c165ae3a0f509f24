import { InputError } from '@mor/core';
import type { Parameters } from '@mor/functions';
import { ImplicitEulerTimeStepper, InstationaryModel } from '@mor/models';
import { EmpiricalInterpolatedOperator, IdentityOperator, type Operator } from '@mor/operators';
import { type CoefficientMap, TransientGalerkinMap, type TransientGalerkinSystem } from '@mor/surrogate';
import type { TransientEquations } from '@mor/surrogate/internal';
import type { VectorArray } from '@mor/vectorarrays';
import { interpolatedMap } from '../interpolation/saved.js';
import { GrowingProjection } from './growing-projection.js';
import {
  checkedMapOptions,
  type MapOptions,
  ProjectionReductor,
  type ReductorOptions,
  sizeOf,
  type SizeOption,
} from './reductor.js';
import { transposed, withoutZeroTerms } from './terms.js';

/** What the reductors of instationary models share, whatever their steps. */
export abstract class TransientReductor extends ProjectionReductor<InstationaryModel> {
  /** The functionals that give the coefficient of each mode. */
  readonly #duals: VectorArray;
  readonly #mass: GrowingProjection;
  readonly #initial: GrowingProjection;

  constructor(fom: InstationaryModel, options: ReductorOptions = {}) {
    if (!(fom instanceof InstationaryModel)) {
      throw new InputError(`${new.target.name} takes an InstationaryModel. With no time, use StationaryRBReductor.`);
    }
    super(fom, options);
    const { modes, dirichlet } = this;
    this.#duals = dirichlet.modes.copy();
    this.#mass = new GrowingProjection(fom.mass, 'The mass', {
      tests: modes,
      trials: modes,
      blankRows: dirichlet.count,
    });
    this.#initial = new GrowingProjection(fom.initialData, 'The initial state', { tests: this.#duals });
  }

  reduce(choice: SizeOption = {}): InstationaryModel {
    const { T, timeStepper, numValues, mass } = this.fom;
    const count = this.modeCount(sizeOf(choice));
    const { operator, rhs, options } = this.modelParts(count);
    // An identity that stays one spares explicit steps a solve.
    const staysIdentity = mass instanceof IdentityOperator && !this.product;
    return new InstationaryModel(operator, rhs, {
      ...options,
      T,
      timeStepper,
      numValues,
      mass: staysIdentity ? undefined : this.#mass.operator(count),
      initialData: this.#initialProjection().operator(count),
    });
  }

  /** @internal */
  override useImages(term: Operator, start: number, images: VectorArray): void {
    super.useImages(term, start, images);
    this.#mass.useImages(term, start, images);
  }

  /** The reduced equations, with all their terms. */
  protected equations(parameters: Parameters, count: number): TransientEquations {
    const { operator, load } = this.equationTerms(count);
    return {
      parameters,
      size: count,
      operator,
      load: transposed(load),
      mass: this.#mass.terms(count),
      initial: transposed(this.#initialProjection().terms(count)),
      times: this.fom.times,
    };
  }

  #initialProjection(): GrowingProjection {
    const fresh = this.modes.slice(this.#duals.length);
    if (fresh.length > 0) this.#duals.append(this.dirichlet.clear(this.product?.apply(fresh) ?? fresh));
    return this.#initial;
  }
}

/** Galerkin projection of an instationary model, linear or not. The initial state is projected orthogonally in the product. */
export class InstationaryRBReductor extends TransientReductor {
  toMap(parameters: Parameters, options: MapOptions = {}): TransientGalerkinMap {
    const { size } = checkedMapOptions(options);
    return new TransientGalerkinMap(compacted(this.system(parameters, this.modeCount(size))));
  }

  /** @internal */
  protected override savedMap(parameters: Parameters, options: MapOptions): CoefficientMap {
    const { operator } = this.fom;
    if (!(operator instanceof EmpiricalInterpolatedOperator) || this.dirichlet.count > 0)
      return this.toMap(parameters, options);
    const { size } = options;
    return interpolatedMap(this.reduce({ size }), operator, this.modes.slice(0, this.modeCount(size)), parameters);
  }

  /** The reduced equations and their steps. */
  protected system(parameters: Parameters, count: number): TransientGalerkinSystem {
    return { ...this.equations(parameters, count), steps: implicitEulerSteps(this.fom, 'A saved Galerkin model') };
  }
}

/** The same system without the terms that add nothing. */
export function compacted<System extends TransientEquations>(system: System): System {
  return { ...system, operator: withoutZeroTerms(system.operator), load: withoutZeroTerms(system.load) };
}

/** The number of time steps. `what` starts the message for a model with another stepper. */
export function implicitEulerSteps({ timeStepper }: InstationaryModel, what: string): number {
  if (timeStepper instanceof ImplicitEulerTimeStepper) return timeStepper.steps;
  throw new InputError(
    `${what} needs the implicit Euler method. Give the model an ImplicitEulerTimeStepper, or use a network reductor.`,
  );
}
