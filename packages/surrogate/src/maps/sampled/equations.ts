import { InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { type Matrix, rowMajor } from '@mor/linalg';
import { addWeighted, checkTerms, type GalerkinTerm, Weights } from '../galerkin/terms.js';
import { type Sample, SampledTerm } from './sampled-term.js';

/** The reduced equations Σ w Bᵀ flux(B c) + Σ θ A c = Σ θ f. The rows of the lifting modes are not used. */
export interface SampledSystem {
  /** The number of modes. */
  readonly size: number;
  /** The coefficients of the first modes, which carry the Dirichlet values. */
  readonly lifting: readonly ParameterFunctional[];
  readonly samples: readonly Sample[];
  readonly operator: readonly GalerkinTerm[];
  readonly load: readonly GalerkinTerm[];
}

/** Equations for the coefficients after the `given` first ones. */
export interface ReducedEquations {
  readonly size: number;
  readonly given: number;
  readonly symmetric: boolean;
  /** Writes the residual, and its Jacobian if asked. Returns false for a state that is not admitted. */
  evaluate(c: Float64Array, residual: Float64Array, jacobian?: Matrix): boolean;
}

/** A sampled system at one value of its variables at a time. */
export class SampledEquations implements ReducedEquations {
  readonly size: number;
  readonly given: number;
  readonly symmetric: boolean;
  readonly terms: readonly SampledTerm[];
  private readonly weights: Readonly<Record<'lifting' | 'operator' | 'load', Weights>>;
  private readonly matrices: Float64Array[];
  private readonly loads: Float64Array[];
  private readonly matrix: Float64Array;
  private readonly load: Float64Array;

  constructor({ size, lifting, samples, operator, load }: SampledSystem, variables: Parameters) {
    checkTerms('operator', operator, size, size);
    checkTerms('load', load, 1, size);
    if (lifting.length > size || samples.some(({ modes }) => modes.shape[1] !== size))
      throw new InputError(`The lifting or the sampled points do not fit a model of ${size} modes.`);
    this.size = size;
    this.given = lifting.length;
    this.terms = samples.map((sample) => new SampledTerm(sample, variables, this.given));
    this.symmetric = this.terms.every(({ kernel }) => kernel.symmetric);
    this.weights = {
      lifting: new Weights(
        lifting.map((coefficient) => ({ coefficient })),
        variables,
      ),
      operator: new Weights(operator, variables),
      load: new Weights(load, variables),
    };
    this.matrices = operator.map(({ values }) => rowMajor(values));
    this.loads = load.map(({ values }) => rowMajor(values));
    this.matrix = new Float64Array(operator.length > 0 ? size * size : 0);
    this.load = new Float64Array(size);
  }

  /** Moves to flat values of the variables, and writes the given coefficients to `c`. */
  update(values: Float64Array, c: Float64Array): void {
    const { lifting, operator, load } = this.weights;
    c.set(lifting.update(values));
    addWeighted(this.matrices, operator.update(values), 1, this.matrix.fill(0));
    addWeighted(this.loads, load.update(values), 1, this.load.fill(0));
    for (const { kernel } of this.terms) kernel.update(values);
  }

  /** Whether all loads and given values vanish at the latest values. */
  get isUnloaded(): boolean {
    return this.load.every((value) => value === 0) && this.weights.lifting.values.every((value) => value === 0);
  }

  evaluate(c: Float64Array, residual: Float64Array, jacobian?: Matrix): boolean {
    const { size, given, matrix, load } = this;
    const n = size - given;
    for (let i = 0; i < n; i++) residual[i] = -load[given + i];
    jacobian?.data.fill(0);
    for (let i = 0; i < n && matrix.length > 0; i++) {
      const row = (given + i) * size;
      for (let j = 0; j < size; j++) residual[i] += matrix[row + j] * c[j];
      jacobian?.data.set(matrix.subarray(row + given, row + size), i * n);
    }
    return this.terms.every((term) => term.add(c, residual, jacobian)) && residual.every(Number.isFinite);
  }
}
