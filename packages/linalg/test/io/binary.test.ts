import { describe, expect, test } from '@jest/globals';
import { zipSync } from 'fflate';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import {
  dot,
  fromRows,
  readMat,
  readNpy,
  readNpz,
  readZip,
  writeMat,
  writeNpy,
  writeNpz,
  writeZip,
} from '../../src/index.js';
import { loadMatrix, saveMatrix } from '../../src/node.js';
import { bytes, entries, plain, SAMPLES, temporaryFolder } from './samples.js';

const folder = temporaryFolder();

describe.each([
  ['little', true],
  ['big', false],
])('a %s-endian MAT file', (_, little) => {
  const words = (...values) => (little ? (b) => b : (b) => b.swap32())(Buffer.from(Uint32Array.from(values).buffer));
  const element = (type, data) => Buffer.concat([words(type, data.length), data, Buffer.alloc(-data.length & 7)]);
  const small = (type, data) => Buffer.concat([words((data.length << 16) | type), data], 8);
  const variable = (name, kind, shape, values) =>
    element(
      14,
      Buffer.concat([
        element(6, words(kind, 0)),
        element(5, words(...shape)),
        small(1, bytes(name)),
        small(2, Buffer.from(values)),
      ]),
    );
  const compressed = (data) => Buffer.concat([words(15, deflateSync(data).length), deflateSync(data)]);
  const file = (variables, version = '\x01') =>
    Buffer.concat([bytes('MATLAB'.padEnd(124) + (little ? `\0${version}IM` : `${version}\0MI`)), ...variables]);
  const variables = [
    variable('x', 6, [1, 2], [200, 100]),
    variable('note', 4, [1, 2], [104, 105]),
    variable('y', 6, [2, 2], [1, 2, 3, 4]),
  ];

  test.each([false, true])('has doubles packed as bytes, and a second variable (compressed: %p)', (compress) => {
    const matrices = readMat(file(compress ? variables.map(compressed) : variables));
    expect([...matrices.keys()]).toEqual(['x', 'y']);
    expect(dot(matrices.get('x').re.data, matrices.get('x').re.data)).toBe(50000);
    expect(entries(matrices.get('y').re)).toEqual([
      [1, 3],
      [2, 4],
    ]);
  });

  test('says what a variable is, or which there are', () => {
    const path = join(folder, 'several.mat');
    writeFileSync(path, file(variables));
    expect(() => loadMatrix(path, { key: 'note' })).toThrow(/several.mat: "note" is text/);
    expect(() => loadMatrix(path, { key: 'X' })).toThrow(/holds "x", "y". Did you mean "x"/);
    expect(() => loadMatrix(path)).toThrow(/"x", "y".*key/);
    expect(entries(loadMatrix(path, { key: 'x' }).re)).toEqual([[200, 100]]);
  });

  test('of version 7.3 is refused with advice', () => expect(() => readMat(file([], '\x02'))).toThrow(/7\.3.*-v7/));

  test('is refused if its size or checksum is wrong', () => {
    expect(() => readMat(file([variable('x', 6, [2e9, 2e9], [1])]))).toThrow(/has 1 values/);
    const spoilt = file([compressed(variables[0])]);
    spoilt[spoilt.length - 1] ^= 1;
    expect(() => readMat(spoilt)).toThrow(/checksum/);
  });
});

describe.each(Object.entries(SAMPLES))('the matrix "%s" comes back unchanged', (_, data) => {
  test.each(['mtx', 'mtx.gz', 'MAT', 'npz', 'npy', 'txt', 'csv', 'tsv'])('from .%s', (extension) => {
    const path = join(folder, `a.${extension}`);
    saveMatrix(path, data);
    const sparse = plain(data).sparse && /mtx|MAT|npz/.test(extension);
    expect(plain(loadMatrix(path))).toEqual({ ...plain(data), sparse });
  });

  test.each([{ level: 4 }, { compress: true }])('from a MAT file with %j', (options) => {
    const matrices = readMat(
      writeMat(
        new Map([
          ['first', data],
          ['second', data],
        ]),
        options,
      ),
    );
    expect([...matrices.values()].map(plain)).toEqual([plain(data), plain(data)]);
  });
});

test('a file that cannot be written as asked is not written at all', () => {
  const save = (name, data, options) => () => saveMatrix(join(folder, name), data, options);
  expect(save('never.xls', SAMPLES.dense)).toThrow(/\.mtx, \.mat/);
  expect(save('never.mat', SAMPLES.dense, { key: '1st' })).toThrow(/not a MATLAB name/);
  expect(save('never.npy', { re: fromRows([[1]]), im: fromRows([[1, 2]]) })).toThrow(/imaginary part is 1 × 2/);
  expect(readdirSync(folder).join()).not.toContain('never');
});

describe('.npy and zip', () => {
  const arrays = new Map([
    ['cube', { shape: [1, 2, 2], data: Float64Array.of(0, 1, 2, 3, 4).subarray(1) }],
    ['größe', { shape: [2], data: Int32Array.of(-1, 2) }],
    ['__proto__', { shape: [], data: Uint8Array.of(200) }],
    ['2', { shape: [0, 3], data: new Float64Array(0) }],
  ]);

  test.each([false, true])('arrays keep their types and order (compressed: %p)', (compress) => {
    expect([...readNpz(writeNpz(arrays, { compress }))]).toEqual([...arrays]);
  });

  test('an archive is dated 1 January 2000 at noon, whenever it is written', () => {
    const view = new DataView(writeNpz(arrays).buffer);
    expect([view.getUint16(10, true), view.getUint16(12, true)]).toEqual([12 << 11, (20 << 9) | (1 << 5) | 1]);
  });

  test('a shape that the data cannot back is refused', () => {
    const file = Buffer.from(writeNpy(arrays.get('cube')));
    file.write('(9999999999, 9)}', file.indexOf('(1'));
    expect(() => readNpy(file, { file: 'a.npy' })).toThrow(/a.npy: shape \(9999999999, 9\).* 32 follow/);
    expect(() => writeNpy({ shape: [3], data: new Float64Array(2) })).toThrow(/does not fit/);
  });

  test('a changed byte is found', () => {
    const archive = Buffer.from(writeZip(new Map([['a', bytes('hello')]])));
    archive[archive.indexOf('hello')] ^= 1;
    expect(() => readZip(archive, { file: 'a.zip' })).toThrow(/a.zip: .*"a" does not match its checksum/);
  });

  test.each([
    [10, /checksum/],
    [2e9, /checksum/],
    [3e9, /more than 2 GiB/],
  ])('a megabyte that claims to be %d bytes is refused', (size, message) => {
    const archive = Buffer.from(zipSync({ a: new Uint8Array(1e6) }));
    archive.writeUInt32LE(size, archive.indexOf('PK\x01\x02') + 24);
    expect(() => readZip(archive)).toThrow(message);
  });
});
