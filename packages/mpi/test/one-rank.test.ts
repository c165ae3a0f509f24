import { describe, expect, test } from '@jest/globals';
import { findLauncher, mpiMain, mpiRun, mpiWrapModel, mpiWrapOperator } from '@mor/mpi';
import { collectiveSuite } from './suites/collective.js';
import { drivenSuite, functions } from './suites/driven.js';

// With no launcher there is no job to end, so the communicator and the loop outlive their calls.
const world = await mpiRun((world) => world);
const loop = await mpiMain(functions, (loop) => loop);

describe('with no launcher', () => {
  test('there is one rank, and an exception rejects as usual', async () => {
    expect([world.rank, world.size, loop.size]).toEqual([0, 1, 1]);
    await expect(mpiMain([], () => JSON.parse('{'))).rejects.toThrow(/JSON/);
  });
  test('unknown options are refused', async () => {
    await expect(mpiRun(() => {}, { ranks: 2 })).rejects.toThrow('has no option "ranks"');
    expect(() => mpiWrapModel(undefined, { use_with: false })).toThrow('Did you mean "useWith"?');
    expect(() => mpiWrapOperator(undefined, { mpi_range: false })).toThrow('Did you mean "mpiRange"?');
  });
  collectiveSuite(world);
  drivenSuite(loop, { runs: 8 });
});

test.each([
  [{}, undefined],
  [{ SLURM_NTASKS: '8' }, undefined],
  [{ SLURM_STEP_NUM_TASKS: '1' }, undefined],
  [{ OMPI_COMM_WORLD_SIZE: '4', MOR_MPI: 'off' }, undefined],
  [{ OMPI_COMM_WORLD_SIZE: '4', SLURM_STEP_NUM_TASKS: '2' }, [4, 'Open MPI']],
  [{ PMI_SIZE: '3', MPI_LOCALNRANKS: '3', SLURM_STEP_NUM_TASKS: '1' }, [3, 'MPICH']],
  [{ PMI_PORT: 'localhost:4000', PMI_ID: '0', SLURM_STEP_NUM_TASKS: '1' }, [undefined, 'MPICH']],
  [{ SLURM_STEP_NUM_TASKS: '8', PMIX_RANK: '0' }, [8, 'Open MPI']],
])('the environment %j means the size and the library %j', (env, expected) => {
  const launcher = findLauncher(env);
  expect(launcher && [launcher.size, launcher.implementations[0]]).toEqual(expected);
});
