import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { InputError } from '@mor/core';
import { fileError, writeFiles } from '@mor/core/node';
import { useNativeBlas } from '@mor/linalg/node';
import type { Sweep } from '@mor/reductors';
import { type Surrogate, writeSurrogate } from '@mor/surrogate';
import { renderPage } from '@mor/viewer';
import { type Job, readJob } from '../job/read-job.js';
import { describeMu } from './check.js';
import { fieldsFile } from '@mor/surrogate/internal';
import type { Outcome } from './outcome.js';
import { type RunListeners, RunLog } from './run-log.js';
import { type Summary, summarize } from './summary.js';

export interface RunOptions extends RunListeners {
  /** Where the results go. Default: `Results/<name of the job file>`. */
  readonly out?: string | undefined;
  /** Shares out the full solves among processes that all run this job. */
  readonly sweep?: Sweep | undefined;
}

export interface RunResult {
  readonly folder: string;
  readonly summary: Summary;
  readonly surrogate: Surrogate;
  /** The results were written, but a tolerance that the job itself set was missed. */
  readonly toleranceMissed: boolean;
}

/** Runs a job file as `neurom -cf` does. Nothing is written until everything is computed. */
export async function runJob(file: string, options: RunOptions = {}): Promise<RunResult> {
  const log = new RunLog(options, options.sweep);
  const name = basename(file, extname(file));
  const folder = options.out ?? join('Results', name);
  log.stage('read');
  const job = await readJob(file, log.warn);
  checkWritable(folder);
  useNativeBlas({ lazy: true });

  const outcome = await compute(job, log);
  const missed = reportError(outcome, log);

  log.stage('write');
  const { mesh } = outcome.surrogate.data;
  const error = outcome.check && { max: outcome.check.max, mean: outcome.check.mean, samples: outcome.check.samples };
  const surrogate = outcome.surrogate.with({ name, error });
  const model = writeSurrogate(surrogate);
  const solution = mesh && {
    'solution.vtu': fieldsFile(surrogate, mesh, surrogate.defaults(), { onWarning: log.warn }),
  };
  const summary = summarize(outcome, log);
  const { history, view, reference } = outcome;
  const errors = outcome.check && [...outcome.check.errors];
  const exports = Object.entries(outcome.exports ?? {}).map(
    ([path, content]) => [resolve(options.out ?? 'Results', path), content] as const,
  );
  const files = {
    ...Object.fromEntries(exports),
    ...outcome.files,
    ...solution,
    'model.mor': model,
    'index.html': renderPage({ model, title: name, summary: { ...summary, errors }, history, view, reference }),
    'summary.json': `${JSON.stringify(summary, null, 2)}\n`,
  };
  writeFiles(Object.fromEntries(Object.entries(files).map(([path, content]) => [resolve(folder, path), content])));

  for (const [output, value] of Object.entries(summary.outputs))
    log.note(`${output} = ${Number(value.toPrecision(6))}`);
  log.note(`Wrote ${folder} in ${log.seconds().total.toFixed(2)} s. To explore it, open ${join(folder, 'index.html')}`);
  return { folder, summary, surrogate, toleranceMissed: missed && outcome.tolerance?.fromJob === true };
}

/** Does another process's share of a job: the same computation as `runJob`, with nothing printed or written. */
export async function assistJob(file: string, sweep: Sweep): Promise<void> {
  const log = new RunLog({}, sweep);
  const job = await readJob(file, log.warn);
  useNativeBlas({ lazy: true });
  await compute(job, log);
}

async function compute(job: Job, log: RunLog): Promise<Outcome> {
  try {
    return job.format === 'neurom'
      ? await (await import('../neurom-format/run.js')).runNeuromJob(job, log)
      : await (await import('../mor-format/run.js')).runMorJob(job, log);
  } catch (error) {
    // Libraries know what is wrong, but not always which file asked for it.
    if (error instanceof InputError && error.place.file === undefined)
      throw new InputError(error.message, { file: job.toml.file, cause: error });
    throw error;
  }
}

/** Says how good the model is, and returns whether it missed its tolerance. */
function reportError({ check, tolerance, surrogate }: Outcome, log: RunLog): boolean {
  if (!check) return false;
  const [max, mean] = [check.max.toExponential(1), check.mean.toExponential(1)];
  const size = surrogate.parameters.length > 0 ? `${surrogate.modes} mode${surrogate.modes === 1 ? '' : 's'}. ` : '';
  log.note(
    `${size}Error against ${check.samples} full solve${check.samples === 1 ? '' : 's'}: largest ${max}, mean ${mean}.`,
  );
  if (!tolerance || check.max <= tolerance.value) return false;
  const where = describeMu(check.worst);
  log.warn(
    `the tolerance ${tolerance.value.toExponential()} was missed: the error reaches ${max}${where && ` at ${where}`}. ${tolerance.cure}`,
  );
  return true;
}

/** A long run should not end by finding that its results have nowhere to go. */
function checkWritable(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw fileError('write', folder, { code: 'ENOTDIR' });
  try {
    accessSync(existing, constants.W_OK);
  } catch (cause) {
    throw fileError('write', folder, cause);
  }
}
