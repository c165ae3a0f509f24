import type { Host } from '@mor/jobs';
import { assistStudy } from '@mor/jobs/internal';
import { useNativeBlas } from '@mor/linalg/node';
import { mpiRun } from '@mor/mpi';
import { EXIT } from '../exit-status.js';
import { describeFailure } from '../terminal/failure.js';
import { clusterHost } from './cluster-host.js';

/**
 * Runs a job on all ranks, which share out its full solves. Rank 0 runs `lead`, so it alone prints and writes,
 * and its status is that of the job. A failure on any rank ends all.
 */
export function runOnRanks(file: string, lead: (host: Host, ranks: number) => Promise<number>): Promise<number> {
  return mpiRun(
    async (world) => {
      const host = clusterHost(world);
      if (world.rank === 0) return lead(host, world.size);
      useNativeBlas({ lazy: true });
      await assistStudy(file, host);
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
