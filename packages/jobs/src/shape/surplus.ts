import type { Mu } from '@mor/functions';
import { norm } from '@mor/linalg';
import type { Surrogate } from '@mor/surrogate';
import { combine, type GridPoint, judgedSize, relativeErrors, SparseGrid } from '@mor/surrogate/internal';
import type { Scales } from '../accuracy/scales.js';
import { extentOf } from '../describe.js';

/** What is interpolated of one shape's model, at a few values of its parameters and a few times. */
export interface Readings {
  /** Less the zero of the temperatures. */
  readonly solutions: readonly Float64Array[];
  readonly outputs: readonly Float64Array[];
  /** The von Mises stress at the first of those values. It has kinks, so it can need more shapes than all else. */
  readonly stress: Float64Array;
}

/** What a surplus is a multiple of. */
export interface Tolerances {
  readonly solution: number;
  readonly outputs: number;
}

/** So many times of a course, the last among them. A steady model has one that is undefined. */
export function someTimes({ data: { times } }: Surrogate, count: number): (number | undefined)[] {
  if (!times) return [undefined];
  return [
    ...new Set(Array.from({ length: count }, (_, k) => times[Math.ceil(((k + 1) * (times.length - 1)) / count)])),
  ];
}

export function readingsOf(model: Surrogate, probes: readonly Mu[], zero: number): Readings {
  const at = (count: number, read: (mu: Mu, time: number | undefined) => Float64Array): Float64Array[] =>
    probes.flatMap((mu) => someTimes(model, count).map((time) => read(mu, time)));
  return {
    solutions: at(2, (mu, time) => model.solve(mu, { time }).map((value) => value - zero)),
    outputs: at(8, (mu, time) => model.outputValues(mu, { time }).slice()),
    stress: model.fieldNames.includes('von_mises') ? model.field('von_mises', probes[0]) : new Float64Array(0),
  };
}

/** By how many tolerances the interpolant of some shapes misses the nodes, the solution, the stress and the outputs of another. */
export function surplusOf<Sample extends GridPoint & { readonly model: Surrogate; readonly readings: Readings }>(
  sample: Sample,
  before: readonly Sample[],
  scales: Scales,
  tolerances: Tolerances,
): number {
  const weights = new SparseGrid(before, sample.at.length).weights(sample.at, new Float64Array(before.length));
  const missOf = (read: (of: Sample) => Float64Array): Float64Array => {
    const own = read(sample);
    return combine(before.map(read), weights, new Float64Array(own.length)).map((value, i) => Math.abs(value - own[i]));
  };
  const { readings, model } = sample;
  const extent = Math.max(...extentOf(model.data.mesh!));
  const ofNodes = missOf((of) => of.model.data.mesh!.nodes).reduce((a, b) => Math.max(a, b)) / extent;
  const ofSolutions = relativeErrors(
    readings.solutions.map((u, i) => Float64Array.of(norm(missOf((of) => of.readings.solutions[i])), norm(u))),
  );
  // A formula is not interpolated, but computed from the outputs that are.
  const ofOutputs = readings.outputs.flatMap((values, i) => {
    const misses = missOf((of) => of.readings.outputs[i]);
    return (model.data.outputs ?? []).flatMap((output, q) =>
      'formula' in output ? [] : misses[q] / judgedSize(values[q], scales[output.name]),
    );
  });
  const ofStress = norm(missOf((of) => of.readings.stress)) / (norm(readings.stress) || 1);
  return Math.max(
    Math.max(ofNodes, ...ofSolutions) / tolerances.solution,
    Math.max(ofStress, ...ofOutputs) / tolerances.outputs,
  );
}
