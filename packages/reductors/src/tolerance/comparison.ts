import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, dot, matmul, matrix, type Matrix } from '@mor/linalg';
import { relativeErrors } from '@mor/surrogate/internal';
import { resized, tabulate } from '../dense.js';
import type { FullModel } from '../projection/dirichlet.js';
import type { ProjectionReductor } from '../projection/reductor.js';
import type { Sweep } from '../sweep.js';
import { stressNorm } from './stress-norm.js';

/** Any reductor that projects. */
export type Reductor = ProjectionReductor<FullModel>;

/** Gives the reduced states, in shape (times, modes). They hold until its next call. */
export type ReducedSolver = (mu: Mu) => Matrix;

/** Where the reduced system is singular, as that of an indefinite problem can be on the way, the states are zero. */
export function reducedSolver(reductor: Reductor, size = reductor.size): ReducedSolver {
  const { parameters, times } = reductor.fom;
  const map = reductor.toMap(parameters, { size, bound: false });
  const values = new Float64Array(parameters.dimension);
  const states = matrix(times?.length ?? 1, map.size);
  return (mu) => {
    try {
      map.evaluate(parameters.flatten(mu, values), states.data);
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      states.data.fill(0);
    }
    return states;
  };
}

/** What a model is to reach in its stress or flux. */
export interface StressGoal {
  /** The relative error in the norm of `stressNorm`. */
  readonly target: number;
  /** The values at which the product is the operator. */
  readonly centre?: Mu | undefined;
}

/** The most entries of the reference's solutions that are kept for later comparisons. */
const KEPT_ENTRIES = 2 ** 23;

/** Measures smaller models against all that a reductor has, in the nodal l2 norm, at a cost that is free of the mesh. */
export class Comparison {
  readonly #solve: ReducedSolver;
  readonly #gramian: Matrix;
  readonly #stress: ReturnType<typeof stressNorm> | undefined;
  readonly #known = new Map<Mu, { states: Matrix; norm: number }>();

  constructor(
    reference: Reductor,
    private readonly sweep: Sweep,
    stress?: StressGoal,
  ) {
    this.#solve = reducedSolver(reference);
    this.#gramian = reference.nodalGramian();
    this.#stress = stress && stressNorm(reference, stress.centre);
  }

  /** The states of the reference, which must only be read, and their nodal l2 norm. */
  solution(mu: Mu): { states: Matrix; norm: number } {
    const known = this.#known.get(mu);
    if (known) return known;
    const states = copyOf(this.#solve(mu));
    const solution = { states, norm: this.#norm(states) };
    if (this.#known.size * states.size < KEPT_ENTRIES) this.#known.set(mu, solution);
    return solution;
  }

  /**
   * The relative error at each sample. Row i of `modes` is mode i of the smaller model, in those of the reference.
   * By default it has the reference's own first modes. With a `stressWeight`, it is at least that factor times the
   * relative error of the stress.
   */
  errors(solve: ReducedSolver, samples: readonly Mu[], modes?: Matrix, stressWeight = 0): Float64Array {
    const stress = stressWeight > 0 ? this.#stress : undefined;
    const pairs = this.sweep.map(samples.length, (i) => {
      const { states, norm } = this.solution(samples[i]);
      const smaller = solve(samples[i]);
      const [rows, columns] = states.shape;
      const difference = modes ? matmul(smaller, modes.hi(smaller.shape[1], columns)) : resized(smaller, rows, columns);
      axpy(-1, states.data, difference.data);
      const inStress = stress ? (stressWeight * stress(difference, samples[i])) / stress(states, samples[i]) : 0;
      return Float64Array.of(Math.max(this.#norm(difference), inStress < Infinity ? inStress * norm : 0), norm);
    });
    return relativeErrors(pairs);
  }

  #norm(states: Matrix): number {
    return Math.sqrt(Math.max(0, dot(states.data, matmul(states, this.#gramian).data)));
  }
}

function copyOf({ shape, data }: Matrix): Matrix {
  return matrix(shape[0], shape[1], data.slice());
}

/** The modes of a model that keeps the `fixed` Dirichlet modes, and combines the others by the rows of `rotation`. */
export function withDirichletModes(fixed: number, rotation: Matrix): Matrix {
  const [rows, columns] = rotation.shape;
  return tabulate(fixed + rows, fixed + columns, (i, j) =>
    i < fixed || j < fixed ? Number(i === j) : rotation.get(i - fixed, j - fixed),
  );
}
