import { InputError } from '@mor/core';
import { matmul } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import { stacked, tabulate } from '../dense.js';
import { type Pod, pod, podLimits, type PodOptions } from './pod.js';

/** Partial results are cut this much later than the final one, so that little is lost on the way. */
const PARTIAL_TOLERANCE = 0.03;
/** Under a limit on the modes, partial results keep twice as many, and this many more. */
const SPARE_MODES = 20;

/**
 * The POD of all snapshots behind `parts`, from their modes weighted by their singular values: one node of a
 * hierarchical POD. The rows of the coefficients follow the parts. Squared errors add up, and `l2Err` limits their sum.
 */
export function mergePods(parts: readonly Pod[], options: PodOptions = {}): Pod {
  if (parts.length === 0) throw new InputError('mergePods needs at least one POD.');
  const { l2Err, ...limits } = podLimits(options);
  const weighted = parts[0].modes.space.empty({ reserve: parts.reduce((sum, part) => sum + part.modes.length, 0) });
  for (const { modes, singularValues } of parts) {
    const start = weighted.length;
    weighted.append(modes).slice(start).scal(singularValues);
  }
  const lost = Math.hypot(...parts.map((part) => part.error));
  const left = lost < l2Err ? l2Err * Math.sqrt(1 - (lost / l2Err) ** 2) : 0;
  const merged = pod(weighted, { ...options, ...limits, l2Err: left });
  weighted.release();

  const count = merged.modes.length;
  let start = 0;
  const blocks = parts.map(({ singularValues, coefficients }) => {
    const change = tabulate(
      singularValues.length,
      count,
      (i, j) => merged.coefficients.get(start + i, j) / singularValues[i],
    );
    start += singularValues.length;
    return matmul(coefficients, change);
  });
  return { ...merged, coefficients: stacked(blocks, count), error: Math.hypot(lost, merged.error) };
}

/**
 * The options for a part that is to be merged under `options`. `share` is the fraction of the squared `l2Err`
 * that the part may have used up; the shares of parts that are merged must add up to less than 1.
 */
export function partialPodOptions(options: PodOptions, share: number): PodOptions {
  const { modes, rtol, atol, l2Err } = podLimits(options);
  return {
    ...options,
    modes: 2 * modes + SPARE_MODES,
    rtol: PARTIAL_TOLERANCE * rtol,
    atol: PARTIAL_TOLERANCE * atol,
    l2Err: Math.sqrt(share) * l2Err,
  };
}

/**
 * The POD of snapshots that come in chunks, of which only one is held at a time. `l2Err` is met for all of them
 * together. The singular values are too small by at most what was cut on the way, which `error` includes.
 */
export function incrementalPod(chunks: Iterable<VectorArray>, options: PodOptions = {}): Pod {
  let sofar: Pod | undefined;
  let seen = 0;
  for (const chunk of chunks) {
    // The number of chunks is not known, so the share that is used up approaches a half without reaching it.
    const share = (steps: number): number => steps / (2 * steps + 16);
    const part = pod(chunk, partialPodOptions(options, (share(seen + 1) - share(seen)) / 2));
    seen++;
    sofar = sofar ? mergeAndRelease([sofar, part], partialPodOptions(options, share(seen))) : part;
  }
  if (!sofar) throw new InputError('incrementalPod needs at least one chunk of snapshots.');
  return mergeAndRelease([sofar], options);
}

function mergeAndRelease(parts: readonly Pod[], options: PodOptions): Pod {
  const merged = mergePods(parts, options);
  for (const part of parts) part.modes.release();
  return merged;
}
