import { mpiRun, mpiSweep } from '@mor/mpi';
import type { Sweep } from '@mor/reductors';
import { EXIT } from '../exit-status.js';
import { assistJob } from '../run/run-job.js';
import { describeFailure } from '../terminal/failure.js';

/**
 * Runs a job on all ranks, which share out its full solves. Rank 0 runs `lead`, so it alone prints and writes,
 * and its status is that of the job. A failure on any rank ends all.
 */
export function runOnRanks(file: string, lead: (sweep: Sweep, ranks: number) => Promise<number>): Promise<number> {
  return mpiRun(
    async (world) => {
      const sweep = mpiSweep(world);
      if (world.rank === 0) return lead(sweep, world.size);
      await assistJob(file, sweep);
      return EXIT.done;
    },
    {
      describeFailure(error, rank) {
        const { message, status } = describeFailure(error);
        return { message: rank > 0 ? `${message}\n(Reported by MPI rank ${rank}.)` : message, status };
      },
    },
  );
}
