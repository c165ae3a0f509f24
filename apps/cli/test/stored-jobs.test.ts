// Every later release must run the files in fixtures/ as they are. Never edit one: add another.
import { expect, test } from '@jest/globals';
import { project, rectangle, storedJob } from './project.js';

const BAR = rectangle(4, 1);

test.each([
  // The length times load / E.
  ['v1-tension.toml', ({ surrogate }) => surrogate.outputs({ stiffness: 160, load: 2 }).stretch, (4 * 2) / 160],
  // The body warms evenly at power / capacity, and its surroundings keep pace.
  ['v1-warming.toml', ({ surrogate }) => surrogate.outputs({ power: 7 }).middle, 20 + (7 * 4) / 2],
  // Half of E times the squared strain, over the area.
  ['v1-neurom-strip.toml', ({ summary }) => summary.energy, 0.5 * 2 * 0.1 ** 2 * 4],
])('%s still runs, and meets its formula', async (name, measure, expected) => {
  const result = await project({ 'job.toml': storedJob(name), 'Bar.geo': BAR, 'Geometries/Strip.geo': BAR }).run();
  expect(result.summary.warnings).toEqual([]);
  expect(measure(result) / expected).toBeCloseTo(1, 8);
});
