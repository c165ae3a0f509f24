// V1 and P1: the results page in Chromium, and snapshots under MPI.
import { faster, quickerThan } from '../harness/goals.mjs';
import { outputOf } from '../harness/machine.mjs';
import { side } from '../harness/measure.mjs';

const slider = (shape) => side('mor', (session) => session.node('slider', { shape, page: session.path('index.html') }));
const [plane, solid] = [slider('plane'), slider('solid')];

/** The command that starts ranks on this machine alone, talking over shared memory and loopback. */
function findLauncher(session) {
  const version = outputOf('mpirun', ['--version']);
  if (!version) throw new Error('This row needs mpirun on PATH. On Debian: apt-get install openmpi-bin');
  const openMpi = /Open MPI|OpenRTE/.test(version);
  session.versions[openMpi ? 'Open MPI' : 'MPICH'] = /\d+(\.\d+)+/.exec(version)?.[0];
  const options = openMpi
    ? '--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo'
    : '-launcher fork -iface lo -genv UCX_TLS self,sm';
  return ['mpirun', ...options.split(' ')];
}

const snapshots = (label, ranks, count) =>
  side(
    label,
    (session, command) =>
      session.node('snapshots', { ranks, cells: 200, count }, { launcher: [...command, '-n', String(ranks)] }),
    findLauncher,
  )('sweep');

export const systemRows = [
  ...[
    { name: 'V1a', workload: 'A slider move in 2D: displacement', ours: plane('displacement') },
    { name: 'V1b', workload: 'The same: von Mises stress', ours: plane('stress') },
    { name: 'V1c', workload: 'A slider move in 3D: displacement', ours: solid('displacement') },
    { name: 'V1d', workload: 'The same: von Mises stress', ours: solid('stress') },
  ].map((row) => ({ ...row, wrongAbove: 1e-9, goals: [quickerThan(16e-3)] })),
  ...[
    { name: 'P1a', workload: '256 snapshots of 80,401 unknowns on 2 MPI ranks', count: 256 },
    { name: 'P1b', workload: 'The same: 48 snapshots', count: 48 },
  ].map(({ count, ...row }) => ({
    ...row,
    ours: snapshots('mor', 2, count),
    peer: snapshots('mor, 1 rank', 1, count),
    wrongAbove: 1e-8,
    goals: [faster(1.7)],
  })),
];
