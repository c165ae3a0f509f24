import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { checkSamples } from '@mor/functions/internal';
import type { Matrix } from '@mor/linalg';
import type { Surrogate, SurrogateOutput } from '@mor/surrogate';
import { fieldOf, isHeatOutput, judgedSize, type Scale } from '@mor/surrogate/internal';
import { heatHalf } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import type { ErrorSamples, MeshErrors } from './estimate.js';
import { Formulas } from './formulas.js';
import { type Extremes, extremes, givenTemperatures } from './given-temperatures.js';
import { gainOf } from './plain-output.js';
import { quantitiesOn } from './quantities.js';
import { indexOfLargest, type Peak, ZERO, ZeroOutputs } from './zero-outputs.js';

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
/** Two equal principal stresses are a double root, which keeps only half of the digits. */
const DOUBLE_ROOT = 1e-6;
/** A formula is linear in the temperatures if it bends by less than this share of its change. */
const STRAIGHT = 0.05;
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
  const given = givenTemperatures(heatHalf(problem) ?? problem);
  const samples = solutions.flatMap(({ mu, states: all }) => {
    const stride = outputs.length > 0 ? 1 : Math.ceil(all.length / FEW_TIMES);
    const states = all.filter((_, k) => (all.length - 1 - k) % stride === 0);
    return where((): Sample => ({ mu, states, given: given(mu), values: quantities.over({ mu, states }) }));
  });
  const span = samples.length > 0 ? Math.min(...samples.map(({ given: [low, high] }) => high - low)) : 0;
  const zeros = new ZeroOutputs(problem, basis);
  const formulas = new Formulas(problem);
  const { names } = quantities;
  const outputOf = (q: number): SurrogateOutput | undefined => outputs.find(({ name }) => name === names[q]);
  const isTemperature = (q: number): boolean => {
    const field = outputOf(q) && fieldOf(outputOf(q)!);
    return field === 'temperature' || (field === 'u' && problem.physics?.kind === 'heat');
  };

  const judged: { scale: Scale; offsets: number[] }[] = [];
  const judge = (q: number): (typeof judged)[number] => (judged[q] ??= judgeAnew(q));
  const judgeAnew = (q: number): (typeof judged)[number] => {
    const name = names[q];
    const output = outputOf(q);
    const isFormula = output !== undefined && 'formula' in output;
    const gainAt = output ? gainOf(problem, output) : (): number => 1;
    const gains = samples.map(({ mu }) => gainAt(mu));
    const offsets = samples.map((sample, s) => {
      const [low] = sample.given;
      if (isTemperature(q)) return low * gains[s];
      if (isFormula && formulas.dependsOn(q, isTemperature))
        return formulaOffset(formulas, q, sample, (used) =>
          formulas.dependsOn(used, isTemperature) ? judge(used).offsets[s] : undefined,
        );
      if (output || low === 0 || name !== 'energy' || problem.temperature) return 0;
      return problem.energy!(new Float64Array(problem.model.order).fill(low), sample.mu);
    });
    const peaks = samples.map(({ mu, states, values, given: [low] }, s): Peak & { row: Float64Array } => {
      const differences = values.map((row) => row[q] - offsets[s]);
      const k = indexOfLargest(differences);
      return {
        mu,
        state: states[k],
        row: values[k],
        value: differences[k],
        level: isTemperature(q) ? low : 0,
        gain: gains[s],
      };
    });
    // A formula is zero if it stays far below what its operands could make of it, as a balance of forces does.
    const ofOperands = (): number => {
      const sizes = peaks.map(({ mu, row }) =>
        formulas.changeOf(q, row, (used) => judgedSize(row[used], judge(used).scale), mu),
      );
      const share = noise.includes(name) ? ZERO.noise : ZERO.field;
      const isZero = peaks.every(({ value }, s) => Math.abs(value) <= share * sizes[s]);
      return isZero ? (sizes.toSorted((a, b) => a - b).at(sizes.length >> 1) ?? 0) : 0;
    };
    const offset = offsets.at(0) ?? 0;
    const own = floorOf(peaks, problem.model.times !== undefined, isPrincipal(output) ? DOUBLE_ROOT : ROUNDING);
    // Beside a singular peak, any stress would look like zero.
    const ifZero = isFormula
      ? ofOperands()
      : !output
        ? zeros.standInFloor(name, peaks)
        : slow.includes(name)
          ? 0
          : zeros.floorOf(output, peaks, noise.includes(name));
    const ofSpan = isTemperature(q) || name === 'largest_difference' ? SPAN_SHARE * span * (gains.at(0) ?? 0) : 0;
    return { scale: { offset, floor: Math.max(own, ifZero, ofSpan, ROUNDING * Math.abs(offset)) || 1 }, offsets };
  };
  return Object.fromEntries(names.map((name, q) => [name, judge(q).scale]));
}

function isPrincipal(output: SurrogateOutput | undefined): boolean {
  return output !== undefined && /^s[123]$/.test(fieldOf(output) ?? '');
}

/** The quantities at one set of parameter values. */
interface Sample extends Solution {
  readonly given: Extremes;
  /** For each state. */
  readonly values: readonly Float64Array[];
}

/** What a formula of temperatures is if they are at their offsets. One that is not linear in them has no offset. */
function formulaOffset(
  formulas: Formulas,
  q: number,
  { mu, values }: Sample,
  offsetOf: (used: number) => number | undefined,
): number {
  const actual = values.at(-1)!;
  const towards = (share: number): number => {
    const moved = actual.slice();
    for (const used of formulas.usedBy(q)) moved[used] += share * ((offsetOf(used) ?? actual[used]) - actual[used]);
    return formulas.valueOf(q, moved, mu);
  };
  const [value, middle, offset] = [0, 0.5, 1].map(towards);
  const isStraight = Math.abs(middle - (value + offset) / 2) <= STRAIGHT * Math.abs(value - offset);
  return Number.isFinite(offset) && isStraight ? offset : 0;
}

/** A quantity that keeps away from zero is judged against itself. One that starts from or decays to zero does not. */
function floorOf(peaks: readonly Peak[], isTransient: boolean, rounding: number): number {
  const values = Float64Array.from(peaks, ({ value }) => value);
  const sizes = values.map(Math.abs).sort();
  const sizeable = sizes.filter((size) => size > rounding * sizes.at(-1)!);
  const median = sizeable.at(sizeable.length >> 1) ?? 0;
  if (isTransient || median === 0) return median;
  const [low, high] = extremes([values]);
  const crossing = Math.min(-low, high, median);
  return Math.max(crossing > 0 ? FLOOR.crossing * crossing : sizes[0], FLOOR.touching * median);
}

/** The outputs whose better value is nowhere larger than their error. */
function onlyError(problem: FullProblem, surrogate: Surrogate, { samples, errors }: ErrorSamples): string[] {
  if (surrogate.data.times || problem.physics?.kind === 'heat') return [];
  const values = samples.map((mu) => where(() => surrogate.outputValues(mu).slice()).at(0));
  const outputs = surrogate.data.outputs ?? [];
  return surrogate.outputNames.filter(
    (name, q) =>
      !isHeatOutput(outputs[q]) &&
      errors[name].every((error, s) => !values[s] || Math.abs(values[s][q] + error) <= Math.abs(error)),
  );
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
