// Energy-conserving sampling and weighting (Farhat, Chapman and Avery, 2015), on quadrature points.
import type { Random } from '@mor/core';
import type { Parameters } from '@mor/functions';
import { axpy, dot, gemm, matmul, type Matrix, matrix, norm, rowMajor, symmetricEigen } from '@mor/linalg';
import { combine, type Sample, SampledEquations, type SampledSystem } from '@mor/surrogate/internal';
import type { PointSet } from './point-set.js';
import { sparseNnls } from './sparse-nnls.js';

/** A state at which the sampled points must give the forces of all points. */
export interface TrainingState {
  /** The flat values of the variables. */
  readonly values: Float64Array;
  readonly coefficients: Float64Array;
  /** The root of its energy. */
  readonly size: number;
}

/** The equations on some modes, but for their sampled points. */
export interface Projected extends Omit<SampledSystem, 'samples'> {
  readonly modes: readonly Float64Array[];
  readonly variables: Parameters;
}

/** The points are chosen from so many, so that the fit does not grow with the mesh. */
const CANDIDATES = { least: 1000, perMode: 60, leastOfKernel: 200 };
/** A fit would keep most points of a mesh that has only so many for each mode. */
const FEW_PER_MODE = 8;
/** States are moved by so many tolerances. Forces that match there have a tangent that matches to the inverse of it. */
const PERTURBATION = { tolerances: 20, most: 0.03 };
/** The fit has about so many states. A few are used several times. */
const STATES = { least: 40, perMode: 4, most: 120 };
/** Eigenvalues of a tangent count as this share of the largest at least. */
const SOFTEST = 1e-8;

/**
 * Few points with positive weights, whose forces on the modes are those of all points. An error in the forces is
 * measured by the error in the energy norm that it causes, and its root mean square is at most `tolerance`.
 */
export function samplePoints(
  sets: readonly PointSet[],
  projected: Projected,
  states: readonly TrainingState[],
  tolerance: number,
  random: Random,
): Sample[] {
  const { modes, lifting, variables } = projected;
  const free = modes.slice(lifting.length);
  const n = free.length;
  const total = sets.reduce((sum, { weights }) => sum + weights.length, 0);
  if (total <= FEW_PER_MODE * n) return sets.map((set) => set.sample(modes));
  const budget = Math.max(CANDIDATES.leastOfKernel, (CANDIDATES.least + CANDIDATES.perMode * n) / sets.length);
  const candidates = sets.map((set) => drawCandidates(set, free, budget, random));
  const samples = candidates.map(({ set, factors }) => set.sample(modes, factors));
  const equations = new SampledEquations({ ...projected, samples }, variables);

  const used = states.slice(-STATES.most);
  const copies = Math.ceil(Math.min(STATES.least, STATES.perMode * n) / used.length);
  const count = samples.reduce((sum, { weights }) => sum + weights.length, 0);
  const columns = matrix(count, copies * used.length * n);
  const target = new Float64Array(columns.shape[1]);
  const residual = new Float64Array(n);
  const tangent = matrix(n, n);
  const shift = Math.min(PERTURBATION.most, PERTURBATION.tolerances * tolerance);
  let at = 0;
  for (const { values, coefficients, size } of used) {
    equations.update(values, coefficients);
    if (!equations.evaluate(coefficients, residual, tangent)) continue;
    const compliance = inverseRoot(tangent);
    for (let copy = 0; copy < copies; copy++) {
      const direction = new Float64Array(n).map(() => random.normal());
      const c = coefficients.slice();
      axpy((shift * size) / norm(direction), matmul(compliance, matrix(n, 1, direction)).data, c.subarray(-n));
      const forces = forcesOf(sets, combine(modes, c, new Float64Array(modes[0].length)), values);
      if (!forces || !equations.evaluate(c, residual)) continue;
      const whole = Float64Array.from(free, (mode) => dot(mode, forces) / size);
      target.set(matmul(matrix(1, n, whole), compliance).data, at);
      gemm(pointForces(equations, count), compliance, columns.lo(0, at).hi(count, n), { alpha: 1 / size });
      at += n;
    }
  }
  if (at === 0) return samples;

  const weights = sparseNnls(columns, target, tolerance * Math.sqrt(at / n));
  let end = 0;
  return candidates.flatMap(({ set, factors }) => {
    const own = weights.subarray(end, (end += factors.length));
    const places = [...own.keys()].filter((k) => own[k] > 0);
    const products = places.map((k) => own[k] * factors[k]);
    return places.length > 0 ? set.select(places).sample(modes, products) : [];
  });
}

/** About `budget` points, half of them where the modes are large. With their factors they are a rough quadrature. */
function drawCandidates(
  set: PointSet,
  modes: readonly Float64Array[],
  budget: number,
  random: Random,
): { set: PointSet; factors: number[] } {
  const { weights, width } = set;
  if (weights.length <= budget) return { set, factors: Array.from(weights, () => 1) };
  const scores = new Float64Array(weights.length);
  for (const mode of modes) {
    const states = set.states(mode);
    for (let i = 0; i < states.length; i++) scores[Math.floor(i / width)] += states[i] ** 2;
  }
  const total = dot(scores, weights) || 1;
  const places: number[] = [];
  const factors: number[] = [];
  weights.forEach((weight, p) => {
    const chance = Math.min(1, (budget / 2) * ((weight * scores[p]) / total + 1 / weights.length));
    if (random.uniform() >= chance) return;
    places.push(p);
    factors.push(1 / chance);
  });
  return { set: set.select(places), factors };
}

function forcesOf(sets: readonly PointSet[], u: Float64Array, values: Float64Array): Float64Array | undefined {
  const forces = new Float64Array(u.length);
  for (const set of sets) {
    const fluxes = set.fluxes(u, values);
    if (!fluxes) return undefined;
    set.addForces(fluxes, forces);
  }
  return forces;
}

/** A row for each point, with its forces on the free modes in the latest evaluation. */
function pointForces({ terms, size, given }: SampledEquations, count: number): Matrix {
  const n = size - given;
  const forces = matrix(count, n);
  const { data } = forces;
  let at = 0;
  for (const { sample, fluxes, width } of terms) {
    const modes = rowMajor(sample.modes);
    for (let row = 0; row < fluxes.length; at += n) {
      for (let i = 0; i < width; i++, row++) {
        const flux = fluxes[row];
        for (let m = 0, k = row * size + given; m < n; m++, k++) data[at + m] += flux * modes[k];
      }
    }
  }
  return forces;
}

/** W with W Wᵀ = |K|⁻¹, for the symmetric part of K. */
function inverseRoot(K: Matrix): Matrix {
  const [n] = K.shape;
  const tabulated = (entry: (i: number, j: number) => number): Matrix =>
    matrix(
      n,
      n,
      new Float64Array(n * n).map((_, k) => entry(Math.floor(k / n), k % n)),
    );
  const { values, vectors } = symmetricEigen(tabulated((i, j) => (K.get(i, j) + K.get(j, i)) / 2));
  const floor = SOFTEST * Math.max(-values[0], values[n - 1]) || 1;
  return tabulated((i, j) => vectors.get(i, j) / Math.sqrt(Math.max(Math.abs(values[j]), floor)));
}
