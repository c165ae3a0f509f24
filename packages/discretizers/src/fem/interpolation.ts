import { InputError } from '@mor/core';
import { type Mu, type Parameters, ParameterSpace } from '@mor/functions';
import { type FieldTerm, lazy } from './field.js';
import { interpolateGreedily } from './greedy-interpolation.js';
import { scanJumps } from './jump-scan.js';
import { checkFactors, type Datum, sampleExactly, type Sampler } from './sampling.js';

/** The most terms that one datum is interpolated with. */
const MAX_INTERPOLATION_TERMS = 256;
/** On a large mesh there are fewer, so that they hold no more numbers than this. */
const MAX_STORED_VALUES = 2 ** 26;
/** A scan for jumps looks for more states than there can be terms, so that it shows when those are too few. */
const STATES_PER_TERM = 4;
const CORNERS = 31;
const SAMPLES_AT_ONCE = 32;
/** A load that all but vanishes for some μ is then measured against this share of its largest size. */
const SMALLEST_SCALE = 1e-3;

/** A datum that could not be split exactly. */
export interface InterpolatedDatum {
  /** Its name, such as `E of material "steel"`. */
  readonly what: string;
  readonly terms: number;
  /** The largest relative error at parameter values that the interpolation did not use. It can exceed the tolerance. */
  readonly error: number;
  /** @internal Where a jump moves with the parameters, values of them for each of the datum's states that was found. */
  readonly states?: readonly Mu[] | undefined;
}

/** A sampler that interpolates over `space` what it cannot split, and adds a line to `report` when it does. */
export function interpolatingSampler(space: ParameterSpace, report: InterpolatedDatum[], tolerance = 1e-6): Sampler {
  if (!(tolerance > 0 && tolerance < 1)) {
    throw new InputError(`interpolationTolerance is relative and must lie between 0 and 1, but is ${tolerance}.`);
  }
  const interpolate = (datum: Datum, points: Float64Array): FieldTerm[] => {
    const own = subspace(space, datum.parameters);
    const length = datum.evaluate(points, space.center()).length;
    const maxTerms = Math.min(MAX_INTERPOLATION_TERMS, Math.ceil(MAX_STORED_VALUES / length));
    const states = scanJumps((mu) => datum.evaluate(points, mu), own, STATES_PER_TERM * maxTerms);
    const samples = endlessSamples(own, states);
    let largestSeen = 0;
    const { indices, basis, error } = interpolateGreedily(() => datum.evaluate(points, samples.next().value).slice(), {
      tolerance,
      maxTerms,
      hard: 1 + CORNERS + states.length,
      scale(values) {
        const [smallest, largest] = extremeSizes(values);
        largestSeen = Math.max(largestSeen, largest);
        return datum.positive ? smallest : Math.max(largest, SMALLEST_SCALE * largestSeen);
      },
    });
    report.push({ what: datum.what, terms: basis.length, error, ...(states.length > 0 && { states }) });
    if (basis.length === 0) return [{ factor: 1, values: () => new Float64Array(length) }];
    return indices.map((index, k) => ({ factor: datum.at(points, index), values: () => basis[k] }));
  };
  return (datum, points) => {
    const exact = sampleExactly(datum, points);
    const terms = lazy(() => {
      const split = exact.terms();
      if (split) checkFactors(datum, split, subspace(space, datum.parameters).corners({ limit: CORNERS }));
      return split ?? interpolate(datum, points);
    });
    return { ...exact, terms };
  };
}

/** The ranges and scales of some of the parameters. */
export function subspace(space: ParameterSpace, parameters: Parameters): ParameterSpace {
  const { names } = parameters;
  return new ParameterSpace(parameters, Object.fromEntries(names.map((name) => [name, space.ranges[name]])), {
    logarithmic: names.filter((name) => space.isLogarithmic(name)),
  });
}

function* endlessSamples(space: ParameterSpace, hard: readonly Mu[]): Generator<Mu, never> {
  yield space.center();
  yield* space.corners({ limit: CORNERS });
  yield* hard;
  for (let seed = 1; ; seed++) yield* space.sampleLatinHypercube(SAMPLES_AT_ONCE, { seed });
}

function extremeSizes(values: Float64Array): [smallest: number, largest: number] {
  let [smallest, largest] = [Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size < smallest) smallest = size;
    if (size > largest) largest = size;
  }
  return [smallest, largest];
}
