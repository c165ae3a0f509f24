import type { Mu } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import { type CoefficientMap, Surrogate, type SurrogateOutput } from '@mor/surrogate';
import type { FullProblem } from '../problem.js';
import { outputsOf } from './reaction.js';

/** Some outputs of a problem, for any combination of the rows of a basis. A formula may be infinite or NaN. */
export class OutputsOnBasis {
  readonly names: readonly string[];
  private readonly parts: Surrogate['parts'];
  private readonly times: Float64Array | undefined;
  private readonly needsCourse: boolean;

  constructor(problem: FullProblem, basis: Matrix, outputs: readonly SurrogateOutput[] = problem.data.outputs ?? []) {
    const { times } = problem.model;
    const map = new GivenCoefficients(basis.shape[0]);
    const model = new Surrogate({
      parameters: [],
      ...problem.data,
      basis,
      map,
      times,
      outputs: outputsOf(problem, outputs),
    });
    this.names = model.outputNames;
    this.parts = model.parts;
    this.times = times;
    this.needsCourse = times !== undefined && outputs.some((output) => output.overTime || 'reaction' in output);
  }

  /** For one state. In a transient problem it is at the end, unless `mu` has a `t`. */
  at(state: ArrayLike<number>, mu: Mu): Float64Array {
    if (this.needsCourse) throw new Error('These outputs need all states of a transient solution.');
    return this.parts.outputs.at(Float64Array.from(state), this.variables(mu)).slice();
  }

  /** For each state of a solution. `others` are their times, if they come from other steps than the problem's. */
  over(states: readonly Float64Array[], mu: Mu, others?: Float64Array): Float64Array[] {
    const times = others ?? this.times;
    if (!times) return states.map((state) => this.at(state, mu));
    if (states.length !== times.length) throw new Error(`There are ${states.length} states for ${times.length} times.`);
    // Equal times do not tell: a better scheme may take the same steps.
    const hasOtherSteps = others !== undefined;
    const columns = this.parts.outputs.over({ times, states, hasOtherSteps }, this.variables(mu));
    return states.map((_, k) => Float64Array.from(columns, (column) => column[k]));
  }

  /** The node at which a maximum or a minimum lies. */
  nodeOf(output: number, state: Float64Array, mu: Mu): number {
    return this.parts.outputs.nodeOf(output, state, this.variables(mu))!;
  }

  /** The outputs that a formula names. */
  usedBy(output: number): readonly number[] {
    return this.parts.outputs.usedBy(output);
  }

  /** The value of a formula at one time, for any values of the outputs. */
  formulaAt(output: number, values: ArrayLike<number>, mu: Mu): number {
    return this.parts.outputs.formulaAt(output, values, this.variables(mu));
  }

  private variables(mu: Mu): Float64Array {
    const { evaluator } = this.parts;
    return evaluator.variables.flatten(this.times ? { t: this.times.at(-1)!, ...mu } : mu);
  }
}

/** A map that gives whatever coefficients it was last handed. */
export class GivenCoefficients implements CoefficientMap {
  readonly kind = 'given';
  readonly coefficients: Float64Array;

  constructor(readonly size: number) {
    this.coefficients = new Float64Array(size);
  }

  evaluate(_mu: Float64Array, out: Float64Array): void {
    out.set(this.coefficients);
  }

  store(): never {
    throw new Error('Given coefficients are not a model that can be saved.');
  }
}
