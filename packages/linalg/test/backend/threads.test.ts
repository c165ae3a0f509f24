import { afterEach, expect, jest, test } from '@jest/globals';
import { createHash } from 'node:crypto';
import { diffusion, elasticity, wave } from '../cholesky/problems.js';

afterEach(() => void jest.restoreAllMocks());

/** A copy of the package that has not yet looked at its environment, and will find `env` there. */
async function freshPackage(env) {
  jest.replaceProperty(process, 'env', env);
  jest.resetModules();
  return import('../../src/index.js');
}

const matrices = [diffusion(110), elasticity([11, 11, 11])];

/** A digest of the bits that every threaded operation gives. */
function workload({ CsrMatrix, matmul, matrix, sparseCholesky, sparseLu, syrk }) {
  const hash = createHash('sha256');
  const M = matrix(600, 600, wave(600 * 600));
  hash.update(matmul(M, M).data).update(syrk(M).data);
  for (const { rows, rowPointers, columns, values } of matrices) {
    const A = new CsrMatrix(rows, rows, rowPointers, columns, values);
    const X = matrix(9, rows, wave(9 * rows));
    hash.update(A.multiplyRows(X).data).update(sparseCholesky(A).solveRows(X).data);
    hash.update(sparseLu(A.withValues(values.map((value, p) => value * (1 + (p % 7) / 1000)))).solveRows(X).data);
  }
  return hash.digest('hex');
}

test('three threads give the same bits as one', async () => {
  const single = await freshPackage({ MOR_THREADS: '1' });
  const expected = workload(single);
  expect(workload(single)).toBe(expected);
  expect(single.backendInfo()).toEqual({ blas: 'wasm-simd', threads: 1 });

  const threaded = await freshPackage({ MOR_THREADS: '3' });
  for (let round = 0; round < 50 && threaded.backendInfo().threads < 3; round++)
    expect(workload(threaded)).toBe(expected);
  expect(threaded.backendInfo().threads).toBe(3);
  expect(workload(threaded)).toBe(expected);
});

function multiplyOnes({ matmul, matrix, backendInfo }, n) {
  const ones = matrix(n, n, new Float64Array(n * n).fill(1));
  expect(matmul(ones, ones).data.every((value) => value === n)).toBe(true);
  return backendInfo().threads;
}

const workers = process.getBuiltinModule('node:worker_threads');

test.each([
  ['small work', { MOR_THREADS: '4' }, 300],
  ['an MPI launcher', { PMI_RANK: '0' }, 1000],
])('%s starts no worker', async (_name, env, n) => {
  const Worker = jest.spyOn(workers, 'Worker');
  expect(multiplyOnes(await freshPackage(env), n)).toBe(1);
  expect(Worker).not.toHaveBeenCalled();
});

test('work goes on where workers cannot start', async () => {
  const Worker = jest.spyOn(workers, 'Worker').mockImplementation(() => {
    throw new Error('Access to this API has been restricted');
  });
  expect(multiplyOnes(await freshPackage({ MOR_THREADS: '2' }), 1000)).toBe(1);
  expect(Worker).toHaveBeenCalled();
});

test('work goes on without SharedArrayBuffer', async () => {
  const original = globalThis.SharedArrayBuffer;
  try {
    globalThis.SharedArrayBuffer = undefined;
    expect(multiplyOnes(await freshPackage({ MOR_THREADS: '2' }), 1000)).toBe(1);
  } finally {
    globalThis.SharedArrayBuffer = original;
  }
});

test.each(['0', 'two', '1.5'])('MOR_THREADS=%s is refused', async (text) => {
  const linalg = await freshPackage({ MOR_THREADS: text });
  expect(() => multiplyOnes(linalg, 1000)).toThrow(`MOR_THREADS is "${text}"`);
});
