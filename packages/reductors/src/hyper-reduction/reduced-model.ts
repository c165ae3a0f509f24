import { ComputationError } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import { type Matrix, matrix } from '@mor/linalg';
import { combine, SampledGalerkinMap, type SampledSystem } from '@mor/surrogate/internal';

/** The coefficients of a solution at some parameter values. */
export interface Known {
  readonly mu: Mu;
  readonly coefficients: Float64Array;
}

/** Modes, and the hyper-reduced equations for their coefficients. */
export class HyperReducedModel {
  readonly map: SampledGalerkinMap;

  constructor(
    readonly modes: readonly Float64Array[],
    private readonly system: SampledSystem,
    private readonly space: ParameterSpace,
    private readonly known: readonly Known[],
  ) {
    const { parameters } = space;
    this.map = new SampledGalerkinMap(parameters, system, {
      values: stacked(known.map(({ mu }) => parameters.flatten(mu))),
      coefficients: stacked(known.map(({ coefficients }) => coefficients)),
      logarithmic: parameters.names.flatMap((name) =>
        new Array<boolean>(parameters.sizes[name]).fill(space.isLogarithmic(name)),
      ),
    });
  }

  get basis(): Matrix {
    return stacked(this.modes);
  }

  get pointCount(): number {
    return this.system.samples.reduce((sum, { weights }) => sum + weights.length, 0);
  }

  /** All unknowns, unless the reduced equations have no stable solution. */
  solve(mu: Mu): Float64Array | undefined {
    const coefficients = this.coefficients(mu);
    return coefficients && combine(this.modes, coefficients, new Float64Array(this.modes[0].length));
  }

  /** The same equations, whose predictor knows their own solutions at its values and at `more`. */
  knowing(more: readonly Mu[]): HyperReducedModel {
    const all = [...this.known.map(({ mu }) => mu), ...more];
    const distinct = new Map(all.map((mu) => [this.space.parameters.flatten(mu).join(), mu]));
    const known = [...distinct.values()].flatMap((mu) => {
      const coefficients = this.coefficients(mu);
      return coefficients ? { mu, coefficients } : [];
    });
    return known.length > 0 ? new HyperReducedModel(this.modes, this.system, this.space, known) : this;
  }

  private coefficients(mu: Mu): Float64Array | undefined {
    const c = new Float64Array(this.modes.length);
    return unlessFailing(() => this.map.solve(this.space.parameters.flatten(mu), c)) === 'solved' ? c : undefined;
  }
}

/** The result, or none after a `ComputationError`. */
export function unlessFailing<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
}

function stacked(rows: readonly Float64Array[]): Matrix {
  const all = matrix(rows.length, rows[0].length);
  rows.forEach((row, k) => all.data.set(row, k * row.length));
  return all;
}
