import { runJob } from '@mor/cli';
import { stringify } from 'smol-toml';
import { examples, project, rectangle } from './project.js';

const hold = (Entity, Normal, Value = 0) => ({ Entity, Normal, Value });

/** A bar of length 10 with both ends held. */
export const BAR = {
  geometry: { Name: 'Bar', A: 2 },
  DirichletDictionryList: [hold(1, 0), hold(2, 0, 0.005)],
  material: { E: 175 },
  interpolation: { dimension: 1, np: 41 },
};

/** A strip of 4 × 1 on rollers, stretched by a tenth. */
export const STRIP = {
  geometry: { Name: 'Strip' },
  DirichletDictionryList: [hold('wall', 0), hold('bottom', 1), hold('tip', 0, 0.4)],
  material: { E: 2, nu: 0 },
  interpolation: { dimension: 2, MaxElemSize2D: 0.5 },
};

/** The strip clamped at one end, under its weight. */
export const CANTILEVER = {
  ...STRIP,
  DirichletDictionryList: [hold('wall', 0), hold('wall', 1)],
  material: { E: 1, nu: 0.3 },
  solver: { volume_forces: true },
};

export const STUDY = {
  ...CANTILEVER,
  solver: { ParametricStudy: true, Problem: 'AngleStiffness' },
  parameters: { para_1_min: 0.01, para_1_max: 0.04, N_para_1: 4, para_2_min: 0, para_2_max: 2, N_para_2: 4 },
};

/** A folder with a job in NeuROM's format. Each of `changes` adds keys to its tables. */
export function neuromJob(base, ...changes) {
  const job = { ...base };
  for (const [table, keys] of changes.flatMap(Object.entries))
    job[table] = Array.isArray(keys) ? keys : { ...job[table], ...keys };
  const folder = project({ 'job.toml': stringify(job), 'Geometries/Strip.geo': rectangle(4, 1) }, { from: examples });
  async function run() {
    const notes = [];
    const result = await runJob(folder.path('job.toml'), {
      out: folder.path('out'),
      onNote: (note) => notes.push(note),
    });
    return { ...folder, ...result, log: notes.join('\n') };
  }
  return { ...folder, run };
}
