import type { ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import { StationaryModel } from '@mor/models';
import { NdVectorSpace } from '@mor/vectorarrays';
import { largest } from '../dense.js';
import type { FullModel } from '../projection/dirichlet.js';
import { linearTerms } from '../projection/terms.js';
import type { Sweep } from '../sweep.js';
import { reducedSolver, type Reductor } from '../tolerance/comparison.js';
import { DeflatedSolver } from './deflated-solver.js';
import type { Preconditioner } from './preconditioner.js';
import type { ResidualEnrichment } from './residual-enrichment.js';

/** Solutions of the true equations, by which a reduced model is checked. */
export interface CheckSolutions {
  /** All unknowns at the sample of some index, time after time. They must only be read. */
  solution(index: number): Float64Array;
  /** The largest relative residual that a solution may have. */
  readonly residual: number;
}

/** What the solves of a check start from, and the tolerance that they are to judge. */
export interface CheckContext extends ProgressOption {
  readonly exactModel: FullModel;
  readonly reference: Reductor;
  readonly preconditioner: Preconditioner;
  /** Extends the reference, up to `limit` vectors. */
  readonly enrichment: ResidualEnrichment;
  readonly limit: number;
  readonly tolerance: number;
  readonly sweep: Sweep;
}

/** The shares of the tolerance to which the solutions are known: in the energy norm, and in the nodal l2 norm. */
const ACCURACY = { residual: 0.5, step: 0.002 };
/** The share of the tolerance by which the reference may still have changed. Its error is several times less. */
const ENRICHED = 0.01;
/** The values that are solved together. Where each has a matrix of its own, memory allows fewer. */
const BATCH = { affine: 12, assembled: 4 };

/**
 * Solves the true equations at the samples. It first enriches the reference there until that no longer changes, since
 * all samples then share the work. Undefined where only full solves will do. Every process gets all solutions.
 */
export function checkSolutions(samples: readonly Mu[], context: CheckContext): CheckSolutions | undefined {
  const { exactModel, reference, enrichment, limit, tolerance, onProgress } = context;
  const steady = exactModel instanceof StationaryModel;
  // The reference has the interpolated equations, and only a steady solve goes on from those to the true ones.
  if (!steady && exactModel !== reference.fom) return undefined;
  const target = ENRICHED * tolerance;
  const { converged, residual } = enrichment.run({
    target,
    limit,
    samples: () => samples,
    stage: 'prepare check',
    onProgress,
  });
  if (steady) return steadySolutions(exactModel, samples, context);
  if (!converged) return undefined;
  const solve = reducedSolver(reference);
  const solution = (index: number): Float64Array => {
    const states = solve(samples[index]);
    return reference.reconstruct(new NdVectorSpace(states.shape[1]).fromNdarray(states)).toNdarray({ copy: false })
      .data;
  };
  return { solution, residual };
}

function steadySolutions(exactModel: StationaryModel, samples: readonly Mu[], context: CheckContext): CheckSolutions {
  const { reference, preconditioner, tolerance, sweep, onProgress } = context;
  const accuracy = { residual: ACCURACY.residual * tolerance, step: ACCURACY.step * tolerance };
  const solver = new DeflatedSolver(exactModel, reference, preconditioner, accuracy, context.enrichment.images);
  const batch = linearTerms(exactModel.operator) ? BATCH.affine : BATCH.assembled;
  const { order } = exactModel;
  const blocks = sweep.map(Math.ceil(samples.length / batch), (task) => {
    onProgress?.({ stage: 'check', done: task * batch, total: samples.length });
    const { solutions, residual } = solver.solve(samples.slice(task * batch, (task + 1) * batch));
    const block = new Float64Array(1 + solutions.length * order);
    block[0] = residual;
    block.set(solutions.toNdarray({ copy: false }).data, 1);
    return block;
  });
  return {
    solution(index) {
      const start = 1 + (index % batch) * order;
      return blocks[Math.floor(index / batch)].subarray(start, start + order);
    },
    residual: largest(blocks.map((block) => block[0])),
  };
}
