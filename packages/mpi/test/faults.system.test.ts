import { spawnSync } from 'node:child_process';
import { describe, expect, test } from '@jest/globals';
import { findMpi } from '@mor/mpi';
import { bundle, IMPLEMENTATIONS, launch, RANK_ENVIRONMENT } from './support/launch.js';

const [program, fullHeap] = [await bundle('faults'), await bundle('full-heap')];
const LIBRARIES = { MPICH: 'libmpich.so.12', 'Open MPI': 'libmpi.so.40' };

describe.each(IMPLEMENTATIONS)('%s', (implementation) => {
  const run = (fault, ranks, env = {}) => launch(implementation, ranks, [program, fault], { env, seconds: 60 });

  test.each([
    ['an exception on a worker', 'worker', 3, 1, /error on rank 2: TypeError: the cause/g],
    ['bad input on every rank', 'everywhere', 3, 2, /error on rank \d: the cause/g],
    ['an exception that rank 0 swallows while others wait', 'swallowed', 2, 2, /error on rank 0: the cause/g],
    ['a task that fails while rank 0 is busy', 'task', 2, 2, /error on rank 1: the cause/g],
    ['an exception in a timer', 'timer', 2, 1, /error on rank 1: TypeError: the cause/g],
    ['a rank that exits with status 0', 'exit', 2, 1, /rank 1 left with status 0/g],
    ['a rank that returns early', 'early', 3, 3, /Rank 2 has ended, but others still wait/g],
    ['a sweep on which the ranks disagree', 'apart', 2, 3, /sweep of 0 tasks, but rank 1 at one of 1/g],
  ])('%s ends the job, and is reported once', async (_, fault, ranks, expectedStatus, message) => {
    const { status, stdout, stderr } = await run(fault, ranks);
    expect({ status, stdout, reports: stderr.match(message)?.length ?? stderr }).toEqual({
      status: expectedStatus,
      stdout: '',
      reports: 1,
    });
  });

  test('a rank that is killed ends the job', async () => {
    const { status, stdout, stderr } = await run('killed', 2);
    expect(status).toBeGreaterThan(0);
    expect(stdout + stderr).toMatch(/signal 9/);
    expect(stdout).not.toContain('ended well');
  });

  test('starting takes no memory from a heap that cannot grow', async () => {
    const { status, stdout } = await launch(implementation, 2, [fullHeap], { seconds: 60 });
    expect({ status, stdout }).toEqual({ status: 0, stdout: 'lost 0 bytes\n'.repeat(2) });
  });

  test("the other implementation's library is refused", async () => {
    const other = IMPLEMENTATIONS.find((name) => name !== implementation);
    const { status, stdout, stderr } = await run('none', 2, { MOR_MPI: LIBRARIES[other] });
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(`started by ${implementation}'s mpirun, but ${LIBRARIES[other]} is ${other}`);
  });

  test('a library that is missing on one rank alone ends the job', async () => {
    const second = [':', '-n', '1', 'env', 'MOR_MPI=libnothing.so', process.execPath, program, 'none'];
    const { status, stderr } = await launch(implementation, 1, [program, 'none', ...second], { seconds: 60 });
    expect(status).toBe(2);
    expect(stderr).toContain('MOR_MPI is "libnothing.so", which cannot be used');
  });
});

test('a library that sees fewer ranks than were started is refused', () => {
  // This is what a process finds when srun has no --mpi option.
  const env = { ...RANK_ENVIRONMENT, SLURM_STEP_NUM_TASKS: '4', MOR_MPI: LIBRARIES.MPICH };
  const { status, stderr } = spawnSync(process.execPath, [program, 'none'], { encoding: 'utf8', env, timeout: 60_000 });
  expect(status).toBe(2);
  expect(stderr).toMatch(/4 processes were started by srun, but MPICH .* sees 1.* set MOR_MPI=off/);
});

test('with no launcher, the script is one rank and needs no koffi', () => {
  // The bundle lies in a temporary folder, where only NODE_PATH could find koffi.
  const { stdout } = spawnSync(process.execPath, [program, 'none'], { encoding: 'utf8', env: {} });
  expect(stdout).toBe('rank 0 of 1\nended well\n');
});

test('findMpi gives the version that the launcher reports', () => {
  const { implementation, version } = findMpi();
  expect(implementation).toBe('Open MPI');
  expect(spawnSync('mpirun.openmpi', ['--version'], { encoding: 'utf8' }).stdout).toContain(`) ${version}\n`);
});
