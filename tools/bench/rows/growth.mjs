// G1 to G5: how time and memory grow with the size of a problem, and with the number of solves.
import { goal } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';
import { JOB, jobFolder } from './neurom-jobs.mjs';
import { CUBE, HOLES, oneLevel } from './neurom.mjs';
import { CELLS } from './pymor.mjs';

/** A larger problem falls out of the processor's caches, so it may exceed its law by this factor. */
const SLACK = 1.5;

/** The stages that hold a factorisation or solves with it. */
const SOLVING = ['train', 'check', 'solve'];

/** Under nested dissection, the powers of the size with which work and fill grow, by dimension. */
const DISSECTION = { 2: { work: 1.5, fill: 1 }, 3: { work: 2, fill: 4 / 3 } };

function growthGoals(dimension) {
  const { work, fill } = DISSECTION[dimension];
  const bound = ({ unknowns, small }, power) => SLACK * (unknowns / small.unknowns) ** power;
  const stagesGrow = (solving, power) => (large) =>
    Object.entries(large.stages)
      .filter(([name]) => SOLVING.includes(name) === solving)
      .every(([name, { seconds }]) => seconds <= bound(large, power) * large.small.stages[name].seconds);
  return [
    goal(`solving as n^${work}`, stagesGrow(true, work)),
    goal('other stages as n', stagesGrow(false, 1)),
    goal(
      `memory as n${fill > 1 ? '^(4/3)' : ''}`,
      (large) => large.megabytes <= bound(large, fill) * large.small.megabytes,
    ),
  ];
}

/** Runs two sizes, each in a process of its own. The measurement is the larger, and holds the smaller as `small`. */
function twoSizes(run, sizes, prepare) {
  const both = async (session, prepared = sizes) => {
    const [small, large] = [await run(session, prepared[0]), await run(session, prepared[1])];
    const note = `${[small, large].map(({ unknowns }) => unknowns.toLocaleString('en-US')).join(' to ')} unknowns`;
    return { run: { ...large, small, note, error: Math.max(small.error ?? NaN, large.error ?? NaN) } };
  };
  return side('mor', both, prepare)('run');
}

function jobGrowth(job, sizes) {
  const prepare = async (session) => {
    const folder = (size) => jobFolder(session, { ...job, sizes: [size], edits: oneLevel(size) });
    return [await folder(sizes[0]), await folder(sizes[1])];
  };
  const ours = twoSizes((session, cwd) => session.node('staged-job', { job: JOB }, { cwd }), sizes, prepare);
  return { ours, wrongAbove: 1e-5, goals: growthGoals(job.dimension), needsCorpus: true };
}

function solveGrowth(problem, dimension, sizes, unknowns) {
  const run = (session, cells) => session.node('staged-solve', { problem, cells, file: 'solution.vtu' });
  const size = goal(`${unknowns.toLocaleString('en-US')} unknowns`, (large) => large.unknowns >= unknowns);
  return { ours: twoSizes(run, sizes), wrongAbove: 1e-7, goals: [size, ...growthGoals(dimension)] };
}

export const growthRows = [
  { name: 'G1', workload: 'N1 on one level, at 10× its size', ...jobGrowth(HOLES, ['0.25', '0.073']) },
  { name: 'G2', workload: 'M1 at 10× its size', ...solveGrowth('thermal-block', 2, [CELLS, 1000], 2_000_000) },
  { name: 'G3', workload: 'N2 on one level, at 10× its size', ...jobGrowth(CUBE, ['0.25', '0.105']) },
  { name: 'G4', workload: 'Solid elastic cube', ...solveGrowth('cube', 3, [25, 55], 500_000) },
  {
    name: 'G5',
    workload: '1000 solves of 9941 unknowns, after 200',
    ours: side('mor', (session) => session.node('many-solves', { cells: 70, settle: 200, solves: 1000 }))('solves'),
    wrongAbove: 1e-8,
    // Keeping one solution of each solve would add 80 MB.
    goals: [goal('peak grows < 10 MB', ({ megabytes, before }) => megabytes - before < 10)],
  },
];
