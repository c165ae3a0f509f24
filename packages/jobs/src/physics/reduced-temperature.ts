import type { Discretization } from '@mor/discretizers';
import type { Field } from '@mor/discretizers/internal';
import { type Mu, ParameterFunctional, Parameters, type ParameterSpace } from '@mor/functions';
import { axpy, matrix, norm, rowMajor } from '@mor/linalg';
import type { StationaryModel } from '@mor/models';
import { type CheckableReduction, checkableReduction } from '@mor/reductors/internal';
import { type CoefficientMap, ConstantMap, type SurrogateParameter } from '@mor/surrogate';
import { type ComputedTemperature, HeatModel, TEMPERATURE_MODES } from '@mor/surrogate/internal';
import { probesOf } from '../checks/probes.js';

type CompiledFunctional = (flat: Float64Array) => number;

/** Temperatures are judged by their differences, unless those are above or below these shares of them. */
const DIFFERENCES = { large: 0.3, least: 1e-3 };
/** Smaller nodal errors are those of rounding. */
const FINEST = 1e-11;
/** True temperatures are kept while they have so many values together. */
const KEPT_VALUES = 2 ** 24;

/** The steady temperature of a heat problem over the whole range, as the data of another problem. */
export class ReducedTemperature {
  /** What a saved model holds of it. */
  readonly saved: ComputedTemperature;
  /** Its terms are the modes of the reduced temperature. Its values are the true ones. */
  readonly field: Field;
  private readonly reduction: CheckableReduction | undefined;
  /** The parameters that it depends on. */
  private readonly used: Parameters;
  private readonly heat: HeatModel;
  private readonly known = new Map<string, Float64Array>();

  constructor(
    readonly problem: Discretization<StationaryModel>,
    private readonly space: ParameterSpace,
    parameters: readonly SurrogateParameter[],
    tolerance: number,
  ) {
    const { bilinear, linear, dirichlet } = problem.statement!.weakForm;
    const fields = [...[...bilinear, ...linear].map(({ field }) => field), dirichlet.values];
    const used = (this.used = Parameters.merge(...fields.map((field) => field.parameters)));
    if (used.dimension > 0) {
      this.reduction = reduce(problem, space, parameters, tolerance);
      const { basis, map } = this.reduction.toSurrogate({ parameters }).data;
      this.saved = { basis, map };
    } else {
      const T = this.exactAt({});
      this.saved = { basis: matrix(1, T.length, T), map: new ConstantMap(Float64Array.of(1)) };
    }
    const heat = (this.heat = new HeatModel(this.saved, space.parameters));
    const source = { heat, all: space.parameters, defaults: space.parameters.flatten(space.center()) };
    const terms = heat.modes.map((mode, m) => ({
      factor: this.reduction ? new ModeCoefficient(used, source, m) : (1 as const),
      values: () => mode,
    }));
    this.field = { parameters: used, evaluate: (mu) => this.exactAt(mu), terms: () => terms };
  }

  /** Solves the true equations at many values at once, where that is cheaper than one by one. */
  prepare(samples: readonly Mu[]): void {
    const fresh = [...new Map(samples.map((mu) => [this.keyOf(mu), mu]))].filter(([key]) => !this.known.has(key));
    if (fresh.length === 0) return;
    const solved = this.reduction?.solveExactly(
      this.problem.exactModel,
      fresh.map(([, mu]) => mu),
    );
    if (solved) fresh.forEach(([key], i) => this.keep(key, solved.solution(i)));
  }

  /** The error of the reduced temperature, as a share of the differences in the true one. */
  errorAt(mu: Mu): number {
    const T = this.exactAt(mu);
    return norm(this.restAt(mu)) / (shareOfDifferences(T) * norm(T)) || 0;
  }

