import { ExpressionParameterFunctional, type ParameterFunctional, type ParameterSpace } from '@mor/functions';
import { matmul, matrix, type Matrix, norm, syrk } from '@mor/linalg';
import type { NetworkScaling } from '@mor/surrogate';
import { tabulate } from '../../dense.js';
import { ridgeCholesky } from './ridge.js';
import { parameterEntries } from '../surrogate.js';
import type { LoadStructure } from './loads.js';
import type { Sample } from './solutions.js';
import { normalizeColumns } from './superposition.js';

/** What a network is given, and what its outputs are multiplied by. */
export interface Features {
  readonly inputs: readonly ParameterFunctional[];
  /** Takes the range of each input to [-1, 1]. */
  readonly inputScaling: NetworkScaling;
  /** For each part of a solution, a power law that follows its size, such as 1 / E. The network learns what is left. */
  readonly laws: readonly ParameterFunctional[];
  /** The load factors that mix the network's outputs within a part. */
  readonly mixers: readonly ParameterFunctional[];
}

/** One way to feed a parameter entry to a network. */
interface Axis {
  readonly input: ParameterFunctional;
  readonly offset: number;
  readonly scale: number;
  /** The text whose logarithm the input is, if it is one. */
  readonly ratio?: string;
}

/** A fitted exponent this near to a whole number is taken to be that. */
const SNAP = 0.05;
const MAX_EXPONENT = 4;
/** Over a smaller ratio of its ends, a range looks the same on every scale. */
const NARROW = 3;
/** The shifts in log(x + shift) that are tried, as shares of the range. */
const SHIFTS = [0.1, 0.01, 0.001];
/** Another scale must lower the loss to this share, since trials are noisy. */
const CLEARLY_BETTER = 0.7;

/**
 * Chooses a scale for each input, one after another, by the `loss` of a trial fit. Solutions are far smoother in the
 * logarithm of material data, which needs a shift where the range starts at zero; positions and angles are best left alone.
 */
export function chooseFeatures(
  loads: LoadStructure,
  space: ParameterSpace,
  samples: readonly Sample[],
  loss: (features: Features) => number,
): Features {
  const choices = parameterEntries(space.parameters)
    .filter(({ name }) => loads.inputs.includes(name) && space.ranges[name][0] < space.ranges[name][1])
    .map((entry) => axesFor(entry, space.ranges[entry.name]));
  let chosen = choices.map(([first]) => first);
  let least: number | undefined;
  choices.forEach((axes, k) => {
    for (const axis of axes.slice(1)) {
      least ??= loss(featuresOn(chosen, loads, samples));
      const trial = loss(featuresOn(chosen.with(k, axis), loads, samples));
      if (trial < CLEARLY_BETTER * least) [chosen, least] = [chosen.with(k, axis), trial];
    }
  });
  return featuresOn(chosen, loads, samples);
}

/** One row for each sample, and one column for each functional. */
export function valuesAt(functionals: readonly ParameterFunctional[], samples: readonly Sample[]): Matrix {
  return tabulate(samples.length, functionals.length, (i, k) => functionals[k].evaluate(samples[i].mu));
}

/** The likeliest comes first. */
function axesFor(entry: ParameterFunctional, [low, high]: readonly [number, number]): Axis[] {
  const plain = { input: entry, offset: (low + high) / 2, scale: (high - low) / 2 };
  const text = entry.toExpression();
  if (low < 0 || text === undefined) return [plain];
  const logarithmic = (shift: number): Axis => {
    const ratio = `(${text} + ${shift}) / ${Math.sqrt(low + shift) * Math.sqrt(high + shift)}`;
    const input = new ExpressionParameterFunctional(`log(${ratio})`, entry.parameters);
    return { input, offset: 0, scale: Math.log1p((high - low) / (low + shift)) / 2, ratio };
  };
  const shifted = SHIFTS.map((share) => share * high)
    .filter((shift) => shift > NARROW * low)
    .map(logarithmic);
  if (low === 0) return [plain, ...shifted];
  return high < NARROW * low ? [logarithmic(0)] : [logarithmic(0), plain, ...shifted];
}

function featuresOn(axes: readonly Axis[], { factors, linear }: LoadStructure, samples: readonly Sample[]): Features {
  const mixers = linear ? [new ExpressionParameterFunctional('1')] : factors;
  const loads = valuesAt(mixers, samples);
  normalizeColumns(loads);
  const load = (i: number): number => norm(loads.data.subarray(i * mixers.length, (i + 1) * mixers.length));
  const logarithmic = axes.filter(({ ratio }) => ratio !== undefined);
  return {
    inputs: axes.map(({ input }) => input),
    inputScaling: {
      offset: Float64Array.from(axes, ({ offset }) => offset),
      scale: Float64Array.from(axes, ({ scale }) => scale),
    },
    laws: samples[0].coordinates.map((_, q) =>
      powerLaw(logarithmic, samples, (i) => Math.sqrt(samples[i].gramian.get(q, q)) / load(i)),
    ),
    mixers,
  };
}

/** The least squares fit of log(size) by logarithmic inputs, without its constant. */
function powerLaw(axes: readonly Axis[], samples: readonly Sample[], size: (i: number) => number): ParameterFunctional {
  let law: ParameterFunctional = new ExpressionParameterFunctional('1');
  const points = samples
    .map(({ mu }, i) => ({ mu, response: Math.log(size(i)) }))
    .filter(({ response }) => Number.isFinite(response));
  if (points.length <= 2 * axes.length) return law;
  const design = tabulate(axes.length + 1, points.length, (k, i) =>
    k < axes.length ? axes[k].input.evaluate(points[i].mu) / axes[k].scale : 1,
  );
  const responses = matrix(
    points.length,
    1,
    Float64Array.from(points, ({ response }) => response - points[0].response),
  );
  const slopes = ridgeCholesky(syrk(design), 1e-9).solve(matmul(design, responses).data);
  axes.forEach(({ input, scale, ratio }, k) => {
    const fitted = slopes[k] / scale;
    const exponent = Math.abs(fitted - Math.round(fitted)) < SNAP ? Math.round(fitted) : Number(fitted.toFixed(3));
    if (exponent === 0 || Math.abs(exponent) > MAX_EXPONENT) return;
    law = law.mul(new ExpressionParameterFunctional(`(${ratio}) ** (${exponent})`, input.parameters));
  });
  return law;
}
