// G1 and G3: a job, stage by stage, and then evaluations of its model.
import { spread } from '../harness/statistics.mjs';
import { measurement, request, send } from './protocol.mjs';
import { Stages } from './stages.mjs';

/** The stages of a job, by their names in the table. The job's mesh is cached, so its stage only reads. */
const NAMES = { mesh: 'read', assemble: 'assemble', train: 'train', check: 'check', write: 'export' };

// The command's own bundle, which finds its files from where it lies.
const { runJob } = await import(new URL('../../../../apps/cli/dist/bundle/index.js', import.meta.url));

const stages = new Stages();
const onProgress = ({ stage }) => stage in NAMES && stages.next(NAMES[stage]);
const { surrogate, summary } = await runJob(request.job, { onProgress });

stages.next('evaluate');
const [E, theta] = surrogate.parameters.map(({ range }) => range);
const out = new Float64Array(surrogate.dofs);
for (let k = 0; k < 1000; k++) surrogate.solve({ E: spread(k, 2, E), theta: spread(k, 3, theta) }, { out });
stages.next();

const { backend, dofs: unknowns, error } = summary;
send({ ...measurement(stages.seconds), backend, stages: stages.byName, unknowns, error: error.max });
