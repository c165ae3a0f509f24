import { expect, test } from '@jest/globals';
import { solverCounts } from '@mor/linalg/internal';
import { block, runInMemory } from './memory.js';

/** Runs a job, and counts the rows of all matrices that it factorises. */
async function counted(mesh, text) {
  const before = solverCounts.factorizedRows;
  const job = `mesh = { file = "part.msh", estimate = false }\n${text}`;
  const { summary } = await runInMemory({ 'part.msh': mesh, 'job.toml': job });
  return { summary, rows: solverCounts.factorizedRows - before };
}

test('a stout solid is trained, bounded and checked with a factor of its corners alone', async () => {
  const { summary, rows } = await counted(
    block([2, 1, 1], [14, 9, 9], 2),
    `physics = { kind = "elasticity" }
parameters = { E = [500, 2000], nu = { range = [0, 0.3], default = 0 } }
material = [{ E = "E", nu = "nu", body_force = [1, 0, 0] }]
boundary = [{ group = "left", displacement = [0, 0, 0] }]
outputs = { end = { mean = "ux", group = "right" } }`,
  );
  expect(summary.method).toBe('preconditioned');
  expect(rows).toBeLessThan(summary.dofs / 4);
  // With nu = 0 it is a bar, whose end moves by f L² / 2E.
  expect(summary.outputs.end / (2 / 1250)).toBeCloseTo(1, 3);
});

test('a transient job factorises one matrix to train and check, and one for its bound', async () => {
  const { summary, rows } = await counted(
    block([2, 1], [56, 28], 2),
    `physics = { kind = "heat" }
parameters = { k = { range = [1, 10], scale = "log" } }
material = [{ group = "near", conductivity = 1, capacity = 1 }, { group = "far", conductivity = "k", capacity = 1 }]
boundary = [{ group = "left", temperature = 0 }, { group = "right", flux = 1 }]
time = { end = 100, steps = 20, initial = 0 }
outputs = { end = { mean = "u", group = "right" } }`,
  );
  expect(summary.method).toBe('preconditioned');
  expect(rows).toBeLessThanOrEqual(2 * summary.dofs);
  // By then it is steady: two resistances in series.
  expect(summary.outputs.end / (1 + 1 / Math.sqrt(10))).toBeCloseTo(1, 3);
});

test('a soft part beside a stiff one meets the tolerance of the stress in one training', async () => {
  const notes = [];
  const job = `mesh = { file = "part.msh", estimate = false }
physics = { kind = "elasticity" }
parameters = { a = { range = [1e2, 1e4], scale = "log" }, b = { range = [1e2, 1e4], scale = "log" } }
material = [
  { group = "near", E = "a", nu = 0.3, body_force = [0, 0, -1e-2] },
  { group = "far", E = "b", nu = 0.3, body_force = [0, 0, -1e-2] },
]
boundary = [{ group = "left", displacement = [0, 0, 0] }]`;
  const files = { 'part.msh': block([2, 1, 1], [6, 3, 3], 2), 'job.toml': job };
  const { summary } = await runInMemory(files, { onNote: (note) => notes.push(note) });
  expect(summary.method).toBe('preconditioned');
  expect(summary.warnings).toEqual([]);
  expect(notes.filter((note) => /Reducing|training goes on/.test(note))).toHaveLength(1);
});
