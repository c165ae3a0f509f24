import { InputError } from '@mor/core';
import { rowMajor } from '@mor/linalg';
import type { SurrogateData, SurrogateParameter } from '../data.js';
import { checkIncreasing } from '../numbers.js';
import { entryParameters, fractionAt } from '../parameters.js';
import { judgedSize } from '../scale.js';
import { ERROR_SOURCES, type ErrorTable, type OutputError, type SurrogateAccuracy } from './data.js';

/** The error of a reduction swings between its samples, so it is the largest among this share of them, or this count. */
const NEAREST = { share: 1 / 3, count: 12 };
/** So far beyond a range, as a share of it, is rounding. */
const SLACK = 1e-9;

/** Nothing was estimated. */
export const UNKNOWN_ERROR: OutputError = { reduction: null, mesh: null, time: null, total: null, singular: false };

/** Interpolates the stored errors of a model's outputs. */
export class OutputErrors {
  private readonly entries: readonly SurrogateParameter[];
  private readonly tables: (Samples | 'none' | undefined)[];

  constructor(
    private readonly accuracy: SurrogateAccuracy,
    { parameters, times }: SurrogateData,
    outputCount: number,
  ) {
    const { outputs } = accuracy;
    if (outputs.length !== outputCount)
      throw new InputError(`The accuracy describes ${outputs.length} outputs, but the model has ${outputCount}.`);
    if (!outputs.every(({ offset, floor }) => Number.isFinite(offset) && floor > 0 && floor < Infinity))
      throw new InputError('Each output of the accuracy needs a finite offset, and a floor above 0.');
    this.entries = entryParameters(parameters);
    this.tables = ERROR_SOURCES.map((source) => {
      const table = accuracy[source];
      return typeof table === 'object' ? new Samples(table, this.entries, times !== undefined, outputCount) : table;
    });
  }

  /** `variables` holds the flat parameter values and then the time. Outside the ranges nothing is known. */
  at(variables: Float64Array, values: readonly number[]): OutputError[] {
    const at = this.entries.map((parameter, k) => fractionAt(parameter, variables[k]));
    const isInside = at.every((fraction) => fraction >= -SLACK && fraction <= 1 + SLACK);
    const time = variables[at.length];
    const shares = this.tables.map((table, source) => {
      if (!isInside) return undefined;
      if (typeof table !== 'object') return table;
      return ERROR_SOURCES[source] === 'reduction' ? table.largestNear(at, time) : table.interpolate(at, time);
    });
    const isMeasured = shares.some((share) => typeof share === 'object') || !shares.includes(undefined);
    return this.accuracy.outputs.map((output, q) => {
      const size = judgedSize(values[q], output);
      const [reduction, mesh, steps] = shares.map((share) => (share === 'none' ? 0 : share ? share[q] * size : null));
      const total = isMeasured ? (reduction ?? 0) + (mesh ?? 0) + (steps ?? 0) : null;
      return { reduction, mesh, time: steps, total, singular: output.singular };
    });
  }
}

/** One table, with its points as fractions of the ranges. */
class Samples {
  private readonly count: number;
  private readonly fractions: Float64Array;
  private readonly shares: Float64Array;
  private readonly times: Float64Array;

  constructor(
    { points, times, shares }: ErrorTable,
    entries: readonly SurrogateParameter[],
    isTransient: boolean,
    private readonly width: number,
  ) {
    this.count = points.shape[0];
    this.times = times ?? Float64Array.of(0);
    this.shares = rowMajor(shares);
    this.fractions = rowMajor(points).map((value, i) => fractionAt(entries[i % entries.length], value));
    const fits = points.shape[1] === entries.length && shares.shape[0] === this.count * this.times.length;
    if (!fits || shares.shape[0] === 0 || shares.shape[1] !== width || isTransient !== (times !== undefined))
      throw new InputError('A table of errors does not fit the parameters, times and outputs of the model.');
    if (!this.fractions.every(Number.isFinite) || !this.shares.every((share) => share >= 0 && share < Infinity))
      throw new InputError('A table of errors needs finite points, and errors that are finite and not negative.');
    checkIncreasing(this.times, 'The times of a table of errors');
  }

  /** Inverse distance weighting (Shepard, 1968) of the squares, which leans to the larger errors. */
  interpolate(at: readonly number[], time: number): Float64Array {
    const distances = this.squaredDistances(at);
    const nearest = distances.reduce((a, b) => Math.min(a, b));
    // The power must pass the dimension, or the many far samples outweigh the near ones.
    const power = Math.max(2, at.length);
    const weights = distances.map((distance) => (distance === nearest ? 1 : (nearest / distance) ** power));
    const total = weights.reduce((a, b) => a + b);
    const squares = new Float64Array(this.width);
    this.visit(time, (sample, q, share) => (squares[q] += (weights[sample] * share ** 2) / total));
    return squares.map(Math.sqrt);
  }

  largestNear(at: readonly number[], time: number): Float64Array {
    const distances = this.squaredDistances(at);
    const count = Math.min(this.count, Math.max(NEAREST.count, Math.ceil(NEAREST.share * this.count)));
    const reach = distances.toSorted()[count - 1];
    const largest = new Float64Array(this.width);
    this.visit(time, (sample, q, share) => {
      if (distances[sample] <= reach) largest[q] = Math.max(largest[q], share);
    });
    return largest;
  }

  private squaredDistances(at: readonly number[]): Float64Array {
    const distances = new Float64Array(this.count);
    for (let sample = 0, i = 0; sample < this.count; sample++)
      for (let k = 0; k < at.length; k++, i++) distances[sample] += (this.fractions[i] - at[k]) ** 2;
    return distances;
  }

  /** Gives the share of each sample and output at a time. */
  private visit(time: number, use: (sample: number, output: number, share: number) => void): void {
    const { times, shares, width } = this;
    const found = times.findIndex((kept) => kept >= time);
    const after = found < 0 ? times.length - 1 : found;
    const before = Math.max(0, after - 1);
    const along = after === before ? 0 : Math.min(1, (time - times[before]) / (times[after] - times[before]));
    for (let sample = 0; sample < this.count; sample++) {
      const [early, late] = [(sample * times.length + before) * width, (sample * times.length + after) * width];
      for (let q = 0; q < width; q++) use(sample, q, (1 - along) * shares[early + q] + along * shares[late + q]);
    }
  }
}
