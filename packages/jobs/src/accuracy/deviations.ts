import { ComputationError, Random } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, dot, matrix, type Matrix, norm } from '@mor/linalg';
import type { Surrogate } from '@mor/surrogate';
import { combine } from '@mor/surrogate/internal';
import { describeMu } from '../describe.js';
import { withTrueTemperature } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import type { FieldProbe } from './field-probe.js';
import { type Quantities, quantitiesOn } from './quantities.js';
import { solutionOf, where } from './scales.js';

/** A solution of the true equations: all unknowns, time after time. */
export interface Truth {
  readonly mu: Mu;
  readonly solution: Float64Array;
}

/** How far a model is from the true solution at one sample. What either of them has no value for is NaN. */
export interface Deviation {
  readonly mu: Mu;
  /** The nodal l2 distance, and the norm of the true solution. */
  readonly nodal: Float64Array;
  /** That distance, and the norm of the true solution less the zero of its temperatures. */
  readonly differences: Float64Array;
  /** The same pair for the stress or the flux. */
  readonly field: Float64Array;
  /** The true quantities, time after time. */
  readonly truths: Float64Array;
  /** Those less the model's. */
  readonly errors: Float64Array;
}

/** What is compared besides the solution. */
export interface Measured {
  readonly quantities: boolean;
  readonly probe: FieldProbe | undefined;
  /** The temperature from which differences are taken. */
  readonly zero: number;
}

/** True solutions are read together as the rows of one basis: at least, at most, and within so many entries. */
const GROUP = { least: 8, most: 48, entries: 2 ** 22 };
/** The field is compared at about so many times. */
const FIELD_TIMES = 8;
/** A field below that of noise of this share of the solution is rounding, as in a rigid motion. */
const ROUNDING = 1e-11;
/** A body that expands freely has no stress. It is judged against this share of the stress that it would have if held. */
const RESTRAINED = 0.01;
/** The places of the squared norms at the start of a packed deviation. */
const AT = { distance: 0, norm: 1, differences: 2, fieldDistance: 3, field: 4, noise: 5, quantities: 6 };

/** The true states at one sample, the model's coefficients there, and where their measures go. */
interface Pair {
  readonly mu: Mu;
  readonly exact: readonly Float64Array[];
  readonly reduced: readonly Float64Array[];
  readonly packed: Float64Array;
}

/** Compares one model with true solutions. Results are packed in arrays, which processes can exchange. */
export class Deviations {
  readonly names: readonly string[];
  private readonly quantities: Quantities | undefined;
  private readonly fieldOf: ReturnType<FieldProbe['on']> | undefined;
  private readonly times: (number | undefined)[];

  constructor(
    private readonly problem: FullProblem,
    private readonly surrogate: Surrogate,
    private readonly measured: Measured,
  ) {
    const { basis, times = [undefined] } = surrogate.data;
    const { probe } = measured;
    this.quantities = measured.quantities ? quantitiesOn(problem, basis) : undefined;
    this.names = this.quantities?.names ?? [];
    this.fieldOf = probe?.on(probe.restrict(basis));
    this.times = [...times];
  }

  measure(truths: readonly Truth[]): Float64Array[] {
    const { surrogate, times, names } = this;
    const { dofs } = surrogate;
    const pairs = truths.map(({ mu, solution }): Pair => {
      const exact = times.map((_, k) => solution.subarray(k * dofs, (k + 1) * dofs));
      // Where Newton's method fails in the model, all of the solution is missing.
      const [reduced = times.map(() => new Float64Array(surrogate.modes))] = where(
        () => solutionOf(surrogate, mu).states,
      );
      return { mu, exact, reduced, packed: this.nodal({ mu, solution }, reduced) };
    });
    const size = Math.max(GROUP.least, Math.min(GROUP.most, Math.floor(GROUP.entries / dofs)));
    for (let first = 0; first < pairs.length; first += size) {
      const group = pairs.slice(first, first + size);
      if (names.length > 0) this.compareQuantities(group);
      if (this.fieldOf) this.compareFields(group);
    }
    return pairs.map(({ packed }) => packed);
  }

  unpack(mu: Mu, packed: Float64Array): Deviation {
    const [distance, size, differences, fieldDistance, field, noise] = packed.subarray(0, AT.quantities).map(Math.sqrt);
    const count = this.times.length * this.names.length;
    return {
      mu,
      nodal: Float64Array.of(distance, size),
      differences: Float64Array.of(distance, differences),
      field: Float64Array.of(fieldDistance, field <= noise ? 0 : field),
      truths: packed.subarray(AT.quantities, AT.quantities + count),
      errors: packed.subarray(AT.quantities + count),
    };
  }

