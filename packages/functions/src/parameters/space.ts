import { checkOptions, InputError, Random } from '@mor/core';
import { Parameters, type ParametersLike } from './parameters.js';
import { checkNames, type Mu } from './values.js';

type Range = readonly [number, number];

/** `[low, high]` for all parameters, or for each by name. */
export type Ranges = readonly number[] | Readonly<Record<string, readonly number[]>>;

/** Options of a `ParameterSpace`. */
export interface SpaceOptions {
  /** The parameters that are sampled evenly in their logarithm. */
  readonly logarithmic?: readonly string[] | undefined;
}

interface SeedOption {
  readonly seed?: number | undefined;
}

interface RandomOptions extends SeedOption {
  /** A stream to draw from, in place of a seed, so that each call gives new points. */
  readonly random?: Random | undefined;
}

/** Values along every axis, or along the axes of each parameter by name. */
type Counts = number | Readonly<Record<string, number>>;

interface Axis {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  readonly logarithmic: boolean;
}

/** The most samples that one call makes. */
const MAX_SAMPLES = 2_000_000;

/** A box of parameter values. Every entry of a vector parameter has that parameter's range. */
export class ParameterSpace {
  readonly parameters: Parameters;
  readonly ranges: Readonly<Record<string, Range>>;
  private readonly logarithmic: readonly string[];
  private readonly axes: readonly Axis[];

  constructor(parameters: ParametersLike, ranges: Ranges, options: SpaceOptions = {}) {
    if (typeof ranges !== 'object') throw new InputError('Ranges are [low, high], or one such pair for each name.');
    checkOptions('ParameterSpace', options, ['logarithmic']);
    const { logarithmic = [] } = options;
    this.parameters = parameters instanceof Parameters ? parameters : new Parameters(parameters);
    const { names, sizes } = this.parameters;
    checkNames([...(isList(ranges) ? [] : Object.keys(ranges)), ...logarithmic], names);
    this.logarithmic = [...logarithmic];
    this.ranges = Object.fromEntries(
      names.map((name) => [name, toRange(name, isList(ranges) ? ranges : ranges[name])]),
    );
    this.axes = names.flatMap((name) => {
      const [low, high] = this.ranges[name];
      const axis = { name, low, high, logarithmic: this.isLogarithmic(name) };
      if (axis.logarithmic && low <= 0) {
        throw new InputError(`A logarithmic scale needs a positive range, but "${name}" has [${low}, ${high}].`);
      }
      return new Array<Axis>(sizes[name]).fill(axis);
    });
  }

  isLogarithmic(name: string): boolean {
    return this.logarithmic.includes(name);
  }

  /** A grid that includes the ends, with the last axis running fastest. A count of 1 gives the low end. */
  sampleUniformly(counts: Counts): Mu[] {
    if (typeof counts === 'object') checkNames(Object.keys(counts), this.parameters.names);
    const sizes = this.axes.map(({ name, low, high }) => {
      const count = typeof counts === 'object' ? counts[name] : counts;
      checkCount(count, 1, `samples of "${name}"`);
      return low === high ? 1 : count;
    });
    const total = sizes.reduce((product, size) => product * size, 1);
    if (total > MAX_SAMPLES) {
      throw new InputError(
        `A grid in ${sizes.length} dimensions would have ${total} samples; the limit is ${MAX_SAMPLES}. Use fewer along each axis, or sampleLatinHypercube.`,
      );
    }
    return Array.from({ length: total }, (_, sample) => {
      let stride = total;
      return this.at((k) => (Math.floor(sample / (stride /= sizes[k])) % sizes[k]) / Math.max(1, sizes[k] - 1));
    });
  }

  /** A grid that is even in the logarithm of every parameter. */
  sampleLogarithmically(counts: Counts): Mu[] {
    const { parameters, ranges } = this;
    return new ParameterSpace(parameters, ranges, { logarithmic: parameters.names }).sampleUniformly(counts);
  }

  /** The same seed gives the same points in every call, and so does none. */
  sampleRandomly(count: number, options: RandomOptions = {}): Mu[] {
    checkCount(count, 0, 'samples');
    const random = streamOf('sampleRandomly', options);
    return Array.from({ length: count }, () => this.at(() => random.uniform()));
  }

  /** Random samples, one in each of `count` equal slices of every axis. */
  sampleLatinHypercube(count: number, options: RandomOptions = {}): Mu[] {
    checkCount(count, 0, 'samples');
    const random = streamOf('sampleLatinHypercube', options);
    const slices = this.axes.map(() => random.permutation(count));
    return Array.from({ length: count }, (_, i) => this.at((k) => (slices[k][i] + random.uniform()) / count));
  }

  /** All corners or, when there are more than `limit`, the lowest, the highest and distinct random ones. */
  corners(options: SeedOption & { readonly limit?: number | undefined } = {}): Mu[] {
    checkOptions('corners', options, ['seed', 'limit']);
    const { limit, seed } = options;
    const free = this.axes.map(({ low, high }) => low < high);
    if (limit === undefined || 2 ** free.filter(Boolean).length <= limit) return this.sampleUniformly(2);
    checkCount(limit, 0, 'corners');
    const random = new Random(seed);
    const chosen = new Set<string>();
    while (chosen.size < limit) {
      chosen.add(free.map((moves) => (!moves ? 0 : chosen.size < 2 ? chosen.size : random.integer(2))).join(''));
    }
    return [...chosen].map((bits) => this.at((k) => Number(bits[k])));
  }

  /** The middle of every range, on its own scale. */
  center(): Mu {
    return this.at(() => 0.5);
  }

  contains(mu: Mu): boolean {
    return this.parameters.flatten(mu).every((value, k) => value >= this.axes[k].low && value <= this.axes[k].high);
  }

  /** Maps a point of the unit cube into the box, with the ends exact. */
  private at(fraction: (axis: number) => number): Mu {
    const values = this.axes.map(({ low, high, logarithmic }, k) => {
      const s = fraction(k);
      if (s === 0 || s === 1) return s === 0 ? low : high;
      const value = logarithmic ? low ** (1 - s) * high ** s : (1 - s) * low + s * high;
      return Math.min(high, Math.max(low, value));
    });
    return this.parameters.unflatten(values);
  }
}

function streamOf(owner: string, options: RandomOptions): Random {
  checkOptions(owner, options, ['seed', 'random']);
  const { seed, random } = options;
  if (random === undefined) return new Random(seed);
  if (random instanceof Random && seed === undefined) return random;
  throw new InputError(`${owner} takes either a seed or, as random, a stream such as new Random(1) of @mor/core.`);
}

function isList(ranges: Ranges): ranges is readonly number[] {
  return Array.isArray(ranges);
}

function toRange(name: string, range: readonly number[] | undefined): Range {
  if (range === undefined) throw new InputError(`Parameter "${name}" has no range. Give it one as [low, high].`);
  if (range.length !== 2 || !range.every(Number.isFinite) || range[0] > range[1]) {
    throw new InputError(
      `The range of "${name}" must be two finite numbers, the lower one first, not [${String(range)}].`,
    );
  }
  return [range[0], range[1]];
}

function checkCount(count: number, least: number, what: string): void {
  if (Number.isInteger(count) && count >= least && count <= MAX_SAMPLES) return;
  throw new InputError(`The number of ${what} must be a whole number from ${least} to ${MAX_SAMPLES}, not ${count}.`);
}
