import { integralsAt } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { matrix, type Matrix, norm } from '@mor/linalg';
import type { FieldName, SurrogateOutput } from '@mor/surrogate';
import { fieldOf, isExtreme, isFlux, isHeatOutput, isStress, magnitudeOf } from '@mor/surrogate/internal';
import { largestSize } from '../checks/probes.js';
import { extentOf } from '../describe.js';
import { OutputsOnBasis } from '../outputs/on-basis.js';
import { heatHalf, temperatureAt } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import { extremes } from './given-temperatures.js';
import { combinationsOf } from './quantities.js';
import { where } from './scales.js';
import { isUnstrained, roughnessOf } from './unstrained.js';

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
const ZERO_THERMAL = { share: 1e-3, floor: 0.01, rounding: 1e-7 };
/** A value is rounding only below this share of its floor. One over time may be real in a body that has come to rest. */
const ONLY_ROUNDING = 1e-5;
/** A heated body that is held on all sides does not move. It is judged against this share of its extent. */
const LEAST_STRAIN = 1e-10;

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
    const ofRounding = this.roundingFloor(output, largest);
    if (Math.abs(largest.value) < ONLY_ROUNDING * ofRounding) return ofRounding;
    const heat = 'reaction' in output && output.reaction === 'u' && heatHalf(this.problem);
    if (heat) {
      const { basis, states } = temperatureAt(this.problem, largest.mu);
      return new ZeroOutputs(heat, basis).forceSize(output.name, { ...largest, state: states[0] }, isNoise);
    }
    if ('reaction' in output) return this.forceSize(output.name, largest, isNoise);
    const field = fieldOf(output);
    return field && largest.gain > 0 ? largest.gain * this.fieldSize(output, field, largest, peaks, isNoise) : 0;
  }

  /** What an output is judged against if its whole field is rounding in a state, and else 0. */
  private roundingFloor(output: SurrogateOutput, at: Pick<Peak, 'mu' | 'state' | 'gain'>): number {
    const { problem } = this;
    const { mu, state, gain } = at;
    const heat = isHeatOutput(output) && heatHalf(problem);
    if (heat) {
      const { basis, states } = temperatureAt(problem, mu);
      return new ZeroOutputs(heat, basis).roundingFloor(output, { ...at, state: states[0] });
    }
    const field = fieldOf(output);
    if (field && !isStress(field)) return gain * leastDisplacement(problem);
    if (!field && !('reaction' in output)) return 0;
    const u = this.modelOf(state).solve(mu);
    if (!isUnstrained(problem, u)) return 0;
    const rough = roughnessOf(u);
    if (!field) return gain * this.forceSum(rough, mu);
    const modelOf = combinationsOf(problem, matrix(1, u.length, rough), []);
    const [atRest, moved] = [0, 1].map((share) => modelOf([share]).field(isFlux(field) ? 'qx' : 'sxx', mu));
    return gain * largestSize(moved.map((value, node) => value - atRest[node]));
  }

  /** The same for the largest displacement or difference, or the energy, by which a job with no outputs is judged. */
  standInFloor(name: string, peaks: readonly Peak[]): number {
    if (peaks.length === 0) return 0;
    const { problem } = this;
    const { mu, state } = peaks[indexOfLargest(peaks.map((peak) => peak.value))];
    if (name === 'largest_displacement') return leastDisplacement(problem);
    const u = this.modelOf(state).solve(mu);
    if (!isUnstrained(problem, u)) return 0;
    const rough = roughnessOf(u);
    if (name !== 'energy') return largestSize(rough);
    // The second difference leaves out the work of the loads.
    const [back, rest, forth] = [-1, 0, 1].map((sign) =>
      problem.energy!(
        u.map((value, i) => value + sign * rough[i]),
        mu,
      ),
    );
    return Math.abs(back - 2 * rest + forth);
  }

  /** Whether a stress or flux of this size is only rounding in a state, as it is in a body that expands freely too. */
  isRounding(output: SurrogateOutput, at: Pick<Peak, 'mu' | 'state' | 'value' | 'gain'>): boolean {
    const held = isHeatOutput(output) ? 0 : at.gain * this.heldStress(at.state.length, at.mu);
    return Math.abs(at.value) <= Math.max(ZERO_THERMAL.rounding * held, ONLY_ROUNDING * this.roundingFloor(output, at));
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
    if (!sums.has(name)) sums.set(name, this.forceSum(this.modelOf(state).solve(mu), mu));
    const size = gain * sums.get(name)!;
    return Math.abs(value) <= ZERO_FORCE[isNoise ? 'noise' : 'always'] * size ? ZERO_FORCE.floor * size : 0;
  }

  private forceSum(u: Float64Array, mu: Mu): number {
    const { bilinear, assembler } = this.problem.statement!.weakForm;
    const end = this.problem.model.times?.at(-1);
    const inCells = bilinear.filter(({ entry }) => entry.kind === 'material');
    const forces = assembler.action(integralsAt(inCells, end ? { ...mu, t: end } : mu), u);
    return forces.reduce((sum, force) => sum + Math.abs(force), 0);
  }

  private modelOf(state: Float64Array): ReturnType<ReturnType<typeof combinationsOf>> {
    return (this.whole ??= combinationsOf(this.problem, this.basis, []))(state);
  }
}

/** The least that a displacement is judged against. */
function leastDisplacement({ mesh, physics }: FullProblem): number {
  const expands = physics?.kind === 'elasticity' && physics.materials.some(({ expansion }) => expansion);
  return expands ? LEAST_STRAIN * Math.max(...extentOf(mesh!)) : 0;
}

/** The place of the value of the largest size. Of equal ones, the last. */
export function indexOfLargest(values: readonly number[]): number {
  return values.reduce((best, value, i) => (Math.abs(value) >= Math.abs(values[best]) ? i : best), 0);
}
