import type { Mu } from '@mor/functions';
import { matrix } from '@mor/linalg';
import type { OutputError, Surrogate, SurrogateAccuracy } from '@mor/surrogate';
import { ERROR_SOURCES, type ErrorSource, type ErrorTable, judgedSize, OutputErrors } from '@mor/surrogate/internal';
import type { FullProblem } from '../problem.js';
import type { Errors, ErrorSamples } from './estimate.js';
import { quantitiesOn } from './quantities.js';
import { type Scales, scalesOf, solutionOf, where } from './scales.js';

/** The most rows of one stored table, and the fewest times that it keeps for that. */
const MAX_ROWS = 4096;
const MIN_TIMES = 9;

/** Where one source spoils a quantity most. */
export interface WorstError {
  /** Of the quantity's judged size. */
  readonly share: number;
  readonly error: number;
  readonly value: number;
  readonly mu: Mu;
  readonly time: number | undefined;
}

/** The errors that a job states for one quantity. */
export interface StatedError {
  /** At the default parameters and the last time. */
  readonly value: number;
  readonly error: OutputError;
  /** Over the whole range, for each source that was measured. */
  readonly worst: Partial<Record<ErrorSource, WorstError>>;
}

/** All that a job states of its errors. */
export interface Stated {
  /** For the saved model, if it has outputs. */
  readonly accuracy: SurrogateAccuracy | undefined;
  readonly quantities: ReadonlyMap<string, StatedError>;
}

/** A table of all quantities at all times. */
interface Shares {
  readonly samples: readonly Mu[];
  /** By sample, time and quantity. */
  readonly shares: Float64Array[][];
  readonly worst: WorstError[];
}

/** Turns measured errors into shares of each quantity's size, which the saved model can interpolate. */
export function stateErrors(problem: FullProblem, surrogate: Surrogate, errors: Errors, isFullSolve: boolean): Stated {
  const { outputNames, data } = surrogate;
  const quantities = quantitiesOn(problem, data.basis);
  const isJudged =
    quantities.names.length > 0 && (outputNames.length > 0 || (errors.mesh ?? errors.time) !== undefined);
  if (!isJudged) return { accuracy: undefined, quantities: new Map() };

  const { names } = quantities;
  const valuesAt = (mu: Mu): Float64Array[] => quantities.over(solutionOf(surrogate, mu));
  const isZero = (name: string): boolean =>
    where(() => valuesAt(surrogate.defaults()))
      .flat()
      .every((row) => row[names.indexOf(name)] === 0);
  const scales = sizedBySteps(problem.scales ?? scalesOf(problem, surrogate, errors.mesh), errors.time, isZero);
  const measured = ERROR_SOURCES.map(
    (source) => errors[source] && sharesOf(errors[source], names, valuesAt, scales, data.times),
  );
  const isNone = { reduction: isFullSolve, mesh: false, time: data.times === undefined };
  const [reduction, mesh, time] = ERROR_SOURCES.map((source, k) =>
    measured[k] ? tableOf(measured[k], problem, data.times) : isNone[source] ? ('none' as const) : undefined,
  );
  const outputs = names.map((name) => ({ ...scales[name], singular: errors.mesh?.singular.includes(name) ?? false }));
  const accuracy = { reduction, mesh, time, outputs };

  const defaults = surrogate.defaults();
  const values = [...(where(() => valuesAt(defaults).at(-1)!).at(0) ?? names.map(() => NaN))];
  const variables = Float64Array.of(...problem.space.parameters.flatten(defaults), data.times?.at(-1) ?? 0);
  const atDefaults = new OutputErrors(accuracy, data, names.length).at(variables, values);
  const stated = names.map((name, q): [string, StatedError] => {
    const worst = Object.fromEntries(
      ERROR_SOURCES.flatMap((source, k) => (measured[k] ? [[source, measured[k].worst[q]]] : [])),
    );
    return [name, { value: values[q], error: atDefaults[q], worst }];
  });
  return { accuracy: outputNames.length > 0 ? accuracy : undefined, quantities: new Map(stated) };
}

/** Steps that miss the only load leave a quantity at 0, with a floor of 1 for want of a size. Its error gives it one. */
function sizedBySteps(scales: Scales, time: ErrorSamples | undefined, isZero: (name: string) => boolean): Scales {
  const sized = Object.entries(scales).map(([name, { offset, floor }]) => {
    const missed = floor === 1 && offset === 0 && isZero(name) ? time?.errors[name] : undefined;
    return [
      name,
      { offset, floor: missed?.reduce((most, error) => Math.max(most, Math.abs(error)), 0) || floor },
    ] as const;
  });
  return Object.fromEntries(sized);
}

/** Samples at which the model or the error has no value are left out. */
function sharesOf(
  { samples, errors }: ErrorSamples,
  names: readonly string[],
  valuesAt: (mu: Mu) => Float64Array[],
  scales: Scales,
  times: Float64Array | undefined,
): Shares | undefined {
  if (!names.every((name) => errors[name])) return undefined;
  const worst: WorstError[] = [];
  const rows = samples.flatMap((mu, s) =>
    where(() => valuesAt(mu)).flatMap((course) => {
      const errorAt = (k: number, q: number): number => Math.abs(errors[names[q]][s * course.length + k]);
      const shares = course.map((values, k) =>
        values.map((value, q) => errorAt(k, q) / judgedSize(value, scales[names[q]])),
      );
      if (!shares.every((row) => row.every(Number.isFinite))) return [];
      shares.forEach((row, k) =>
        row.forEach((share, q) => {
          if (!(share <= worst[q]?.share))
            worst[q] = { share, error: errorAt(k, q), value: course[k][q], mu, time: times?.[k] };
        }),
      );
      return { mu, shares };
    }),
  );
  return rows.length > 0
    ? { samples: rows.map(({ mu }) => mu), shares: rows.map(({ shares }) => shares), worst }
    : undefined;
}

/** A long course keeps fewer times. Each then holds the largest share around it, and the last two keep theirs apart. */
function tableOf({ samples, shares }: Shares, { space }: FullProblem, times: Float64Array | undefined): ErrorTable {
  const last = shares[0].length - 1;
  const stride = Math.max(1, Math.ceil(last / Math.max(MIN_TIMES, MAX_ROWS / samples.length)));
  const kept = [...shares[0].keys()].filter((k) => k % stride === 0 || k >= last - 1);
  const rows = shares.flatMap((course) =>
    kept.map((k) => {
      const around = k === last ? [course[k]] : course.slice(Math.max(0, k - stride + 1), k + stride);
      return [...around.reduce((most, row) => most.map((share, q) => Math.max(share, row[q])))];
    }),
  );
  const points = Float64Array.from(samples.flatMap((mu) => [...space.parameters.flatten(mu)]));
  return {
    points: matrix(samples.length, space.parameters.dimension, points),
    times: times && Float64Array.from(kept, (k) => times[k]),
    shares: matrix(rows.length, rows[0].length, Float64Array.from(rows.flat())),
  };
}
