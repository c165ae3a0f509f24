import { InputError } from '@mor/core';
import type { SurrogateData, SurrogateParameter, UntrustedRegion } from './data.js';
import { entryParameters, fractionAt } from './parameters.js';

/** The warnings that hold at all parameter values: those of the run, and a missed tolerance. */
export function standingWarnings({ warnings = [], tolerance, error }: SurrogateData): string[] {
  if (tolerance === undefined || !error || error.max <= tolerance) return [...warnings];
  const missed = `the tolerance ${tolerance.toExponential()} was missed`;
  // The run's own warning also says where, and what to do.
  if (warnings.some((warning) => warning.startsWith(missed))) return [...warnings];
  return [`${missed}: the model's error reaches ${error.max.toExponential(1)}.`, ...warnings];
}

/** Tells which of a model's untrusted regions hold given parameter values. */
export class UntrustedRegions {
  private readonly entries: readonly SurrogateParameter[];
  private readonly regions: readonly { warning: string; margin: number; centres: number[][] }[];

  constructor(parameters: readonly SurrogateParameter[], regions: readonly UntrustedRegion[]) {
    this.entries = entryParameters(parameters);
    this.regions = regions.map(({ reason, points, margin }) => {
      const centres = points.map((point) => this.fractions(point));
      const { length } = this.entries;
      if (points.some((point, i) => point.length !== length || !centres[i].every(Number.isFinite))) {
        throw new InputError(`Each point of an untrusted region needs ${length} finite parameter values.`);
      }
      if (!(margin >= 0 && margin <= 1)) {
        throw new InputError(`The margin of an untrusted region is a share of the ranges, from 0 to 1, not ${margin}.`);
      }
      return { warning: `do not trust the model at these parameter values, since ${reason}`, margin, centres };
    });
  }

  /** `values` starts with the flat parameter values. */
  warningsAt(values: ArrayLike<number>): string[] {
    // What is not to be trusted at the end of a range is no better beyond it.
    const at = this.fractions(values).map((fraction) => (fraction > 0 ? Math.min(1, fraction) : 0));
    const holding = this.regions.filter(({ margin, centres }) =>
      centres.some((centre) => centre.every((fraction, k) => Math.abs(fraction - at[k]) <= margin)),
    );
    return [...new Set(holding.map(({ warning }) => warning))];
  }

  private fractions(values: ArrayLike<number>): number[] {
    return this.entries.map((parameter, k) => fractionAt(parameter, values[k]));
  }
}
