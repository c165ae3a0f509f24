import { ComputationError } from '@mor/core';
import type { Host, MeshOptions } from '@mor/jobs';
import { nodeHost } from '@mor/jobs/node';
import { Mesh, type MeshData } from '@mor/mesh';
import { type Communicator, mpiSweep } from '@mor/mpi';

/**
 * The host of one rank. Rank 0 meshes for all, since Gmsh on several threads never gives the same mesh twice.
 * It also gives the mesher's warnings, and its error ends the job while the others wait.
 */
export function clusterHost(world: Communicator): Host {
  async function meshForAll(path: string, options: MeshOptions): Promise<Mesh> {
    if (world.rank > 0) {
      const data = world.broadcast<MeshData | string>(undefined);
      if (typeof data === 'string') throw new ComputationError(data);
      return new Mesh(data);
    }
    const own = await nodeHost.mesh!(path, options).catch((error: unknown) => {
      // The job goes on without a guide or a finer mesh, so the other ranks must hear that there is none.
      if (options.guide || options.sizes) world.broadcast(String(error));
      throw error;
    });
    world.broadcast<MeshData>({ ...own });
    return own;
  }
  // The other ranks take meshes in the order of asking, so meshings that are asked for together must not overtake.
  let last: Promise<unknown> = Promise.resolve();
  function mesh(path: string, options: MeshOptions): Promise<Mesh> {
    const result = last.then(() => meshForAll(path, options));
    last = result.catch(() => undefined);
    return result;
  }
  // The ranks may all be on one machine.
  const memory = world.broadcast(nodeHost.memory! / world.size);
  return { ...nodeHost, mesh, memory, sweep: mpiSweep(world) };
}
