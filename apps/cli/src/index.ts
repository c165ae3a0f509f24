export { jobSchema } from '@mor/jobs';
export { runJob, type RunOptions, type RunResult, type Summary } from './run-job.js';
