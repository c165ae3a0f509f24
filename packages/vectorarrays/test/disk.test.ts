import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { toRows, writeNpy } from '@mor/linalg';
import { DiskVectorSpace, loadVectorArray } from '@mor/vectorarrays/node';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'mor-test-'))));
afterEach(() => rmSync(folder, { recursive: true }));

test('64 MiB of vectors are combined and multiplied in a few MiB of memory', () => {
  const dim = 2 ** 17;
  const space = new DiskVectorSpace(dim, { folder, memory: 2 ** 23 });
  const weights = Array.from({ length: 64 }, (_, k) => k + 1);
  const before = process.memoryUsage().arrayBuffers;
  const U = space.zeros(64).axpy(weights, space.ones());
  const sum = U.lincomb(weights.map(() => 1));
  expect([...U.inner(sum).data]).toEqual(weights.map((weight) => weight * ((64 * 65) / 2) * dim));
  expect(space.bytesInUse).toBeGreaterThanOrEqual(2 ** 26);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 25);
  space.cleanup();
});

test('room on disk is freed with the last copy, and no file is ever left behind', () => {
  const space = new DiskVectorSpace(100, { folder });
  const U = space.ones(10);
  const V = U.copy();
  expect(readdirSync(folder)).toEqual([]);
  U.release();
  expect(space.bytesInUse).toBe(8000);
  V.delete([0, 5]);
  expect(space.bytesInUse).toBe(6400);
  expect(V.dofs(Array.from({ length: 100 }, (_, i) => i)).data.every((value) => value === 1)).toBe(true);
  space.cleanup();
  expect(() => V.norm()).toThrow(/cleaned up/);
});

test('a missing folder is named', () => {
  expect(() => new DiskVectorSpace(2, { folder: join(folder, 'none') }).ones()).toThrow(/none: cannot write it/);
});

test('a matrix file gives its rows, its columns or one vector', () => {
  const [table, column] = [join(folder, 'table.txt'), join(folder, 'column.txt')];
  writeFileSync(table, '1 2 3\n4 5 6\n');
  writeFileSync(column, '1\n2\n');
  const read = (path, options?) => toRows(loadVectorArray(path, options).toNdarray());
  expect(read(table)).toEqual([
    [1, 2, 3],
    [4, 5, 6],
  ]);
  expect(read(table, { transpose: true })).toEqual([
    [1, 4],
    [2, 5],
    [3, 6],
  ]);
  expect(read(column, { singleVector: true })).toEqual([[1, 2]]);
  expect(() => read(table, { singleVector: true })).toThrow(/table.txt: expected one row or one column/);
});

test('a NumPy file in the layout of pyMOR 2026.1 gives the vectors that pyMOR reads', () => {
  const read = (shape, options?) => {
    const path = join(folder, 'vectors.npy');
    writeFileSync(path, writeNpy({ shape, data: new Float64Array(shape.reduce((a, b) => a * b)).map((_, i) => i) }));
    return loadVectorArray(path, options);
  };
  const U = read([200, 7], { layout: 'columns' });
  expect([U.length, U.dim, U.toArray(2)[1]]).toEqual([7, 200, 9]);
  expect(read([200, 7])).toMatchObject({ length: 200, dim: 7 });
  expect(read([200, 1])).toMatchObject({ length: 200, dim: 1 });
  for (const layout of [undefined, 'rows', 'columns'])
    expect(read([200], { layout })).toMatchObject({ length: 1, dim: 200 });
  expect(() => read([2, 2], { layout: 'column' })).toThrow(/Did you mean "columns"/);
  expect(() => read([2, 2], { layout: 'rows', transpose: true })).toThrow(/not both/);
});
