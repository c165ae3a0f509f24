export { jobSchema } from './mor-format/schema.js';
export { runJob, type RunOptions, type RunResult } from './run/run-job.js';
export type { Summary } from './run/summary.js';
