import { checkOptions, ComputationError, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { SurrogateData } from './data.js';
import { MAX_SOLUTION } from './limits.js';
import type { CoefficientMap } from './maps/map.js';
import { findInterval, inRange } from './numbers.js';
import type { Course } from './outputs/course.js';
import { entryParameters, ParameterReader, valueAt } from './parameters.js';

/** What every evaluation of a surrogate takes. */
export interface EvaluationOptions {
  /** Allows values outside the trained range, where the checked error says nothing. */
  readonly extrapolate?: boolean | undefined;
  /** For a transient model. Between its times the result is interpolated linearly. Default: the last. */
  readonly time?: number | undefined;
}

const OPTIONS = ['time', 'extrapolate', 'out'];

/** Goes from named parameter values and a time to checked coefficients, in buffers of its own. */
export class Evaluator {
  readonly reader: ParameterReader;
  /** The parameters, and then `t` in a transient model. */
  readonly variables: Parameters;
  /** The values of `variables` in the latest call. */
  readonly values: Float64Array;
  private readonly mu: Float64Array;
  private readonly map: CoefficientMap;
  private readonly times: Float64Array | undefined;
  private readonly current: Float64Array;
  /** The coefficients at all times, kept while only the time changes, and the parameter values that gave them. */
  private history: Float64Array | undefined;
  private readonly historyMu: Float64Array;
  private latestCourse: Course | undefined;

  /** `peaks` holds the largest absolute value of each mode. */
  constructor(
    { parameters, map, times }: SurrogateData,
    private readonly peaks: Float64Array,
  ) {
    this.reader = new ParameterReader(parameters);
    const own = this.reader.parameters;
    if (times && own.has('t')) throw new InputError('A transient model cannot have a parameter "t": that is the time.');
    map.check?.({ parameters: own, modes: map.size, times });
    this.variables = times ? Parameters.merge(own, new Parameters({ t: 1 })) : own;
    this.values = new Float64Array(this.variables.dimension);
    this.mu = this.values.subarray(0, own.dimension);
    this.historyMu = new Float64Array(own.dimension);
    this.current = new Float64Array(map.size);
    [this.map, this.times] = [map, times];
  }

  /**
   * Values of `variables` spread over their ranges. In the first ones no two sit at the same fraction, so they are
   * unlikely to be special. The last two are next to the ends, where a contrast of materials often just vanishes.
   */
  trialValues(): Float64Array[] {
    const fractions = [1, 2, 3, 4].map((k) => (i: number) => (k * (i + 1) * 0.6180339887) % 1);
    return [...fractions, () => 0.005, () => 0.995].map((fraction) => {
      const values = entryParameters(this.reader.list).map((parameter, i) => valueAt(parameter, fraction(i)));
      return Float64Array.from(this.times ? [...values, this.times[this.times.length - 1]] : values);
    });
  }

  /** The result holds until the next call. */
  coefficients(mu: Mu, options: EvaluationOptions | undefined): Float64Array {
    const { current } = this;
    this.read(mu, options);
    if (this.times) this.atTime(this.currentHistory(this.times.length), current);
    else this.map.evaluate(this.mu, current);
    // A bound of the solution shows an overflow without a look at every dof.
    let bound = 0;
    for (let m = 0; m < current.length; m++) bound += Math.abs(current[m]) * this.peaks[m];
    if (!(bound < MAX_SOLUTION)) {
      throw new ComputationError(`The model gives no finite result at ${JSON.stringify(mu)}.`);
    }
    return current;
  }

  /** Drops the kept course, for a map whose answer changes between calls. */
  forget(): void {
    this.history = this.latestCourse = undefined;
  }

  /** In a transient model, the coefficients at all times of the latest call. It is a new object whenever they change. */
  course(): Course | undefined {
    const { times, history, map } = this;
    if (!times) return undefined;
    const stateAt = (k: number): Float64Array => history!.subarray(k * map.size, (k + 1) * map.size);
    return (this.latestCourse ??= { times, states: Array.from(times.keys(), stateAt) });
  }

  errorBound(mu: Mu, options: EvaluationOptions | undefined): number | undefined {
    this.read(mu, options);
    if (!this.map.errorBound) return undefined;
    const bounds = new Float64Array(this.times?.length ?? 1);
    this.map.errorBound(this.mu, bounds);
    const bound = this.times ? this.atTime(bounds, new Float64Array(1))[0] : bounds[0];
    if (!(bound >= 0 && bound < Infinity)) {
      throw new ComputationError(`The model has no error bound at ${JSON.stringify(mu)}.`);
    }
    return bound;
  }

  /** Checks the arguments of a call, and puts them in `values`. */
  read(mu: Mu, options: EvaluationOptions | undefined): void {
    if (options !== undefined) checkOptions('An evaluation', options, OPTIONS);
    const { times } = this;
    this.reader.read(mu, options?.extrapolate === true, this.mu);
    if (!times) {
      if (options?.time !== undefined) throw new InputError('This model is stationary, so it takes no time.');
      return;
    }
    const last = times[times.length - 1];
    const time = options?.time ?? last;
    if (!inRange(time, times[0], last)) {
      throw new InputError(`The time ${time} is outside the computed range [${times[0]}, ${last}].`);
    }
    this.values[this.mu.length] = time;
  }

  private currentHistory(timeCount: number): Float64Array {
    if (this.history && this.mu.every((value, i) => value === this.historyMu[i])) return this.history;
    const history = this.history ?? new Float64Array(timeCount * this.map.size);
    // If the map throws, what it has half written must not pass for a result.
    this.history = this.latestCourse = undefined;
    this.map.evaluate(this.mu, history);
    this.historyMu.set(this.mu);
    return (this.history = history);
  }

  /** Interpolates between rows, one per time, at the time of the latest call. */
  private atTime(rows: Float64Array, out: Float64Array): Float64Array {
    const times = this.times!;
    const n = out.length;
    if (times.length === 1) {
      out.set(rows);
      return out;
    }
    const k = findInterval(times, this.values[this.mu.length]);
    const s = (this.values[this.mu.length] - times[k]) / (times[k + 1] - times[k]);
    for (let i = 0; i < n; i++) out[i] = (1 - s) * rows[k * n + i] + s * rows[(k + 1) * n + i];
    return out;
  }
}