  private nodal({ mu, solution }: Truth, reduced: readonly Float64Array[]): Float64Array {
    const { surrogate, times, names } = this;
    const { dofs } = surrogate;
    const { zero } = this.measured;
    const packed = new Float64Array(AT.quantities + 2 * times.length * names.length);
    packed[AT.norm] = dot(solution, solution);
    if (!Number.isFinite(packed[AT.norm]))
      throw new ComputationError(`The full solution is not finite at ${describeMu(mu)}, so nothing can be checked.`);
    packed[AT.differences] = zero === 0 ? packed[AT.norm] : norm(solution.map((value) => value - zero)) ** 2;
    const out = new Float64Array(dofs);
    reduced.forEach((state, k) => {
      axpy(-1, solution.subarray(k * dofs, (k + 1) * dofs), combine(surrogate.parts.basis, state, out));
      packed[AT.distance] += dot(out, out);
    });
    // A thermoelastic model is as far off as the worse of its halves.
    const ofTemperature = this.problem.temperature?.errorAt(mu) ?? 0;
    packed[AT.distance] = Math.max(packed[AT.distance], ofTemperature ** 2 * packed[AT.norm]);
    return packed;
  }

  private compareQuantities(pairs: readonly Pair[]): void {
    const { names, times } = this;
    const { basis, coefficients } = spanOf(pairs.flatMap(({ exact }) => exact));
    const exact = quantitiesOn(
      withTrueTemperature(
        this.problem,
        pairs.map(({ mu }) => mu),
      ),
      basis,
    );
    const course = (of: Quantities, mu: Mu, states: readonly Float64Array[]): number[] =>
      where(() => of.over({ mu, states }))
        .at(0)
        ?.flatMap((row) => [...row]) ?? new Array<number>(times.length * names.length).fill(NaN);
    pairs.forEach(({ mu, reduced, packed }, s) => {
      const truths = course(exact, mu, coefficients.slice(s * times.length, (s + 1) * times.length));
      const errors = course(this.quantities!, mu, reduced).map((value, i) => truths[i] - value);
      packed.set(truths.concat(errors), AT.quantities);
    });
  }

  private compareFields(pairs: readonly Pair[]): void {
    const probe = this.measured.probe!;
    const last = this.times.length - 1;
    const moments = [...this.times.keys()].filter((k) => (last - k) % Math.ceil((last + 1) / FIELD_TIMES) === 0);
    const states = pairs.flatMap((pair) => moments.map((k) => ({ ...pair, k })));
    const restricted = states.map(({ exact, k }) => probe.restrict(rowsOf([exact[k]])).data);
    const random = new Random(0);
    const noise = restricted[0].map(() => random.uniform(-1, 1));
    const count = states.length + 1;
    const exact = probe.on(rowsOf([...restricted, noise]));
    states.forEach(({ mu, reduced, k, packed }, row) => {
      const field = where(() => exact(unit(count, row), mu)).at(0);
      if (!field) return;
      const difference = where(() => this.fieldOf!(reduced[k], mu)).at(0);
      if (difference) axpy(-1, field, difference);
      packed[AT.fieldDistance] += difference ? dot(difference, difference) : NaN;
      const size = norm(field);
      // A field that the model gets nearly right is no noise.
      if (difference && norm(difference) < 1e-3 * size) return void (packed[AT.field] += size ** 2);
      const ofNoise = (level: number): Float64Array => exact(unit(count, states.length, level), mu);
      const [atRest, noisy] = [0, (ROUNDING * norm(restricted[row])) / Math.sqrt(noise.length)].map(ofNoise);
      axpy(-1, atRest, noisy);
      packed[AT.field] += Math.max(size, RESTRAINED * norm(atRest)) ** 2;
      packed[AT.noise] += dot(noisy, noisy);
    });
  }
}

/** States as combinations of the rows of a basis. A long trajectory has a short basis, which Gram-Schmidt finds. */
function spanOf(states: readonly Float64Array[]): { basis: Matrix; coefficients: Float64Array[] } {
  if (states.length <= GROUP.most)
    return { basis: rowsOf(states), coefficients: states.map((_, row) => unit(states.length, row)) };
  const vectors = [unit(states[0].length, 0)];
  const components = states.map((state) => {
    const rest = state.slice();
    const along = vectors.map((vector) => {
      const component = dot(vector, rest);
      axpy(-component, vector, rest);
      return component;
    });
    const left = norm(rest);
    if (left <= ROUNDING * norm(state)) return along;
    vectors.push(rest.map((value) => value / left));
    return [...along, left];
  });
  const padded = (along: number[]): Float64Array => Float64Array.from(vectors, (_, m) => along.at(m) ?? 0);
  return { basis: rowsOf(vectors), coefficients: components.map(padded) };
}

function rowsOf(vectors: readonly Float64Array[]): Matrix {
  if (vectors.length === 1) return matrix(1, vectors[0].length, vectors[0]);
  const rows = matrix(vectors.length, vectors[0].length);
  vectors.forEach((vector, row) => rows.data.set(vector, row * vector.length));
  return rows;
}

function unit(length: number, index: number, value = 1): Float64Array {
  const vector = new Float64Array(length);
  vector[index] = value;
  return vector;
}
