import { expect, test } from '@jest/globals';
import { block, runInMemory } from './memory.js';

const MESH = block([2, 1], [46, 22], 2);

/** A flux of 1 through two lengths of 1, the second with the conductivity `k`. The far end reaches 1 + 1 / k. */
const wall = (k, more = '') =>
  runInMemory({
    'part.msh': MESH,
    'job.toml': `mesh = { file = "part.msh", estimate = false }
physics = { kind = "heat" }
material = [{ group = "near", conductivity = 1 }, { group = "far", conductivity = ${k} }]
boundary = [{ group = "left", temperature = 0 }, { group = "right", flux = 1 }]
outputs = { end = { mean = "u", group = "right" } }
${more}`,
  });

test('a contrast of 1e6 loses nothing worth a warning', async () => {
  const { warnings, outputs } = (await wall(1e6)).summary;
  expect(warnings).toEqual([]);
  expect(Math.abs(outputs.end - (1 + 1e-6))).toBeLessThan(1e-5);
});

test.each([1e9, 1e10])('a contrast of %d gets a warning with the size of the loss', async (k) => {
  const { warnings, outputs } = (await wall(k)).summary;
  const [, stated] = /job.toml:3: rounding may have changed the solution by (\S+) .* times stiffer/.exec(warnings[0]);
  const error = Math.abs(outputs.end - (1 + 1 / k));
  expect(Number(stated)).toBeGreaterThan(error / 2);
  expect(Number(stated)).toBeLessThan(10 * error);
});

test('the warning names the values at which digits are lost', async () => {
  const more = 'parameters = { k = { range = [1e8, 1e10], scale = "log" } }';
  const { warnings } = (await wall('"k"', more)).summary;
  expect(warnings).toContainEqual(expect.stringMatching(/rounding may have changed .* at k = 10000000000,/));
});

test('a contrast that makes the matrix singular is named as the cause', async () => {
  await expect(wall(1e14)).rejects.toThrow(/job.toml:3: .*double precision.* \((1|2)[.,].* about 1e14 times stiffer/);
});
