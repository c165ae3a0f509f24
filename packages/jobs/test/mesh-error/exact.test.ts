import { expect, test } from '@jest/globals';
import { BAND, errorsOf, PROBLEMS } from './exact-cases.mjs';
import { runFiles } from './run.js';

test('the estimate is between a third of the true error and five times it, and marks nothing as singular', async () => {
  const rows = [];
  for (const name of Object.keys(PROBLEMS)) rows.push(...(await errorsOf(name, runFiles)));
  const judged = rows.filter(({ error }) => error > BAND.above);
  const isInBand = ({ error, estimate }) => estimate >= BAND.least * error && estimate <= BAND.most * error;
  expect(judged.filter((row) => !isInBand(row))).toEqual([]);
  expect(rows.filter(({ singular }) => singular)).toEqual([]);
  expect(judged.length).toBeGreaterThanOrEqual(30);
}, 600_000);
