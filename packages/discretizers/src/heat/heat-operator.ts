import { ComputationError, InputError } from '@mor/core';
import { SDIRK2 } from '@mor/core/internal';
import type { Mu } from '@mor/functions';
import type { TimeProblem } from '@mor/models';
import { type InverseOptions, MatrixOperator, Operator } from '@mor/operators';
import { BELOW_ZERO } from '@mor/surrogate/internal';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { FunctionSpace } from '../fem/function-space.js';
import { describePoint } from '../fem/region.js';
import { describeMu } from '../fem/sampling.js';
import { type Balance, BalanceSolver, Imbalance } from './balance.js';
import type { HeatTerms } from './heat-terms.js';
import { steadyStart } from './steady-start.js';
import { Trend } from './trend.js';

/** What is known of the temperatures before a solve. */
export interface Temperatures {
  /** Some that the body may well have, the likeliest first. */
  readonly trials: readonly number[];
  readonly absoluteZero: ((mu: Mu) => number) | undefined;
}

/** A tangent serves time steps whose lengths are within this factor. */
const SIMILAR_STEP = 1.1;

/**
 * Maps a temperature to the power that leaves its free nodes, and keeps its Dirichlet unknowns as they are.
 * Its inverse finds the stable steady state.
 */
export class HeatOperator extends Operator {
  readonly #terms: HeatTerms;
  readonly #nodes: FunctionSpace;
  readonly #temperatures: Temperatures;

  constructor(terms: HeatTerms, nodes: FunctionSpace, temperatures: Temperatures) {
    const space = new NdVectorSpace(nodes.size);
    super({ source: space, range: space, linear: false, parameters: terms.parameters, name: 'the heat balance' });
    this.#terms = terms;
    this.#nodes = nodes;
    this.#temperatures = temperatures;
  }

  apply(U: VectorArray, mu: Mu = {}): VectorArray {
    this.source.check(U, 'The temperature');
    const balance = this.#terms.balance(mu);
    return this.#eachVector(U, (u) => admitted(balance.apply(u), mu));
  }

  override jacobian(U: VectorArray, mu: Mu = {}): Operator {
    this.checkPoint(U);
    admitted(this.#terms.balance(mu).apply(U.toArray()), mu);
    return new MatrixOperator(this.#terms.jacobian(U.toArray(), mu), { name: 'the tangent conductance' });
  }

  /** Throws a `ComputationError` that says why, if no stable state is reached. */
  override applyInverse(V: VectorArray, mu: Mu = {}, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    if (options.leastSquares) return super.applyInverse(V, mu, options);
    this.range.check(V, 'The right-hand side');
    const { initialGuess: guesses } = options;
    if (guesses) this.source.check(guesses, 'The initial guess');
    if (guesses && guesses.length !== 1 && guesses.length !== V.length)
      throw new InputError(`Got ${guesses.length} initial guesses for ${V.length} right-hand sides.`);
    return this.#eachVector(V, (rhs, k) => {
      const guess = guesses?.toArray(guesses.length === 1 ? 0 : k);
      return this.#checked(this.#steadyState(this.#terms.balance(mu), rhs, guess), 'No steady temperature', mu);
    });
  }

  /** @internal Implicit Euler steps of the stored heat, for the time steppers. */
  eulerSteps({
    rhs,
    muAt,
  }: TimeProblem): (u: VectorArray, time: number, dt: number, stage?: VectorArray) => VectorArray {
    const terms = this.#terms;
    const solver = new BalanceSolver();
    const trend = new Trend();
    let keptStep = NaN;
    return (U, time, dt, stage) => {
      const mu = muAt(time);
      const balance = terms.balance(mu, 1 / dt);
      const { fixed } = balance.constraints;
      const u = U.toArray();
      const before = admitted(terms.stored(u, mu), mu);
      const led = stage && admitted(terms.stored(stage.toArray(), mu), mu);
      const target = rhs.asRangeArray(mu).toArray().slice();
      for (let i = 0; i < u.length; i++)
        if (!fixed[i]) target[i] += (before[i] + (led ? SDIRK2.lead * (led[i] - before[i]) : 0)) / dt;
      if (!(dt < SIMILAR_STEP * keptStep && keptStep < SIMILAR_STEP * dt)) {
        solver.forget();
        keptStep = dt;
      }
      const start = stage?.toArray() ?? u;
      const guess = trend.guess(start, time);
      const fromGuess = guess && solver.correct(balance, target, guess);
      const next = fromGuess instanceof Float64Array ? fromGuess : solver.solve(balance, target, start);
      if (next instanceof Float64Array) trend.add(next, time);
      return this.source.fromArrays([this.#checked(next, 'No temperature at the end of a time step', mu)]);
    };
  }

  #steadyState(balance: Balance, rhs: Float64Array, guess: Float64Array | undefined): Float64Array | Imbalance {
    const solver = new BalanceSolver();
    const fromGuess = guess && solver.correct(balance, rhs, guess);
    if (fromGuess instanceof Float64Array) return fromGuess;
    const { start, obstacle } = steadyStart(balance, rhs, this.#temperatures.trials);
    const result = solver.solve(balance, rhs, start);
    return result instanceof Imbalance && result.isVague && obstacle ? new Imbalance(obstacle) : result;
  }

  #checked(result: Float64Array | Imbalance, what: string, mu: Mu): Float64Array {
    const fail = (reason: string): never => {
      throw new ComputationError(`${what} was found${describeMu(mu)}: ${reason}.`);
    };
    if (result instanceof Imbalance) return fail(result.reason);
    const zero = this.#temperatures.absoluteZero?.(mu) ?? -Infinity;
    const node = result.findIndex((value) => value < zero);
    const { nodes, dimension } = this.#nodes.mesh;
    return node < 0 ? result : fail(`at ${describePoint(nodes, node, dimension)}, ${BELOW_ZERO}`);
  }

  #eachVector(U: VectorArray, map: (vector: Float64Array, index: number) => Float64Array): VectorArray {
    return this.source.fromArrays(Array.from({ length: U.length }, (_, k) => map(U.toArray(k), k)));
  }
}

/** The mass of a body whose capacity depends on the temperature. There is no such matrix. */
export class NoMass extends Operator {
  constructor(space: NdVectorSpace) {
    super({ source: space, range: space, linear: true, name: 'the mass matrix' });
  }

  apply(): never {
    throw new InputError(
      'A capacity that depends on u has no mass matrix. Solve with implicit Euler or SDIRK2 steps, and reduce by a network.',
    );
  }
}

function admitted(result: Float64Array | string, mu: Mu): Float64Array {
  if (typeof result !== 'string') return result;
  throw new ComputationError(`This temperature is not admitted${describeMu(mu)}: ${result}.`);
}
