import { afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { backendInfo } from '../../src/index.js';
import { useNativeBlas } from '../../src/node.js';
import { testProducts } from '../blas/product-suite.js';
import { testCholesky } from '../cholesky/cholesky-suite.js';
import { elasticity } from '../cholesky/problems.js';
import { testEigen } from '../dense/eigen-suite.js';

describe('on OpenBLAS', () => {
  beforeAll(() => expect(useNativeBlas()).toBe(true));
  testProducts();
  testCholesky();
  testEigen();
  test('the backend is reported', () => expect(backendInfo().blas).toMatch(/^OpenBLAS \d/));
});

describe('choosing the backend', () => {
  afterEach(() => void jest.restoreAllMocks());

  async function freshPackage(env = {}) {
    jest.replaceProperty(process, 'env', { ...process.env, ...env });
    jest.resetModules();
    const linalg = { ...(await import('../../src/index.js')), ...(await import('../../src/node.js')) };
    const backendAfterProduct = (n) => {
      linalg.matmul(linalg.identity(n), linalg.identity(n));
      return linalg.backendInfo().blas;
    };
    return { ...linalg, backendAfterProduct };
  }

  test('a lazy library waits for large work', async () => {
    const linalg = await freshPackage();
    expect(linalg.useNativeBlas({ lazy: true })).toBe(true);
    expect(linalg.backendAfterProduct(200)).toBe('wasm-simd');
    expect(linalg.backendAfterProduct(1000)).toMatch('OpenBLAS');
  });

  test.each([
    [{}, 'OpenBLAS'],
    [{ PMI_RANK: '0' }, 'wasm-simd'],
  ])('with the environment %j, many middling products end on %s', async (env, backend) => {
    const linalg = await freshPackage(env);
    linalg.useNativeBlas({ lazy: true });
    const backends = Array.from({ length: 40 }, () => linalg.backendAfterProduct(200));
    expect(backends[0]).toBe('wasm-simd');
    expect(backends.at(-1)).toMatch(backend);
  });

  test('the library is reported once it has run, and a Cholesky factorisation runs it', async () => {
    const linalg = await freshPackage();
    linalg.useNativeBlas();
    expect(linalg.backendInfo().blas).toBe('wasm-simd');
    const { rows, rowPointers, columns, values } = elasticity([8, 8, 8]);
    linalg.sparseCholesky(new linalg.CsrMatrix(rows, rows, rowPointers, columns, values));
    expect(linalg.backendInfo().blas).toMatch('OpenBLAS');
  });

  test('MOR_BLAS=off keeps the built-in kernels', async () => {
    const linalg = await freshPackage({ MOR_BLAS: 'off' });
    expect([linalg.findNativeBlas(), linalg.useNativeBlas()]).toEqual([undefined, false]);
    expect(linalg.backendAfterProduct(200)).toBe('wasm-simd');
  });

  test.each([
    ['missing/libopenblas.so', 'there is no such file'],
    [new URL(import.meta.url).pathname, 'it cannot be loaded'],
  ])('MOR_BLAS=%s is refused', async (path, reason) => {
    const linalg = await freshPackage({ MOR_BLAS: path });
    expect(() => linalg.useNativeBlas()).toThrow(reason);
  });
});
