import { ComputationError } from '@mor/core';
import { matrix, rowMajor } from '@mor/linalg';
import { mergePods, partialPodOptions, type Pod, type PodOptions, serialSweep, type Sweep } from '@mor/reductors';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Communicator } from './world/communicator.js';

/**
 * Shares out tasks in turn: task i runs on rank i mod size. Use it inside `mpiRun`, where every rank holds the whole
 * model and makes the same calls. All ranks get the same results. A task that throws ends the job.
 */
export function mpiSweep(world: Communicator): Sweep {
  if (world.size === 1) return serialSweep;
  return {
    map: (count, task) =>
      world.inStep(() => {
        checkAgreement(world, `${count} tasks`);
        const results = world.allGather(tasksOf(world.rank, world.size, count).map((index) => task(index)));
        return Array.from({ length: count }, (_, index) => results[index % world.size][Math.floor(index / world.size)]);
      }),
    pod: (space, count, task, options = {}) =>
      world.inStep(() => {
        checkAgreement(world, `${count} tasks in dimension ${space.dim}`);
        return treePod(world, space, count, task, options);
      }),
  };
}

/** A POD as plain data. Row k of its coefficients belongs to the task `tasks[k]`. */
interface PackedPod {
  readonly modes: Float64Array;
  readonly singularValues: Float64Array;
  readonly coefficients: Float64Array;
  readonly error: number;
  readonly tasks: readonly number[];
}

/** Each rank compresses its own snapshots. Then pairs of ranks merge their modes, until rank 0 has the result. */
function treePod(
  world: Communicator,
  space: VectorSpace,
  count: number,
  task: (index: number) => VectorArray,
  options: PodOptions,
): Pod {
  const { rank, size } = world;
  const levels = Math.ceil(Math.log2(size));
  // The squared error that a node may have grows with its ranks and its level, to less than half at the last but one.
  const optionsAt = (level: number): PodOptions => {
    const ranks = Math.min(2 ** level, size - rank);
    return level === levels ? options : partialPodOptions(options, ((ranks / size) * (level + 1)) / (2 * levels + 1));
  };
  const own = tasksOf(rank, size, count);
  let tasks: number[] = [];
  const snapshots = (k: number): VectorArray => {
    const U = task(own[k]);
    for (let row = 0; row < U.length; row++) tasks.push(own[k]);
    return U;
  };
  let pod = serialSweep.pod(space, own.length, snapshots, optionsAt(0));

  for (let level = 1; level <= levels; level++) {
    const distance = 2 ** (level - 1);
    const sends = rank % (2 * distance) === distance;
    const received = world.deliver(new Map(sends ? [[rank - distance, pack(pod, tasks)]] : [])).get(rank + distance);
    if (!received) continue;
    const parts = [pod, unpack(received, space)];
    pod = mergePods(parts, optionsAt(level));
    tasks = tasks.concat(received.tasks);
    for (const { modes } of parts) modes.release();
  }
  const result = unpack(inTaskOrder(world.broadcast(rank === 0 ? pack(pod, tasks) : undefined)), space);
  pod.modes.release();
  return result;
}

function pack({ modes, singularValues, coefficients, error }: Pod, tasks: readonly number[]): PackedPod {
  return {
    modes: modes.toNdarray({ copy: false }).data,
    singularValues,
    coefficients: rowMajor(coefficients),
    error,
    tasks,
  };
}

function unpack({ modes, singularValues, coefficients, error, tasks }: PackedPod, space: VectorSpace): Pod {
  const count = singularValues.length;
  return {
    modes: space.fromNdarray(matrix(count, space.dim, modes)),
    // A view would keep the whole message alive.
    singularValues: singularValues.slice(),
    coefficients: matrix(tasks.length, count, coefficients),
    error,
  };
}

function inTaskOrder(pod: PackedPod): PackedPod {
  const width = pod.singularValues.length;
  const order = pod.tasks.map((_, row) => row).sort((a, b) => pod.tasks[a] - pod.tasks[b]);
  const coefficients = new Float64Array(pod.coefficients.length);
  order.forEach((row, k) => coefficients.set(pod.coefficients.subarray(row * width, (row + 1) * width), k * width));
  return { ...pod, coefficients, tasks: order.map((row) => pod.tasks[row]) };
}

function tasksOf(rank: number, size: number, count: number): number[] {
  return Array.from({ length: Math.ceil(Math.max(0, count - rank) / size) }, (_, k) => rank + k * size);
}

/** Ranks that have drifted apart would otherwise mix results of different problems. */
function checkAgreement(world: Communicator, sweep: string): void {
  const sweeps = world.allGather(sweep);
  const odd = sweeps.findIndex((other) => other !== sweeps[0]);
  if (odd < 0) return;
  throw new ComputationError(
    `Rank 0 is at a sweep of ${sweeps[0]}, but rank ${odd} at one of ${sweeps[odd]}. ` +
      'All ranks must run the same program on the same files, with the same kind of processor and BLAS.',
  );
}
