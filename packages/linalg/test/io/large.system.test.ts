import { expect, test } from '@jest/globals';
import { readMatrixMarket, readTextMatrix } from '../../src/index.js';

const ROWS = 560_000;
const LINE_BYTES = 1000;

/** 560 MB, more than a string can hold. Wide columns keep the count of numbers, and so the time, small. */
function largeFile(header, lineOf) {
  const bytes = Buffer.alloc(header.length + ROWS * LINE_BYTES, ' ');
  bytes.write(header);
  for (let k = 1; k <= ROWS; k++) {
    const line = `${lineOf(k)}\n`;
    bytes.write(line, header.length + k * LINE_BYTES - line.length);
  }
  return bytes;
}

const sum = (values) => values.reduce((a, b) => a + b);

test('a Matrix Market file of 560 MB is read', () => {
  const header = `%%MatrixMarket matrix coordinate real general\n${ROWS} ${ROWS} ${ROWS}\n`;
  const { re } = readMatrixMarket(largeFile(header, (k) => `${k} ${k} ${k}.5`));
  expect([re.nnz, sum(re.values)]).toEqual([ROWS, (ROWS * (ROWS + 2)) / 2]);
});

test('a table of 560 MB is read', () => {
  const { re } = readTextMatrix(largeFile('# k, 0.5\n', (k) => `${k},0.5`));
  expect([...re.shape, sum(re.data)]).toEqual([ROWS, 2, (ROWS * (ROWS + 2)) / 2]);
});
