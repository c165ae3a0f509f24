import { test } from '@jest/globals';
import fc from 'fast-check';
import { enclose } from '../src/symbolic/interval.js';
import { BINARY, operationOf, UNARY } from '../src/symbolic/operations.js';

const number = fc.oneof(
  fc.integer({ min: -4, max: 4 }),
  fc.integer({ min: -800, max: 800 }).map((n) => n / 101),
);
const triple = fc
  .oneof(
    fc.tuple(number, number, number),
    number.map((n) => [n, n, n]),
  )
  .map((three) => three.toSorted((a, b) => a - b));

test.each(Object.keys({ ...UNARY, ...BINARY }))('the interval of %s holds every value that is defined', (op) => {
  const law = fc.property(triple, triple, (a, b) => {
    const value = operationOf(op)(a[1], b[1]);
    const [low, high] = enclose(op, [
      [a[0], a[2]],
      [b[0], b[2]],
    ]);
    return !Number.isFinite(value) || (low <= value && value <= high);
  });
  fc.assert(law, { seed: 1, numRuns: 500 });
});
