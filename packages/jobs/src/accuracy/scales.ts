import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { checkSamples } from '@mor/functions/internal';
import { type Matrix, norm } from '@mor/linalg';
import type { Surrogate, SurrogateOutput } from '@mor/surrogate';
import { isFlux, magnitudeOf, type Scale } from '@mor/surrogate/internal';
import type { FullProblem } from '../problem.js';
import type { ErrorSamples, MeshErrors } from './estimate.js';
import { extremes, givenTemperatures } from './given-temperatures.js';
import { combinationsOf, quantitiesOn } from './quantities.js';

/** By quantity. An error is judged against `judgedSize(value, scale)`. */
export type Scales = Readonly<Record<string, Scale>>;

/** A solution in some basis: its coefficients at each time, or once if it is steady. */
export interface Solution {
  readonly mu: Mu;
  readonly states: readonly Float64Array[];
}

/** The floor of a quantity that passes through zero, and of one that only comes near it, as shares of its median. */
const FLOOR = { crossing: 0.25, touching: 0.005 };
/** A temperature near the lowest given one is judged against this share of the span of the given ones. */
const SPAN_SHARE = 0.1;
/** Differences below this share of a value are rounding. */
const ROUNDING = 1e-9;
/**
 * An output is zero if it stays below these shares: of the magnitude of its vector or tensor at the same place, of
 * the root mean square of its field, or, if it is nothing but error, of the peak of its field.
 */
const ZERO = { local: 0.01, field: 1e-3, noise: 0.05 };
/** Quantities that take work of the size of the mesh are looked at for about so many times. */
const FEW_TIMES = 8;

/** The scales of a model's quantities. The errors of the mesh, if known, expose outputs that are zero but for them. */
export function scalesOf(problem: FullProblem, surrogate: Surrogate, meshErrors?: MeshErrors): Scales {
  const spread = problem.space.parameters.dimension > 0 ? checkSamples(problem.space) : [];
  const solutions = [surrogate.defaults(), ...spread].flatMap((mu) => where(() => solutionOf(surrogate, mu)));
  const noise = meshErrors && onlyError(problem, surrogate, meshErrors);
  return scalesFrom(problem, surrogate.data.basis, solutions, noise, meshErrors?.slow);
}

/** A model's solution in its own basis. */
export function solutionOf(surrogate: Surrogate, mu: Mu): Solution {
  const times = [...(surrogate.data.times ?? [undefined])];
  return { mu, states: times.map((time) => surrogate.coefficients(mu, { time })) };
}

/** The scales that solutions all over the range give. The first one fixes the offsets. */
export function scalesFrom(
  problem: FullProblem,
  basis: Matrix,
  solutions: readonly Solution[],
  noise: readonly string[] = [],
  slow: readonly string[] = [],
): Scales {
  const { outputs = [] } = problem.data;
  const quantities = quantitiesOn(problem, basis);
  if (quantities.names.length === 0) return {};
  const given = givenTemperatures(problem);
  const samples = solutions.flatMap(({ mu, states: all }) => {
    const stride = outputs.length > 0 ? 1 : Math.ceil(all.length / FEW_TIMES);
    const states = all.filter((_, k) => (all.length - 1 - k) % stride === 0);
    return where(() => ({ mu, states, given: given(mu), values: states.map((state) => quantities.of(state, mu)) }));
  });
  const span = samples.length > 0 ? Math.min(...samples.map(({ given: [low, high] }) => high - low)) : 0;
  const zeros = new ZeroOutputs(problem, basis);

  const scaleOf = (name: string, q: number): Scale => {
    const output = outputs.find((each) => each.name === name);
    const isHeatFlux = output && !('weights' in output) && isFlux('mean' in output ? output.mean : output.value);
    const offsets = samples.map(({ mu, given: [low] }) => {
      if (isHeatFlux) return 0;
      if (output || low === 0) return low;
      return name === 'energy' ? problem.energy!(new Float64Array(problem.model.order).fill(low), mu) : 0;
    });
    const peaks = samples.map(({ mu, states, values, given: [low] }, s): Peak => {
      const differences = values.map((row) => row[q] - offsets[s]);
      const k = indexOfLargest(differences);
      return { mu, state: states[k], value: differences[k], level: isHeatFlux ? 0 : low };
    });
    const offset = offsets.at(0) ?? 0;
    const own = floorOf(peaks, problem.model.times !== undefined);
    // Beside a singular peak, any stress would look like zero.
    const field = output && !slow.includes(name) ? zeros.fieldSize(output, peaks, noise.includes(name)) : 0;
    const floor = Math.max(
      own,
      field,
      name === 'energy' || isHeatFlux ? 0 : SPAN_SHARE * span,
      ROUNDING * Math.abs(offset),
    );
    return { offset, floor: floor || 1 };
  };
  return Object.fromEntries(quantities.names.map((name, q) => [name, scaleOf(name, q)]));
}

