import { checkChoice, ComputationError, InputError } from '@mor/core';
import { findInterval } from '../numbers.js';
import { type Course, integrate, sumUp } from './course.js';
import { OVER_TIME, type SurrogateOutput } from './data.js';
import { dependencyOrder, type Formula, parseFormula } from './formula.js';
import { planOutput } from './kinds.js';
import type { OfCourse, OutputContext, Plan, Reduced } from './plan.js';

/** A mistake in the definition of one output. */
export class OutputFault extends InputError {
  constructor(
    readonly output: string,
    reason: string,
    cause?: unknown,
  ) {
    super(`Output "${output}": ${reason}`, { cause });
  }
}

/** All entries of one name. */
interface Entry {
  readonly overTime: SurrogateOutput['overTime'];
  readonly plans: Plan[];
  formula?: Formula;
  reduced?: readonly Reduced[];
}

/** The outputs of a model. They are checked at once, and reduced when they are first asked for. */
export class Outputs {
  readonly names: readonly string[];
  private readonly entries: readonly Entry[];
  /** Each output follows those that it uses. */
  private readonly order: readonly number[];
  private readonly values: Float64Array;
  private readonly template: Record<string, number>;
  /** By output, its values at all times of the latest course, where they were needed. */
  private latest: { readonly course: Course; readonly columns: Float64Array[] } | undefined;

  constructor(outputs: readonly SurrogateOutput[], context: OutputContext) {
    const firsts = new Map<string, SurrogateOutput>();
    for (const output of outputs) {
      const earlier = firsts.get(output.name);
      if (!earlier) firsts.set(output.name, output);
      else if (!('weights' in earlier && 'weights' in output && earlier.overTime === output.overTime))
        throw new InputError(`Two outputs are named "${output.name}". Rename one.`);
    }
    const names = (this.names = [...firsts.keys()]);
    // The models of the shapes have summed up their own courses.
    const overTimeOf = (output: SurrogateOutput): Entry['overTime'] =>
      context.shape && !('formula' in output) ? undefined : output.overTime;
    const byName = new Map(
      names.map((name): [string, Entry] => [name, { overTime: overTimeOf(firsts.get(name)!), plans: [] }]),
    );
    for (const output of outputs) {
      const entry = byName.get(output.name)!;
      try {
        checkOverTime(output, context);
        if ('formula' in output) entry.formula = parseFormula(output.formula, names, context.variables);
        else entry.plans.push(planOutput(output, context));
      } catch (cause) {
        throw cause instanceof InputError ? new OutputFault(output.name, cause.message, cause) : cause;
      }
    }
    this.entries = [...byName.values()];
    this.order = dependencyOrder(
      names.map((_, i) => this.usedBy(i)),
      (cycle) => {
        const path = cycle.map((i) => names[i]);
        throw new OutputFault(path[0], `its formula depends on itself: ${path.join(' → ')}. Break the cycle.`);
      },
    );
    this.values = new Float64Array(names.length);
    // Copies of it own every name already, so that even "__proto__" is assigned as data.
    this.template = Object.fromEntries(names.map((name) => [name, NaN]));
  }

  /** The outputs that a formula names. */
  usedBy(output: number): readonly number[] {
    return this.entries[output].formula?.uses ?? [];
  }

  /** The value of a formula, for any values of the outputs. */
  formulaAt(output: number, outputs: ArrayLike<number>, variables: Float64Array): number {
    return this.entries[output].formula!.evaluate(outputs, variables);
  }

  /** The node at which a maximum or a minimum lies. */
  nodeOf(output: number, coefficients: Float64Array, variables: Float64Array): number | undefined {
    const [reduced] = this.reduced(output);
    return reduced && 'value' in reduced ? reduced.node?.(coefficients, variables) : undefined;
  }

