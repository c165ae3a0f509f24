import { ComputationError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { dot, gemm, matmul, matrix, type Matrix } from '@mor/linalg';
import { tabulate } from '../dense.js';
import type { FullModel } from '../projection/dirichlet.js';
import type { ProjectionReductor } from '../projection/reductor.js';
import type { Sweep } from '../sweep.js';
import { relativeErrors } from './validation.js';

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

/** Measures smaller models against all that a reductor has, in the nodal l2 norm, at a cost that is free of the mesh. */
export class Comparison {
  readonly solve: ReducedSolver;
  readonly #gramian: Matrix;

  constructor(
    reference: Reductor,
    private readonly sweep: Sweep,
  ) {
    this.solve = reducedSolver(reference);
    this.#gramian = reference.nodalGramian();
  }

  /** The nodal l2 norm of states of the reference. */
  norm(states: Matrix): number {
    return Math.sqrt(Math.max(0, dot(states.data, matmul(states, this.#gramian).data)));
  }

  /** The relative error at each sample. Row i of `modes` is mode i of the smaller model, in those of the reference. */
  errors(solve: ReducedSolver, modes: Matrix, samples: readonly Mu[]): Float64Array {
    const pairs = this.sweep.map(samples.length, (i) => {
      const states = this.solve(samples[i]);
      const norm = this.norm(states);
      const smaller = solve(samples[i]);
      gemm(smaller, modes.hi(smaller.shape[1], modes.shape[1]), states, { alpha: -1, beta: 1 });
      return Float64Array.of(this.norm(states), norm);
    });
    return relativeErrors(pairs);
  }
}

/** The modes of a model that keeps the `fixed` Dirichlet modes, and combines the others by the rows of `rotation`. */
export function withDirichletModes(fixed: number, rotation: Matrix): Matrix {
  const [rows, columns] = rotation.shape;
  return tabulate(fixed + rows, fixed + columns, (i, j) =>
    i < fixed || j < fixed ? Number(i === j) : rotation.get(i - fixed, j - fixed),
  );
}
