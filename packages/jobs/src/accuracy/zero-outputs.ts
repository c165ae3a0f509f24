import { integralsAt } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { type Matrix, norm } from '@mor/linalg';
import type { FieldName, SurrogateOutput } from '@mor/surrogate';
import { fieldOf, isExtreme, magnitudeOf } from '@mor/surrogate/internal';
import { OutputsOnBasis } from '../outputs/on-basis.js';
import { heatHalf, temperatureAt } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import { extremes } from './given-temperatures.js';
import { combinationsOf } from './quantities.js';
import { where } from './scales.js';

/**
 * An output is zero if it stays below these shares: of the magnitude of its vector or tensor at the same place, of
 * the root mean square of its field, or, if it is nothing but error, of the peak of its field.
 */
export const ZERO = { local: 0.01, field: 1e-3, noise: 0.05 };
/**
 * A reaction is zero below these shares of the sum of all nodal forces, and is then judged against a third. That sum
 * holds the couple at a clamp, which in a slender body is far above its load.
 */
const ZERO_FORCE = { always: 1e-5, noise: 1e-3, floor: 0.01 };
/** A stress is zero below the first share of that in the same body held still, and is then judged against the second. */
const ZERO_THERMAL = { share: 1e-3, floor: 0.01 };

/** A quantity at one sample, at the time when it is farthest from its offset. */
export interface Peak {
  readonly mu: Mu;
  readonly state: Float64Array;
  /** Less the offset. */
  readonly value: number;
  /** The lowest given temperature. */
  readonly level: number;
  /** See `gainOf`. */
  readonly gain: number;
}

/** The sums of nodal forces, by output. Each takes an assembly, and any model of the problem gives about the same. */
const forceSums = new WeakMap<object, Map<string, number>>();

/** Finds the outputs that are zero all over the range, as by symmetry. */
export class ZeroOutputs {
  private whole: ReturnType<typeof combinationsOf> | undefined;

  constructor(
    private readonly problem: FullProblem,
    private readonly basis: Matrix,
  ) {}

  /** What such an output is judged against, and 0 for any other. */
  floorOf(output: SurrogateOutput, peaks: readonly Peak[], isNoise: boolean): number {
    if (peaks.length === 0) return 0;
    const largest = peaks[indexOfLargest(peaks.map((peak) => peak.value))];
    const heat = 'reaction' in output && output.reaction === 'u' && heatHalf(this.problem);
    if (heat) {
      const { basis, states } = temperatureAt(this.problem, largest.mu);
      return new ZeroOutputs(heat, basis).forceSize(output.name, { ...largest, state: states[0] }, isNoise);
    }
    if ('reaction' in output) return this.forceSize(output.name, largest, isNoise);
    const field = fieldOf(output);
    return field && largest.gain > 0 ? largest.gain * this.fieldSize(output, field, largest, peaks, isNoise) : 0;
  }

  private fieldSize(
    output: SurrogateOutput,
    field: FieldName,
    largest: Peak,
    peaks: readonly Peak[],
    isNoise: boolean,
  ): number {
    const magnitude = magnitudeOf(field);
    const { mu, state, value, level, gain } = largest;
    const nodal = where(() => this.modelOf(state).field(magnitude, mu)).at(0);
    if (!nodal) return 0;
    const differences = nodal.map((entry) => entry - level);
    const [low, high] = extremes([differences]);
    const peak = Math.max(high, -low);
    const size = Math.abs(value) / gain;
    const held = magnitude === 'von_mises' ? this.heldStress(state.length, mu) : 0;
    if (size < ZERO_THERMAL.share * held) return Math.max(peak, ZERO_THERMAL.floor * held);
    const isZero =
      size <= (ZERO.field * norm(differences)) / Math.sqrt(nodal.length) ||
      (isNoise && size <= ZERO.noise * peak) ||
      (field !== magnitude && size <= ZERO.local * peak && this.isMinor(output, magnitude, peaks));
    return isZero ? peak : 0;
  }

  /** The largest stress that thermal strain would cause if nothing could move. */
  private heldStress(modes: number, mu: Mu): number {
    if (!this.problem.physics?.materials?.some(({ expansion }) => expansion)) return 0;
    const [low, high] = extremes([this.modelOf(new Float64Array(modes)).field('sxx', mu)]);
    return Math.max(high, -low);
  }

  private isMinor(output: SurrogateOutput, magnitude: FieldName, peaks: readonly Peak[]): boolean {
    const { name, group, dimension } = output as { name: string; group?: string | number; dimension?: number };
    const over = isExtreme(output) ? { max: magnitude } : { mean: magnitude };
    const same = 'at' in output ? { name, value: magnitude, at: output.at } : { name, group, dimension, ...over };
    const model = new OutputsOnBasis(this.problem, this.basis, [same]);
    return peaks.every(({ mu, state, value, gain }) => Math.abs(value) <= ZERO.local * gain * model.at(state, mu)[0]);
  }

  private forceSize(name: string, { mu, state, value, gain }: Peak, isNoise: boolean): number {
    const { weakForm } = this.problem.statement!;
    const sums = forceSums.get(weakForm) ?? new Map<string, number>();
    forceSums.set(weakForm, sums);
    if (!sums.has(name)) {
      const end = this.problem.model.times?.at(-1);
      const inCells = weakForm.bilinear.filter(({ entry }) => entry.kind === 'material');
      const forces = weakForm.assembler.action(
        integralsAt(inCells, end ? { ...mu, t: end } : mu),
        this.modelOf(state).solve(mu),
      );
      sums.set(
        name,
        forces.reduce((sum, force) => sum + Math.abs(force), 0),
      );
    }
    const size = gain * sums.get(name)!;
    return Math.abs(value) <= ZERO_FORCE[isNoise ? 'noise' : 'always'] * size ? ZERO_FORCE.floor * size : 0;
  }

  private modelOf(state: Float64Array): ReturnType<ReturnType<typeof combinationsOf>> {
    return (this.whole ??= combinationsOf(this.problem, this.basis, []))(state);
  }
}

/** The place of the value of the largest size. Of equal ones, the last. */
export function indexOfLargest(values: readonly number[]): number {
  return values.reduce((best, value, i) => (Math.abs(value) >= Math.abs(values[best]) ? i : best), 0);
}
