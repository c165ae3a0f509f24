import { expect, test } from '@jest/globals';
import { loadSurrogate } from '@mor/surrogate/node';
import { project, rectangle, rowsOf } from './project.js';

const JOB = `mesh = { file = "bar.geo", size = 0.25 }
physics = { kind = "heat" }
parameters = { k = { range = [1, 4], default = 2 } }
material = [{ conductivity = "k", source = "x**2" }]
boundary = [{ group = "wall", temperature = 0 }]
outputs = { average = { mean = "u" }, inner = { value = "u", at = [1.6, 0.3] } }
`;

test('eval --errors, the library and summary.json state the same errors', async () => {
  const files = { 'bar.geo': rectangle(2, 1), 'job.toml': JOB, 'in.csv': 'k\n2\n3.3\n' };
  const { neurom, read, path } = project(files);
  expect(neurom('-cf', 'job.toml', '--out', 'out').status).toBe(0);
  const { stdout } = neurom('eval', 'out/model.mor', '--sweep', 'in.csv', '--errors');
  expect(stdout).toMatch(/^k,average,inner,average_error,inner_error\n/);
  const model = await loadSurrogate(path('out/model.mor'));
  const stated = rowsOf(stdout).map((row) => row.slice(3));
  expect(stated).toEqual([2, 3.3].map((k) => Object.values(model.outputErrors({ k })).map(({ total }) => total)));
  const parts = Object.values(JSON.parse(read('out/summary.json')).accuracy);
  expect(parts.map(({ reduction, mesh, time }, q) => (reduction + mesh + time) / stated[0][q])).toEqual([
    expect.closeTo(1, 12),
    expect.closeTo(1, 12),
  ]);
  // u = (32 x − x⁴) / 12 k has the mean 2.4 / k.
  const ratio = stated[0][0] / Math.abs(rowsOf(stdout)[0][1] - 1.2);
  expect(ratio).toBeGreaterThan(1 / 3);
  expect(ratio).toBeLessThan(5);
});
