import type { Parameters } from '@mor/functions';
import { type Matrix, matrix } from '@mor/linalg';
import { type ReducedEquations, SampledEquations, type SampledSystem } from './equations.js';

/** The equations d/dt storage(c) + system(c) = 0. Both parts have the same modes and lifting. */
export interface SampledDynamics {
  readonly system: SampledSystem;
  readonly storage: Pick<SampledSystem, 'samples' | 'operator'>;
}

/** An implicit Euler step: (storage(c) − `before`) / Δt + system(c) = `excess`. */
export class StepEquations implements ReducedEquations {
  readonly size: number;
  readonly given: number;
  readonly symmetric: boolean;
  readonly before: Float64Array;
  /** Zero, but on the way of a homotopy. */
  readonly excess: Float64Array;
  private readonly powers: SampledEquations;
  private readonly storage: SampledEquations;
  private readonly heat: Float64Array;
  private readonly capacity: Matrix;
  private rate = 0;

  constructor({ system, storage }: SampledDynamics, variables: Parameters) {
    const { size, lifting } = system;
    this.powers = new SampledEquations(system, variables);
    this.storage = new SampledEquations({ ...storage, size, lifting, load: [] }, variables);
    this.size = size;
    this.given = lifting.length;
    this.symmetric = this.powers.symmetric && this.storage.symmetric;
    const n = size - this.given;
    this.before = new Float64Array(n);
    this.excess = new Float64Array(n);
    this.heat = new Float64Array(n);
    this.capacity = matrix(n, n);
  }

  /** Moves to a step of length `dt` that ends at these values, and writes the given coefficients to `c`. */
  update(values: Float64Array, dt: number, c: Float64Array): void {
    this.powers.update(values, c);
    this.storage.update(values, c);
    this.rate = 1 / dt;
  }

  /** Writes storage(c), unless the state is not admitted. */
  stored(c: Float64Array, out: Float64Array): boolean {
    return this.storage.evaluate(c, out);
  }

  evaluate(c: Float64Array, residual: Float64Array, jacobian?: Matrix): boolean {
    const { heat, capacity, before, excess, rate } = this;
    if (!this.powers.evaluate(c, residual, jacobian) || !this.storage.evaluate(c, heat, jacobian && capacity))
      return false;
    for (let i = 0; i < heat.length; i++) residual[i] += rate * (heat[i] - before[i]) - excess[i];
    if (jacobian) for (let k = 0; k < capacity.size; k++) jacobian.data[k] += rate * capacity.data[k];
    return true;
  }
}
