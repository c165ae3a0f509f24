import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, dot, matmul, matrix, type Matrix } from '@mor/linalg';
import { relativeErrors } from '@mor/surrogate/internal';
import { resized, tabulate } from '../dense.js';
import type { FullModel } from '../projection/dirichlet.js';
import type { ProjectionReductor } from '../projection/reductor.js';
import type { Sweep } from '../sweep.js';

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

/** The most entries of the reference's solutions that are kept for later comparisons. */
const KEPT_ENTRIES = 2 ** 23;

/** Measures smaller models against all that a reductor has, in the nodal l2 norm, at a cost that is free of the mesh. */
export class Comparison {
  readonly #solve: ReducedSolver;
  readonly #gramian: Matrix;
  readonly #fixed: number;
  readonly #known = new Map<Mu, { states: Matrix; norm: number }>();

  constructor(
    reference: Reductor,
    private readonly sweep: Sweep,
  ) {
    this.#solve = reducedSolver(reference);
    this.#gramian = reference.nodalGramian();
    this.#fixed = reference.dirichletModes;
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
   * By default it has the reference's own first modes. With an `energyWeight`, it is at least that factor times the
   * relative error in the norm of the reference's product.
   */
  errors(solve: ReducedSolver, samples: readonly Mu[], modes?: Matrix, energyWeight = 0): Float64Array {
    const pairs = this.sweep.map(samples.length, (i) => {
      const { states, norm } = this.solution(samples[i]);
      const smaller = solve(samples[i]);
      const [rows, columns] = states.shape;
      const difference = modes ? matmul(smaller, modes.hi(smaller.shape[1], columns)) : resized(smaller, rows, columns);
      axpy(-1, states.data, difference.data);
      const inEnergy = energyWeight && (energyWeight * this.#energy(difference)) / this.#energy(states);
      return Float64Array.of(Math.max(this.#norm(difference), inEnergy < Infinity ? inEnergy * norm : 0), norm);
    });
    return relativeErrors(pairs);
  }

  /** The basis is orthonormal in the product. */
  #energy({ data, shape }: Matrix): number {
    let square = 0;
    for (let i = 0; i < data.length; i++) if (i % shape[1] >= this.#fixed) square += data[i] ** 2;
    return Math.sqrt(square);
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
