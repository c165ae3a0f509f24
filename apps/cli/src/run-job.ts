import { basename, extname, join, resolve } from 'node:path';
import { checkOptions } from '@mor/core';
import { checkWritable, writeFiles } from '@mor/core/node';
import type { Host, RunListeners, StudySummary } from '@mor/jobs';
// The main entry would build the schema of mor's format for every job.
import { runStudy } from '@mor/jobs/internal';
import { nodeHost } from '@mor/jobs/node';
import { useNativeBlas } from '@mor/linalg/node';
import type { Sweep } from '@mor/reductors';
import type { Surrogate } from '@mor/surrogate';
import { lineChart, renderPage } from '@mor/viewer';
import { jobFrom, keepingEarlierResults } from './earlier-results.js';
import { version } from './installation.js';
import { outputLines } from './terminal/output-lines.js';

export interface RunOptions extends RunListeners {
  /** Where the results go. Default: `Results/<name of the job file>`. */
  readonly out?: string | undefined;
  /** Shares out the full solves among processes that all run this job. */
  readonly sweep?: Sweep | undefined;
}

/** The content of `summary.json`. */
export interface Summary extends StudySummary {
  readonly version: string;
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
  checkOptions('runJob', options, ['out', 'sweep', 'onProgress', 'onNote', 'onWarning']);
  const { sweep, ...rest } = options;
  return runAndWrite(file, { ...nodeHost, sweep }, rest);
}

/** `runJob` on any host. */
export async function runAndWrite(
  file: string,
  host: Host,
  { out, onProgress, onNote, onWarning }: Omit<RunOptions, 'sweep'>,
): Promise<RunResult> {
  const start = performance.now();
  const folder = out ?? join('Results', basename(file, extname(file)));
  checkWritable(folder);
  useNativeBlas({ lazy: true });
  const result = await runStudy(file, host, { onProgress, onNote, onWarning });

  const summary = { version, job: jobFrom(folder, file), ...result.summary };
  const files = {
    ...Object.fromEntries(Object.entries(result.charts).map(([stem, chart]) => [`${stem}.svg`, lineChart(chart)])),
    ...result.files,
    'index.html': renderPage({ ...result.page, model: result.files['model.mor'] as Uint8Array }),
    'summary.json': `${JSON.stringify(summary, null, 2)}\n`,
  };
  // What NeuROM writes under `Results` follows a results folder that the user chose.
  const inProject = (path: string): string => resolve(path.replace(/^Results(?=\/)/, (usual) => out ?? usual));
  const write = (): void =>
    writeFiles({ ...placed(result.projectFiles, inProject), ...placed(files, (name) => resolve(folder, name)) });
  if (out === undefined) keepingEarlierResults(folder, summary.job, write, onNote);
  else write();

  for (const line of outputLines(result)) onNote?.(line);
  const seconds = ((performance.now() - start) / 1000).toFixed(2);
  onNote?.(`Wrote ${folder} in ${seconds} s. To explore it, open ${join(folder, 'index.html')}`);
  return { folder, summary, surrogate: result.surrogate, toleranceMissed: result.toleranceMissed };
}

function placed<Content>(
  files: Readonly<Record<string, Content>>,
  place: (path: string) => string,
): Record<string, Content> {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [place(path), content]));
}
