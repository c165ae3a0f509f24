// K1 to K4: the dense product, the sparse factorisations, and a saved model.
import { faster, onNativeBlas, quickerThan, within } from '../harness/goals.mjs';
import { side } from '../harness/measure.mjs';
import { cachedMesh } from './neurom-jobs.mjs';
import { CUBE, N1, runOurs } from './neurom.mjs';
import { CELLS } from './pymor.mjs';

const WASM = { blas: 'off' };

const gemm = (label, engine, options) =>
  side(label, (session) => session.node('gemm', { engine, n: 1000, warmUps: 2, calls: 5 }, options))('product');

// Each row runs its own sides, so that they take turns.
const wasm = () => gemm('mor, 1 thread', 'mor', WASM);
const openblas = () => gemm('OpenBLAS', 'openblas');

/** Returns `by(label, engine)`, the side that factorises one matrix. `describe` gives the request that makes it. */
function factorizing(describe) {
  const prepare = (session) =>
    session.once(describe, async () => {
      const file = session.path('matrix.npz');
      await session.node('matrices', { ...(await describe(session)), file });
      return file;
    });
  return (label, engine, options) => {
    const run = (session, file) =>
      engine === 'superlu'
        ? session.python('pymor', 'superlu', { file })
        : session.node('factorize', { engine, file }, options);
    return side(label, run, prepare)('factor');
  };
}

/** Both sides for one matrix, and ours without native BLAS. */
function cholesky(describe, { needsCorpus = false } = {}) {
  const by = factorizing(describe);
  const native = { ours: by('mor', 'cholesky'), peer: by('CHOLMOD', 'cholmod'), wrongAbove: 1e-8, needsCorpus };
  return { native, wasm: { ...native, ours: by('mor', 'cholesky', WASM) } };
}

const plane = cholesky(() => ({ cells: CELLS }));
const solid = cholesky(
  async (session) => ({
    ...CUBE.physics,
    mesh: await cachedMesh(session, CUBE, CUBE.sizes.at(-1)),
  }),
  { needsCorpus: true },
);
const advected = factorizing(() => ({ cells: CELLS, advection: [100, 50] }));

const saved = side(
  'mor',
  async (session, { model, run: { error } }) => {
    const calls = await session.node('saved-model', { model });
    return Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, { ...call, error }]));
  },
  async (session) => runOurs(session, N1, await N1.assessor(session)),
);

export const kernelRows = [
  ...[
    {
      name: 'K1a',
      workload: 'GEMM, n = 1000, no native BLAS',
      ours: wasm(),
      peer: gemm('Plain JavaScript', 'javascript'),
      goals: [faster(4)],
    },
    {
      name: 'K1b',
      workload: 'The same on two threads',
      ours: gemm('mor', 'mor', { ...WASM, threads: 2 }),
      peer: wasm(),
      goals: [faster(1.6)],
    },
    { name: 'K1c', workload: 'The same on one thread', ours: wasm(), peer: openblas(), goals: [] },
    {
      name: 'K1d',
      workload: 'The same with native BLAS',
      ours: gemm('mor', 'mor'),
      peer: openblas(),
      goals: [onNativeBlas],
    },
  ].map((row) => ({ ...row, wrongAbove: 1e-13 })),
  { name: 'K2a', workload: "Cholesky of M1's matrix: analyse, factor", ...plane.native, goals: [faster(0.9)] },
  { name: 'K2b', workload: 'The same, no native BLAS', ...plane.wasm, goals: [within(1.5)] },
  { name: 'K2c', workload: "Cholesky of N2's matrix", ...solid.native, goals: [faster(0.9)] },
  { name: 'K2d', workload: 'The same, no native BLAS', ...solid.wasm, goals: [within(3)] },
  ...[
    {
      name: 'K3a',
      workload: "N1's saved model: coefficients",
      ours: saved('coefficients'),
      goals: [quickerThan(2e-6)],
    },
    { name: 'K3b', workload: 'The same: the whole field', ours: saved('field'), goals: [quickerThan(20e-6)] },
    { name: 'K3c', workload: 'The same, into a given array', ours: saved('fieldInPlace'), goals: [quickerThan(20e-6)] },
  ].map((row) => ({ ...row, wrongAbove: 1e-5, needsCorpus: true })),
  {
    name: 'K4',
    workload: 'Sparse LU, 200,345 unknowns in 2D',
    ours: advected('mor', 'lu'),
    peer: advected("SciPy's SuperLU", 'superlu'),
    wrongAbove: 1e-8,
    goals: [faster(1)],
  },
];
