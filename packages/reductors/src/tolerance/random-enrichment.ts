import { Random } from '@mor/core';
import { largest } from '../dense.js';
import type { Reductor } from './comparison.js';
import type { EnrichmentPlan } from './enrichment.js';
import { Snapshots } from './snapshots.js';
import type { ReductionStep } from './types.js';

/** A batch has so many values at least, and this factor more than the basis has vectors. */
const BATCH = { least: 24, perVector: 1.5 };
/** A batch adds at most so many vectors, or this share of the basis, so that only its leading directions join. */
const GROWTH = { least: 12, share: 0.4 };

/**
 * Extends a basis by the POD of random batches, until one that it has never seen meets the target. It needs no
 * indicator, whose cost grows with the square of the operator's terms. The last step has the error of the result.
 */
export function enrichAtRandom(
  reductor: Reductor,
  { target, limit, samples, sweep, onProgress }: EnrichmentPlan,
): ReductionStep[] {
  const snapshots = new Snapshots(reductor, sweep);
  const history: ReductionStep[] = [];
  for (;;) {
    const { size, dirichletModes } = reductor;
    const all = samples();
    const order = new Random(size).permutation(all.length).slice(0, Math.max(BATCH.least, BATCH.perVector * size));
    const batch = Array.from(order, (i) => all[i]);
    const step = { modes: dirichletModes + size, error: largest(snapshots.errors(batch)) };
    history.push(step);
    onProgress?.({ stage: 'pod', done: step.modes, detail: `error ${step.error.toExponential(1)}` });
    const most = Math.min(limit, size + Math.max(GROWTH.least, Math.ceil(GROWTH.share * size)));
    if (step.error <= target || size >= limit || !snapshots.extend(batch, target, most)) break;
  }
  snapshots.release();
  return history;
}
