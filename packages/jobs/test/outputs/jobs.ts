import { expect } from '@jest/globals';
import { readSurrogate } from '@mor/surrogate';
import { block, runInMemory } from '../memory.js';

/** Runs a job on a block, whose sides are `left`, `right`, `bottom` and `top`. `model` has been through its file. */
export async function run(text, { size = [4, 1], cells = [8, 4], order = 2, estimate = false, head = '' } = {}) {
  const job = `${head}\n[mesh]\nfile = "block.msh"\nestimate = ${estimate}\n${text}`;
  const result = await runInMemory({ 'job.toml': job, 'block.msh': block(size, cells, order) });
  return { ...result, model: readSurrogate(result.files['model.mor']) };
}

/** Matches each value to within a share of itself, or of 1 if it is 0. */
export function within(share, values) {
  const near = (x) => expect.closeTo(x, -Math.log10(2 * share * (Math.abs(x) || 1)));
  return Object.fromEntries(Object.entries(values).map(([name, x]) => [name, near(x)]));
}

export const SHEET = '[physics]\nkind = "elasticity"\nplane = "stress"';
export const HEAT = '[physics]\nkind = "heat"';
