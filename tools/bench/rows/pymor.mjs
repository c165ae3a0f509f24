// M1 to M7: workloads that both libraries run, timed inside the process. Both sides get the same request.
import { faster, memoryUnder, noLargerError, onNativeBlas, within } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';
import { spread } from '../harness/statistics.mjs';

const ours = (workload, request, options) => side('mor', (session) => session.node(workload, request, options));

const pymor = (workload, request, label = 'pyMOR') =>
  side(label, (session) => session.python('pymor', 'pymor_workloads', { workload, ...request }));

/** Returns `pick(name)`, which gives both sides of one measurement. */
function both(workload, request) {
  const [mine, theirs] = [ours(workload, request), pymor(workload, request)];
  return (name) => ({ ours: mine(name), peer: theirs(name) });
}

const isNear = (value, expected, tolerance) => Math.abs(value / expected - 1) <= tolerance;

export const CELLS = 316;

/** The largest value of u for -Δu = 1 on the unit square, from its Fourier series. */
const POISSON_PEAK = 0.0736713533;

/** The last is uniform, so its solution is known. */
const DIFFUSIONS = [
  [0.1, 0.4, 0.7, 1],
  [0.9, 0.2, 0.35, 0.6],
  [0.3, 0.8, 0.15, 0.45],
  [0.7, 0.7, 0.7, 0.7],
];

const BLOCK = { cells: CELLS, diffusions: DIFFUSIONS, products: true };
const block = both('thermal-block', BLOCK);
const leanBlock = pymor(
  'thermal-block',
  { ...BLOCK, diffusions: DIFFUSIONS.slice(0, 2), products: false },
  'pyMOR, no products',
);

const greedy = both('greedy', { grid: 4, vectors: 32, test: [0.1, 0.4, 1, 0.7, 0.2, 0.9], calls: 2000, batches: 5 });
const online = {
  wrongAbove: 0.05,
  check: ({ error, bound }) => !(error <= bound) && `its error bound, ${bound}, is below the error`,
};

/**
 * Snapshots with known singular values. The waves sin(kπx) sin(mπy) are orthogonal on the crossed grid, have the norm
 * CELLS / √2, and are eigenvectors of its Laplacian. Each side mixes them by a reflection, which keeps the singular values.
 */
function podRequest() {
  const waves = Array.from({ length: 200 }, (_, i) => [1 + (i % 15), 1 + Math.floor(i / 15), 0.9 ** i]);
  const eigenvalue = (k, m) => 4 - 4 * Math.cos((k * Math.PI) / (2 * CELLS)) * Math.cos((m * Math.PI) / (2 * CELLS));
  const largest = (weight) =>
    waves
      .map(([k, m, amplitude]) => amplitude * CELLS * Math.sqrt(weight(k, m) / 2))
      .sort((a, b) => b - a)
      .slice(0, 50);
  return { cells: CELLS, waves, euclidean: largest(() => 1), h1: largest(eigenvalue) };
}

const pod = both('pod', podRequest());
const wasmPod = ours('pod', podRequest(), { blas: 'off' });

// Halves and whole numbers have short cuts, which an exponent drawn from the range would not meet.
const burgers = (flux, drift = 0) => ({
  ...both('burgers', { flux, drift, cells: [120, 60], steps: 600, exponent: 1.7 })('solve'),
  wrongAbove: 1e-12,
});

const RANGE = [0.1, 1];
const NETWORK = {
  cells: 50,
  training: Array.from({ length: 100 }, (_, k) => 0.1 + (0.9 * k) / 99),
  validation: Array.from({ length: 20 }, (_, k) => spread(k, 2, RANGE)),
  test: Array.from({ length: 50 }, (_, k) => spread(k, 3, RANGE)),
  l2Err: 1e-5,
  // With no target loss, both sides make every restart.
  annMse: null,
  restarts: 10,
};

export const pymorRows = [
  {
    name: 'M1a',
    workload: 'Thermal block, 200,345 unknowns: discretise, solve',
    ...block('first'),
    wrongAbove: 1e-8,
    goals: [faster(5), memoryUnder(500)],
  },
  { name: 'M1b', workload: 'The same', ...block('first'), peer: leanBlock('first'), wrongAbove: 1e-8, goals: [] },
  {
    name: 'M2',
    workload: 'The same: a further solve',
    ...block('further'),
    wrongAbove: 1e-8,
    check: ({ answer: [, , peak] }) =>
      !isNear(peak * DIFFUSIONS.at(-1)[0], POISSON_PEAK, 1e-4) &&
      `its largest value, ${peak}, is not that of the series`,
    goals: [faster(5)],
  },
  {
    name: 'M3',
    workload: 'Greedy, 4096 values, 32 vectors',
    ...greedy('offline'),
    wrongAbove: 0.05,
    check: ({ answer: [first] }) => !isNear(first, 1.87457, 1e-5) && `its first estimate is ${first}, not 1.87457`,
    goals: [faster(40)],
  },
  { name: 'M4a', workload: 'That reduced model: solve', ...greedy('solve'), ...online, goals: [faster(8)] },
  { name: 'M4b', workload: 'The same: solve and estimate', ...greedy('estimate'), ...online, goals: [faster(8)] },
  { name: 'M5a', workload: 'POD of 200 × 200,345: H1 product', ...pod('h1'), wrongAbove: 1e-8, goals: [faster(1.5)] },
  {
    name: 'M5b',
    workload: 'The same: Euclidean',
    ...pod('euclidean'),
    wrongAbove: 1e-8,
    goals: [faster(1), onNativeBlas],
  },
  {
    name: 'M5c',
    workload: 'The same: Euclidean, no native BLAS',
    ...pod('euclidean'),
    ours: wasmPod('euclidean'),
    wrongAbove: 1e-8,
    goals: [within(3)],
  },
  {
    name: 'M5d',
    workload: 'The same: H1 product, no native BLAS',
    ...pod('h1'),
    ours: wasmPod('h1'),
    wrongAbove: 1e-8,
    goals: [faster(1.5)],
  },
  {
    name: 'M6a',
    workload: 'Burgers, 7200 cells, 600 steps: Engquist-Osher',
    ...burgers('engquist_osher'),
    goals: [faster(10)],
  },
  { name: 'M6b', workload: 'The same: simplified', ...burgers('simplified_engquist_osher'), goals: [faster(4)] },
  { name: 'M6c', workload: 'The same: Lax-Friedrichs', ...burgers('lax_friedrichs'), goals: [faster(4)] },
  { name: 'M6d', workload: 'M6a with a flux that is no power law', ...burgers('engquist_osher', 0.1), goals: [] },
  {
    name: 'M7',
    workload: 'POD-NN, 5101 unknowns (mean error)',
    ours: ours('network', NETWORK)('reduce'),
    peer: side('pyMOR 2024.1.2', (session) => session.python('torch', 'pymor_network', NETWORK))('reduce'),
    wrongAbove: 0.05,
    goals: [faster(5), noLargerError],
  },
];
