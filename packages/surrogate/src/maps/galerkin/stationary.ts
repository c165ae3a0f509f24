import { InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { InPlaceSolver, type NpyArray, rowMajor } from '@mor/linalg';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { positiveBound, ResidualNorm } from './residual.js';
import { expressionOf, storeTerms, TermReader } from './storage.js';
import { addWeighted, checkTerms, type GalerkinTerm, MatrixSum, Weights } from './terms.js';

/** The reduced equations Σ θ(μ) A c = Σ θ(μ) f. */
export interface GalerkinSystem {
  /** In the order of the flat values. */
  readonly parameters: Parameters;
  /** The number of modes. */
  readonly size: number;
  readonly operator: readonly GalerkinTerm[];
  readonly load: readonly GalerkinTerm[];
  /** A lower bound of the coercivity. With it the map bounds its error, and every term needs its `residual`. */
  readonly coercivity?: ParameterFunctional | undefined;
}

/** Solves a reduced system. Its error bound is the dual norm of the residual over the coercivity. */
export class GalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin';
  readonly size: number;
  readonly errorBound?: (mu: Float64Array, out: Float64Array) => void;
  private readonly operatorWeights: Weights;
  private readonly loadWeights: Weights;
  private readonly loads: Float64Array[];
  private readonly sum: MatrixSum;
  private readonly solver: InPlaceSolver;
  private readonly bound: { residual: ResidualNorm; coercivity: (mu: Float64Array) => number } | undefined;
  private readonly assemble = (a: Float64Array): void => this.sum.combine(this.operatorWeights.values, a);

  constructor(readonly system: GalerkinSystem) {
    const { parameters, size, operator, load, coercivity } = system;
    checkTerms('operator', operator, size, size);
    checkTerms('load', load, 1, size);
    this.size = size;
    this.operatorWeights = new Weights(operator, parameters);
    this.loadWeights = new Weights(load, parameters);
    this.loads = load.map(({ values }) => rowMajor(values));
    this.sum = new MatrixSum(size, operator);
    this.solver = new InPlaceSolver(size);
    if (!coercivity) return;
    this.bound = {
      residual: new ResidualNorm(size, load, operator),
      coercivity: positiveBound(coercivity, parameters),
    };
    const solution = new Float64Array(size);
    this.errorBound = (mu, out) => {
      this.evaluate(mu, solution);
      out[0] = this.weightedBound(mu, solution);
    };
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    this.operatorWeights.update(mu);
    out.fill(0);
    addWeighted(this.loads, this.loadWeights.update(mu), 1, out);
    this.solver.factorize(this.assemble, this.sum.symmetric);
    this.solver.solve(out);
  }

  /** The error bound of any coefficients, whether or not they solve the reduced system. */
  boundOf(mu: Float64Array, coefficients: Float64Array): number {
    this.operatorWeights.update(mu);
    this.loadWeights.update(mu);
    return this.weightedBound(mu, coefficients);
  }

  check({ parameters, times }: MapContext): void {
    if (times) throw new InputError('A stationary Galerkin map has no times.');
    checkParameters(this.system.parameters, parameters);
  }

  store(): StoredMap {
    const { operator, load, coercivity } = this.system;
    const arrays: Record<string, NpyArray> = {};
    const texts = storeTerms({ operator, load }, arrays, coercivity !== undefined);
    return {
      settings: { ...texts, coercivity: coercivity && expressionOf(coercivity, 'The coercivity bound') },
      arrays,
    };
  }

  private weightedBound(mu: Float64Array, coefficients: Float64Array): number {
    if (!this.bound) throw new InputError('This map has no coercivity bound, so it cannot bound its error.');
    const { residual, coercivity } = this.bound;
    residual.setLoads(this.loadWeights.values);
    residual.setMatrices(0, this.operatorWeights.values, coefficients);
    return Math.sqrt(residual.square()) / coercivity(mu);
  }
}

/** Refuses parameters that are not those of a map, in their order. */
export function checkParameters(own: Parameters, given: Parameters): void {
  if (own.toString() === given.toString()) return;
  throw new InputError(`The map was made for the parameters ${own.toString()}, not for ${given.toString()}.`);
}

/** Reads what `GalerkinMap.store` wrote. */
export const readGalerkinMap: MapReader = (settings, arrays, { parameters, modes }) => {
  const reader = new TermReader(settings, arrays, parameters, modes);
  const [operator, load] = [reader.matrices('operator'), reader.vectors('load')];
  return new GalerkinMap({ parameters, size: modes, operator, load, coercivity: reader.coercivity });
};