/** A quantity at one sample, at the time when it is farthest from its offset. */
interface Peak {
  readonly mu: Mu;
  readonly state: Float64Array;
  /** Less the offset. */
  readonly value: number;
  /** The lowest given temperature. */
  readonly level: number;
}

/** A quantity that keeps away from zero is judged against itself. One that starts from or decays to zero does not. */
function floorOf(peaks: readonly Peak[], isTransient: boolean): number {
  const values = Float64Array.from(peaks, ({ value }) => value);
  const sizes = values.map(Math.abs).sort();
  const sizeable = sizes.filter((size) => size > ROUNDING * sizes.at(-1)!);
  const median = sizeable.at(sizeable.length >> 1) ?? 0;
  if (isTransient || median === 0) return median;
  const [low, high] = extremes([values]);
  const crossing = Math.min(-low, high, median);
  return Math.max(crossing > 0 ? FLOOR.crossing * crossing : sizes[0], FLOOR.touching * median);
}

/** Finds the outputs that are zero all over the range, as by symmetry. */
class ZeroOutputs {
  private whole: ReturnType<typeof combinationsOf> | undefined;

  constructor(
    private readonly problem: FullProblem,
    private readonly basis: Matrix,
  ) {}

  /** The peak of the field of such an output, and 0 for any other. */
  fieldSize(output: SurrogateOutput, peaks: readonly Peak[], isNoise: boolean): number {
    if ('weights' in output || peaks.length === 0) return 0;
    const key = 'mean' in output ? 'mean' : 'value';
    const field = 'mean' in output ? output.mean : output.value;
    const magnitude = magnitudeOf(field);
    const { mu, state, value, level } = peaks[indexOfLargest(peaks.map((peak) => peak.value))];
    this.whole ??= combinationsOf(this.problem, this.basis, []);
    const nodal = where(() => this.whole!(state).field(magnitude, mu)).at(0);
    if (!nodal) return 0;
    const differences = nodal.map((entry) => entry - level);
    const [low, high] = extremes([differences]);
    const peak = Math.max(high, -low);
    const size = Math.abs(value);
    const isZero =
      size <= (ZERO.field * norm(differences)) / Math.sqrt(nodal.length) ||
      (isNoise && size <= ZERO.noise * peak) ||
      (field !== magnitude && size <= ZERO.local * peak && this.isMinor({ ...output, [key]: magnitude }, peaks));
    return isZero ? peak : 0;
  }

  private isMinor(magnitude: SurrogateOutput, peaks: readonly Peak[]): boolean {
    const model = combinationsOf(this.problem, this.basis, [magnitude]);
    return peaks.every(
      ({ mu, state, value }) => Math.abs(value) <= ZERO.local * model(state).outputs(mu)[magnitude.name],
    );
  }
}

/** The outputs whose better value is nowhere larger than their error. */
function onlyError(problem: FullProblem, surrogate: Surrogate, { samples, errors }: ErrorSamples): string[] {
  if (surrogate.data.times || problem.physics?.kind === 'heat') return [];
  const values = samples.map((mu) => where(() => surrogate.outputs(mu)).at(0));
  return surrogate.outputNames.filter((name) =>
    errors[name].every((error, s) => !values[s] || Math.abs(values[s][name] + error) <= Math.abs(error)),
  );
}

function indexOfLargest(values: readonly number[]): number {
  return values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
}

/** The result, or none where a model has none, as in a buckled state. */
export function where<T>(compute: () => T): T[] {
  try {
    return [compute()];
  } catch (error) {
    if (error instanceof ComputationError) return [];
    throw error;
  }
}