  /** The reduced temperature with one more mode for each of some samples, which makes it the true one there. */
  exactOn(samples: readonly Mu[]): ComputedTemperature {
    const { parameters } = this.space;
    const { basis: reduced, map: own } = this.saved;
    const [count, nodes] = reduced.shape;
    const basis = matrix(count + samples.length, nodes);
    basis.data.set(rowMajor(reduced));
    samples.forEach((mu, s) => basis.data.set(this.restAt(mu), (count + s) * nodes));
    const keys = samples.map((mu) => this.keyOf(mu));
    const map: CoefficientMap = {
      kind: 'samples',
      size: basis.shape[0],
      evaluate: (flat, out) => {
        own.evaluate(flat, out.subarray(0, count));
        const sample = keys.indexOf(this.keyOf(parameters.unflatten(flat)));
        samples.forEach((_, s) => (out[count + s] = Number(s === sample)));
      },
      store() {
        throw new Error('True temperatures are not a model that can be saved.');
      },
    };
    return { basis, map };
  }

  /** The true temperature less the reduced one. */
  private restAt(mu: Mu): Float64Array {
    const { heat, space } = this;
    const rest = this.exactAt(mu).slice();
    heat.coefficients(space.parameters.flatten(mu)).forEach((c, m) => axpy(-c, heat.modes[m], rest));
    return rest;
  }

  private exactAt(mu: Mu): Float64Array {
    const key = this.keyOf(mu);
    return (
      this.known.get(key) ??
      this.keep(key, this.problem.exactModel.solve({ ...this.space.center(), ...this.used.pick(mu) }).toArray())
    );
  }

  private keep(key: string, T: Float64Array): Float64Array {
    if (this.known.size * T.length > KEPT_VALUES) this.known.delete(this.known.keys().next().value!);
    this.known.set(key, T);
    return T;
  }

  private keyOf(mu: Mu): string {
    return this.used.flatten(mu).join();
  }
}

function reduce(
  { model, coercivityBound }: Discretization<StationaryModel>,
  space: ParameterSpace,
  parameters: readonly SurrogateParameter[],
  tolerance: number,
): CheckableReduction {
  const options = { method: 'preconditioned', tolerance, product: model.products.energy_0 } as const;
  const first = checkableReduction({ model, coercivityBound }, space, options);
  const trial = first.toSurrogate({ parameters });
  const shares = Float64Array.from(probesOf(space), (mu) => shareOfDifferences(trial.solve(mu))).sort();
  return shares[0] > DIFFERENCES.large ? first : first.tightened(Math.max(FINEST, shares[0] * tolerance), []);
}

/** The size of the differences within a temperature field, as a share of its own. */
function shareOfDifferences(T: Float64Array): number {
  const mean = T.reduce((sum, value) => sum + value) / T.length;
  return Math.max(DIFFERENCES.least, norm(T.map((value) => value - mean)) / norm(T) || 0);
}

/** A reduced temperature, the parameters of its map, and values for those that it does not depend on. */
interface Source {
  readonly heat: HeatModel;
  readonly all: Parameters;
  readonly defaults: Float64Array;
}

/** The coefficient of one mode. Its expression is the name under which a saved model computes it. */
class ModeCoefficient extends ParameterFunctional {
  private readonly ofOwn: CompiledFunctional;

  constructor(
    used: Parameters,
    private readonly source: Source,
    private readonly mode: number,
  ) {
    super(used);
    this.ofOwn = this.compile(used);
  }

  evaluate(mu: Mu = {}): number {
    return this.ofOwn(this.parameters.flatten(mu));
  }

  override toExpression(): string {
    return `${TEMPERATURE_MODES}[${this.mode}]`;
  }

  /** The parameters of a job are single numbers. */
  override compile(parameters: Parameters): CompiledFunctional {
    const { heat, all, defaults } = this.source;
    const { names } = this.parameters;
    const from = names.map((name) => parameters.offset(name));
    const to = names.map((name) => all.offset(name));
    const mu = defaults.slice();
    return (flat) => {
      for (let i = 0; i < from.length; i++) mu[to[i]] = flat[from[i]];
      return heat.coefficients(mu)[this.mode];
    };
  }
}
