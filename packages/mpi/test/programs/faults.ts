import { InputError } from '@mor/core';
import { mpiMain, mpiRun, mpiSweep } from '@mor/mpi';

/** The last rank does something else, while the others wait for it in a sum. */
const lastRank = (deviate) => (world) => (world.rank === world.size - 1 ? deviate() : world.sum([1]));
const raise = (error) => {
  throw error;
};
const never = () => new Promise(() => setInterval(() => {}, 1000));

const failsOnWorker = lastRank(() => raise(new TypeError('the cause')));
const failsOnRoot = (world) => (world.rank === 0 ? raise(new InputError('the cause')) : world.sum([1]));

const FAULTS = {
  none: () => mpiRun((world) => console.log(`rank ${world.rank} of ${world.size}`)),
  worker: () => mpiMain([failsOnWorker], (loop) => loop.call(failsOnWorker)),
  everywhere: () => mpiRun(() => raise(new InputError('the cause'))),
  swallowed: () =>
    mpiMain([failsOnRoot], (loop) => {
      try {
        loop.call(failsOnRoot);
      } catch {
        // The others are still in their sum.
      }
    }),
  // Rank 0 is in a task that never ends.
  task: () =>
    mpiRun((world) =>
      mpiSweep(world).map(2, (i) =>
        i === 1 ? raise(new InputError('the cause')) : Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
      ),
    ),
  timer: () => mpiRun(lastRank(() => (setTimeout(() => raise(new TypeError('the cause'))), never()))),
  exit: () => mpiRun(lastRank(() => process.exit(0))),
  early: () => mpiRun(lastRank(() => {})),
  apart: () => mpiRun((world) => mpiSweep(world).map(world.rank, () => new Float64Array(1))),
  killed: () => mpiRun(lastRank(() => process.kill(process.pid, 'SIGKILL'))),
};

await FAULTS[process.argv[2]]();
console.log('ended well');
