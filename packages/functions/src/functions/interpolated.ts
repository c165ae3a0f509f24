import { LincombParameterFunctional, ParameterFunctional } from '../functionals/functional.js';
import { Parameters } from '../parameters/parameters.js';
import type { Mu } from '../parameters/values.js';
import type { Node } from '../symbolic/node.js';
import { DataFunction, LincombFunction } from './data-function.js';
import { Interpolation, type InterpolationData } from './interpolation.js';

/**
 * Approximates f(x, μ) by Σ θᵢ(μ) qᵢ(x). Each qᵢ combines snapshots f(x, μⱼ),
 * and the θᵢ make the sum agree with f at the interpolation points.
 */
export class EmpiricalInterpolatedFunction extends LincombFunction {
  readonly function: DataFunction;

  constructor(original: DataFunction, data: InterpolationData) {
    const interpolation = new Interpolation(original, data);
    const indices = Array.from({ length: interpolation.size }, (_, index) => index);
    super(
      indices.map((index) => new EmpiricalInterpolatedFunctionBasisFunction(interpolation, index)),
      indices.map((index) => new EmpiricalInterpolatedFunctionFunctional(interpolation, index)),
    );
    this.function = original;
  }
}

/** One of the `functions` of an `EmpiricalInterpolatedFunction`, which makes them. */
export class EmpiricalInterpolatedFunctionBasisFunction extends DataFunction {
  constructor(
    private readonly interpolation: Interpolation,
    readonly index: number,
  ) {
    super(interpolation.original.dimDomain, interpolation.original.shapeRange, new Parameters());
  }

  evaluateFlat(points: Float64Array, _mu?: Mu, out?: Float64Array): Float64Array {
    const values = this.output(points, out);
    this.interpolation.evaluateBasis(
      this.index,
      points,
      values.subarray(0, (points.length / this.dimDomain) * this.size),
    );
    return values;
  }
}

/** One of the `coefficients` of an `EmpiricalInterpolatedFunction`, which makes them. It has a formula if f has one. */
export class EmpiricalInterpolatedFunctionFunctional extends ParameterFunctional {
  #combination: ParameterFunctional | undefined;

  constructor(
    private readonly interpolation: Interpolation,
    readonly index: number,
  ) {
    super(interpolation.original.parameters);
  }

  evaluate(mu?: Mu): number {
    return this.interpolation.coefficients(mu)[this.index];
  }

  override symbolic(): Node | undefined {
    this.#combination ??= new LincombParameterFunctional(
      this.interpolation.pointValues(),
      this.interpolation.weights[this.index],
    );
    return this.#combination.symbolic();
  }
}