  /** The outputs at one time, which is the last of the `variables`. A formula may have no finite value. The result holds until the next call. */
  at(coefficients: Float64Array, variables: Float64Array, course?: Course): Float64Array {
    const { entries, values } = this;
    for (const i of this.order) {
      const { formula, overTime } = entries[i];
      if (overTime) values[i] = this.column(i, course!, variables)[0];
      else if (formula) values[i] = formula.evaluate(values, variables);
      else {
        let sum = 0;
        for (const reduced of this.reduced(i))
          sum += 'value' in reduced ? reduced.value(coefficients, variables) : between(reduced, course!, variables);
        values[i] = this.finite(i, sum);
      }
    }
    return values;
  }

  /** For each output, its values at all times. */
  over(course: Course, variables: Float64Array): Float64Array[] {
    for (const i of this.order) this.column(i, course, variables);
    return this.names.map((_, i) => this.column(i, course, variables));
  }

  /** Names the values of all outputs, and refuses any that is not finite. */
  named(values: Float64Array): Record<string, number> {
    const result = { ...this.template };
    for (const i of this.order) result[this.names[i]] = this.finite(i, values[i]);
    return result;
  }

  private reduced(output: number): readonly Reduced[] {
    const entry = this.entries[output];
    return (entry.reduced ??= entry.plans.map((plan) => plan()));
  }

  private finite(output: number, value: number): number {
    if (Number.isFinite(value)) return value;
    const cure = this.entries[output].formula ? ` ${FORMULA_CURE}` : '';
    throw new ComputationError(`Output "${this.names[output]}" is ${value} at these parameter values.${cure}`);
  }

  /** An output at all times. One that sums up the course has the same value at each. */
  private column(output: number, course: Course, given: Float64Array): Float64Array {
    if (this.latest?.course !== course) this.latest = { course, columns: [] };
    const { columns } = this.latest;
    if (columns[output]) return columns[output];
    const { times, states } = course;
    const { formula, overTime } = this.entries[output];
    const atTime = withTime(given);
    const values = new Float64Array(times.length);
    let integral = 0;
    if (formula) {
      const used = formula.uses.map((i) => this.column(i, course, given));
      const row = new Float64Array(this.names.length);
      for (let k = 0; k < times.length; k++) {
        formula.uses.forEach((i, j) => (row[i] = used[j][k]));
        values[k] = formula.evaluate(row, atTime(times[k]));
      }
      integral = integrate(values, times);
    }
    for (const reduced of this.reduced(output)) {
      const isOfState = 'value' in reduced;
      const own = times.map((time, k) =>
        isOfState ? reduced.value(states[k], atTime(time)) : reduced.step(course, k, atTime),
      );
      own.forEach((value, k) => (values[k] = this.finite(output, values[k] + value)));
      if (overTime) integral += isOfState ? integrate(own, times) : reduced.integral(course, atTime);
    }
    return (columns[output] = overTime ? values.fill(sumUp(overTime, values, integral, times)) : values);
  }
}

/** Gives the same parameter values with any time. Each result holds until the next call. */
function withTime(variables: Float64Array): (time: number) => Float64Array {
  const copy = variables.slice();
  return (time) => copy.fill(time, -1);
}

/** Between the times, such an output is interpolated linearly. */
function between(output: OfCourse, course: Course, variables: Float64Array): number {
  const { times } = course;
  const atTime = withTime(variables);
  if (times.length === 1) return output.step(course, 0, atTime);
  const time = variables[variables.length - 1];
  const k = findInterval(times, time);
  const share = (time - times[k]) / (times[k + 1] - times[k]);
  return (1 - share) * output.step(course, k, atTime) + share * output.step(course, k + 1, atTime);
}

/** What to do about a formula that has no finite value. */
export const FORMULA_CURE = 'Keep its formula defined there: for example, divide by max(x, 1e-9) in place of x.';

function checkOverTime({ overTime }: SurrogateOutput, { isTransient }: OutputContext): void {
  if (overTime === undefined) return;
  checkChoice('overTime', overTime, OVER_TIME);
  if (!isTransient) throw new InputError(`it is the ${overTime} over time, but the problem is steady.`);
}
