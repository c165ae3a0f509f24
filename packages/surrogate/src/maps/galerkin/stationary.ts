import { checkKeys, InputError } from '@mor/core';
import type { ParameterFunctional, Parameters } from '@mor/functions';
import { type DenseSum, InPlaceSolver, type NpyArray, rowMajor } from '@mor/linalg';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { BATCH, positiveBound, ResidualNorms } from './residual.js';
import { expressionOf, storeTerms, TermReader } from './storage.js';
import { addWeighted, checkTerms, type GalerkinTerm, matrixSum, Weights } from './terms.js';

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

interface Bound {
  readonly residuals: ResidualNorms;
  readonly coercivity: (mu: Float64Array) => number;
}

/** One row for each parameter value of a batch, in one array. */
interface Table {
  readonly all: Float64Array;
  readonly rows: readonly Float64Array[];
}

/** The weights of the terms, and the solutions. */
type Batch = Readonly<Record<'operator' | 'load' | 'solutions', Table>>;

function table(width: number): Table {
  const all = new Float64Array(BATCH * width);
  return { all, rows: Array.from({ length: BATCH }, (_, k) => all.subarray(k * width, (k + 1) * width)) };
}

/** Solves a reduced system. Its error bound is the dual norm of the residual over the coercivity. */
export class GalerkinMap implements CoefficientMap {
  readonly kind = 'galerkin';
  readonly size: number;
  readonly errorBound?: (mu: Float64Array, out: Float64Array) => void;
  private readonly operatorWeights: Weights;
  private readonly loadWeights: Weights;
  private readonly loads: Float64Array[];
  private readonly sum: DenseSum;
  private readonly solver: InPlaceSolver;
  private readonly solution: Float64Array;
  private readonly bound: Bound | undefined;
  private batch: Batch | undefined;
  private readonly assemble = (a: Float64Array): void => this.sum.combine(this.operatorWeights.values, a);

  constructor(readonly system: GalerkinSystem) {
    checkKeys('A Galerkin map', 'part', system, ['parameters', 'size', 'operator', 'load', 'coercivity']);
    const { parameters, size, operator, load, coercivity } = system;
    checkTerms('operator', operator, size, size);
    checkTerms('load', load, 1, size);
    this.size = size;
    this.operatorWeights = new Weights(operator, parameters);
    this.loadWeights = new Weights(load, parameters);
    this.loads = load.map(({ values }) => rowMajor(values));
    this.sum = matrixSum(size, operator);
    this.solver = new InPlaceSolver(size);
    this.solution = new Float64Array(size);
    if (!coercivity) return;
    this.bound = {
      residuals: new ResidualNorms(size, load, operator),
      coercivity: positiveBound(coercivity, parameters),
    };
    this.errorBound = (mu, out) => {
      this.evaluate(mu, this.solution);
      out[0] = this.weightedBound(mu, this.solution);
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

  /**
   * `errorBound` at `count` parameter values, which `valuesAt` gives. This is several times faster for each.
   * `visit` is shown each solution on the way.
   */
  errorBounds(
    count: number,
    valuesAt: (index: number) => Float64Array,
    visit?: (index: number, coefficients: Float64Array) => void,
  ): Float64Array {
    const { residuals, coercivity } = this.requireBound();
    const { operator, load, solutions } = (this.batch ??= this.newBatch());
    const bounds = new Float64Array(count);
    for (let start = 0; start < count; start += BATCH) {
      const length = Math.min(BATCH, count - start);
      solutions.all.fill(0);
      for (let k = 0; k < length; k++) {
        const mu = valuesAt(start + k);
        bounds[start + k] = 1 / coercivity(mu);
        this.operatorWeights.update(mu, operator.rows[k]);
        addWeighted(this.loads, this.loadWeights.update(mu, load.rows[k]), 1, solutions.rows[k]);
      }
      const solved = this.sum.solveMany(length, operator.all, solutions.all);
      residuals.clear();
      for (let k = 0; k < length; k++) {
        if (!solved) this.evaluate(valuesAt(start + k), solutions.rows[k]);
        residuals.add(load.rows[k]);
        residuals.subtract(0, operator.rows[k], solutions.rows[k]);
        visit?.(start + k, solutions.rows[k]);
      }
      const squares = residuals.squares();
      for (let k = 0; k < length; k++) bounds[start + k] *= Math.sqrt(squares[k]);
    }
    return bounds;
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
    const { residuals, coercivity } = this.requireBound();
    residuals.clear();
    residuals.add(this.loadWeights.values);
    residuals.subtract(0, this.operatorWeights.values, coefficients);
    return Math.sqrt(residuals.squares()[0]) / coercivity(mu);
  }

  private newBatch(): Batch {
    const { operator, load, size } = this.system;
    return { operator: table(operator.length), load: table(load.length), solutions: table(size) };
  }

  private requireBound(): Bound {
    if (this.bound) return this.bound;
    throw new InputError('This map has no coercivity bound, so it cannot bound its error.');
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
