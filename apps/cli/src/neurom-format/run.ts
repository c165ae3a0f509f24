import type { NeuromJob } from '../job/read-job.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';
import { runStudy } from './run-study.js';

export function runNeuromJob(job: NeuromJob, log: RunLog): Promise<Outcome> {
  if (!job.settings.solver.ParametricStudy)
    throw job.toml.error(['solver', 'ParametricStudy'], 'set ParametricStudy = true.');
  return runStudy(job, log);
}
