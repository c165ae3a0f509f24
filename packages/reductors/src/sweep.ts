import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import { incrementalPod } from './basis/hierarchical-pod.js';
import { type Pod, pod, type PodOptions } from './basis/pod.js';

/**
 * Runs independent tasks, such as one solve for each parameter value.
 *
 * With several processes, all run the same program, each does some of the tasks, and all get the same results.
 * Task `i` goes to the same process in every call of either method, so a task may keep its solution for a later call.
 */
export interface Sweep {
  /** The results of tasks 0, 1, …, `count` - 1, in that order. They may differ in length. */
  map(count: number, task: (index: number) => Float64Array): Float64Array[];
  /**
   * The POD of all vectors that the tasks return, with the rows of its coefficients in the order of the tasks.
   * The vectors lie in `space` and are only read. They need never be in one place.
   */
  pod(space: VectorSpace, count: number, task: (index: number) => VectorArray, options?: PodOptions): Pod;
}

/** The choice of where tasks run. */
export interface SweepOption {
  /** Default: `serialSweep`. */
  readonly sweep?: Sweep | undefined;
}

/** Snapshots are compressed once there are so many, or once they have so many entries. */
const CHUNK_LENGTH = 400;
const CHUNK_ENTRIES = 2 ** 26;

/** Runs all tasks in this process, one after another. */
export const serialSweep: Sweep = {
  map: (count, task) => Array.from({ length: count }, (_, index) => task(index)),

  pod(space, count, task, options) {
    let next = 0;
    const gather = (): VectorArray => {
      const chunk = space.empty();
      const hasRoom = (): boolean => chunk.length < CHUNK_LENGTH && chunk.length * space.dim < CHUNK_ENTRIES;
      while (next < count && hasRoom()) chunk.append(task(next++));
      return chunk;
    };
    const first = gather();
    function* chunks(): Generator<VectorArray> {
      for (let chunk = first; chunk.length > 0; chunk = gather()) {
        yield chunk;
        chunk.release();
      }
    }
    const result = next < count ? incrementalPod(chunks(), options) : pod(first, options);
    first.release();
    return result;
  },
};
