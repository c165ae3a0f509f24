import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { type Matrix, matrix, rowMajor } from '@mor/linalg';
import { interpolateAtNodes } from '@mor/mesh/internal';
import { StationaryModel } from '@mor/models';
import { pod } from '@mor/reductors';
import { improveSolution } from '@mor/reductors/internal';
import { describeMu } from '../../describe.js';
import type { Reduction } from '../../methods/method.js';
import { type FullProblem, solveExactly } from '../../problem.js';
import type { Run } from '../../run-log.js';
import { type Solution, where } from '../scales.js';
import { reducedPairs } from './reduced-pairs.js';

/** A solution, with the basis that its states refer to. */
export interface MeshSolution extends Solution {
  readonly basis: Matrix;
}

/** The solutions at one sample on the job's mesh and on the richer one. Neither has a reduction error that counts. */
export interface SolutionPair {
  readonly own: MeshSolution;
  readonly richer: MeshSolution;
}

/** A job's model, and the problem that it was made of. */
export interface Trained {
  readonly problem: FullProblem;
  readonly reduction: Pick<Reduction, 'history' | 'reference' | 'unstable' | 'isFullSolve'>;
  readonly surrogate: { defaults(): Mu; solve(mu: Mu): Float64Array; readonly data?: { readonly basis: Matrix } };
}

/** Full solves go on until they have had so many unknowns together, within these counts. */
const FULL_SOLVES = { unknowns: 60_000, least: 5, most: 24 };
/** The share of the difference between the meshes that an iterative solver may leave. */
const UNSOLVED = 3e-3;

/** Solves on both meshes all over the ranges. The first pair is at the defaults. */
export function solveOnBoth(trained: Trained, richer: FullProblem, run: Run): SolutionPair[] {
  const { problem } = trained;
  const isReducible = problem.space.parameters.dimension > 0 && problem.model.linear && !problem.interpolated.length;
  return isReducible ? reducedPairs(trained, richer, run) : byFullSolves(trained, richer, run);
}

/** The nodal values at the last time. */
export function lastState({ basis, states }: MeshSolution): Float64Array {
  const size = basis.shape[1];
  const rows = rowMajor(basis);
  const u = new Float64Array(size);
  states.at(-1)!.forEach((weight, m) => {
    for (let i = 0; i < size; i++) u[i] += weight * rows[m * size + i];
  });
  return u;
}

function byFullSolves({ problem, reduction, surrogate }: Trained, richer: FullProblem, run: Run): SolutionPair[] {
  const { host, log } = run;
  const { space, model } = problem;
  const { unknowns, least, most } = FULL_SOLVES;
  const work = richer.model.order * Math.sqrt(model.times?.length ?? 1);
  const count = Math.max(least, Math.min(most, Math.floor(unknowns / work))) - 1;
  const corners = space.parameters.dimension > 0 ? space.corners({ limit: Math.ceil(count / 2) + 1 }) : [];
  const inside = corners.length > 0 ? space.sampleLatinHypercube(count - corners.length) : [];
  const stable = [...corners, ...inside].filter((mu) => !reduction.unstable?.contains(mu));
  const samples = [surrogate.defaults(), ...stable];
  const size = model.order * (model.times?.length ?? 1);

  const solveOwn = (mu: Mu): Float64Array =>
    model.linear ? solveExactly(problem, mu) : solveFrom(problem, mu, () => surrogate.solve(mu));
  let reason = '';
  const solve = (i: number): Float64Array => {
    log.onProgress({ stage: 'estimate', done: i, total: samples.length });
    const mu = samples[i];
    const [own] = where(() => (reduction.isFullSolve && !model.times ? surrogate.solve(mu) : solveOwn(mu)));
    if (!own) return new Float64Array(0);
    try {
      const better = solveFrom(richer, mu, () => interpolateAtNodes(problem.mesh!, richer.mesh!, own));
      const both = new Float64Array(size + better.length);
      both.set(own);
      both.set(better, size);
      return both;
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      if (i === 0) reason = error.message;
      return Float64Array.of(0);
    }
  };
  const known = (mu: Mu, values: Float64Array): SolutionPair => ({
    own: compressed(mu, values.subarray(0, size), problem),
    richer: compressed(mu, values.subarray(size), richer),
  });
  const results = host.sweep?.map(samples.length, solve) ?? samples.map((_, i) => solve(i));
  if (results[0].length <= size) throw new ComputationError(reason || 'no solution was found at the default values.');
  const lost = samples.find((_, i) => results[i].length === 1);
  if (lost) {
    log.warn(
      `at ${describeMu(lost)}, cells of order ${richer.mesh!.order} find no stable equilibrium where the job's cells do, ` +
        'so the error of the mesh is not known there. A mesh that is too stiff can hide buckling: refine it, or narrow the ranges.',
    );
  }
  return samples.flatMap((mu, i) => (results[i].length > size ? known(mu, results[i]) : []));
}

/** A steady solve starts from the `guess`. That spares Newton's method its load steps, and keeps it on the same branch. */
function solveFrom(problem: FullProblem, mu: Mu, guess: () => Float64Array): Float64Array {
  const { model, exactModel = model } = problem;
  if (!(exactModel instanceof StationaryModel)) return solveExactly(problem, mu);
  if (model.linear) return improveSolution(exactModel as StationaryModel, mu, guess(), UNSOLVED);
  const { operator, rhs, parameters } = exactModel;
  const values = parameters.pick(mu);
  const initialGuess = model.solutionSpace.fromNdarray(matrix(1, model.order, guess()));
  return operator.applyInverse(rhs.asRangeArray(values), values, { initialGuess }).toArray();
}

/** The states of a trajectory are nearly dependent, so few modes hold them all. */
function compressed(mu: Mu, values: Float64Array, { model }: FullProblem): MeshSolution {
  const unknowns = model.order;
  const rows = matrix(values.length / unknowns, unknowns, values);
  const plain = { mu, basis: matrix(1, unknowns, values.subarray(0, unknowns)), states: [Float64Array.of(1)] };
  if (rows.shape[0] === 1) return plain;
  const { modes, coefficients } = pod(model.solutionSpace.fromNdarray(rows), { rtol: 1e-10 });
  const states = Array.from({ length: rows.shape[0] }, (_, k) =>
    Float64Array.from({ length: Math.max(1, modes.length) }, (_, m) => (modes.length ? coefficients.get(k, m) : 0)),
  );
  return { mu, basis: modes.length > 0 ? modes.toNdarray() : plain.basis, states };
}
