import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import fc from 'fast-check';
import {
  readMat,
  readMatrixMarket,
  readNpy,
  readTextMatrix,
  readZip,
  writeMat,
  writeMatrixMarket,
  writeTextMatrix,
  writeZip,
} from '../../src/index.js';
import { readNpzMatrix, writeNpyMatrix, writeNpzMatrix } from '../../src/io/numpy-matrix.js';
import { bytes, SAMPLES } from './samples.js';

const each = (write) => Object.values(SAMPLES).map(write);
const mat = (options) => each((data) => writeMat(new Map([['A', data]]), options));
const members = readZip(writeNpzMatrix(SAMPLES.sparse));

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 127, 255, ...bytes('0123456789 \n-e.,')));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.array(byte, { maxLength: 1, minLength: 0 })), { maxLength: 4 });

test.each([
  ['.mat level 4', readMat, mat({ level: 4 })],
  ['.mat level 5', readMat, [...mat({}), ...mat({ compress: true })]],
  [
    '.mtx',
    readMatrixMarket,
    [
      ...each((data) => bytes(writeMatrixMarket(data))),
      bytes('%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3'),
    ],
  ],
  ['text', readTextMatrix, each((data) => bytes(writeTextMatrix(data, { delimiter: ',' })))],
  ['.npy', readNpy, each(writeNpyMatrix)],
  [
    '.npz',
    readNpzMatrix,
    [...each((data) => writeNpzMatrix(data)), ...each((data) => writeNpzMatrix(data, { compress: true }))],
  ],
  // Zipping after the change takes it past the checksum.
  ...[...members].map(([name, member]) => [
    `${name} in a sparse .npz`,
    (changed, options) => readNpzMatrix(writeZip(new Map(members).set(name, changed)), options),
    [member],
  ]),
])('a changed or truncated %s gives a result, or an error that names it', (_, read, files) => {
  const property = fc.property(
    fc.constantFrom(...files),
    edits,
    fc.option(fc.nat(), { freq: 2 }),
    (file, changes, cut) => {
      const changed = [...file];
      for (const [at, removed, added] of changes) changed.splice(at % file.length, added.length || removed, ...added);
      try {
        read(Uint8Array.from(cut === null ? changed : changed.slice(0, cut % file.length)), { file: 'sample' });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^sample/);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
