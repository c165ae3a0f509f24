import { csvHeader } from '@mor/core/internal';
import { type Mesh, referenceElement } from '@mor/mesh';
import { type Surrogate, writeSurrogate } from '@mor/surrogate';
import { fieldsFile } from '@mor/surrogate/internal';
import { basename, extname } from 'pathe';
import type { Errors } from '../accuracy/estimate.js';
import type { ReductionCheck } from '../accuracy/reduction.js';
import { reportError } from '../accuracy/reduction-report.js';
import type { Refined } from '../accuracy/refine/outcome.js';
import { stateErrors } from '../accuracy/stated.js';
import { reportSteps } from '../accuracy/time/report.js';
import { verdictOf, warnOfErrors } from '../accuracy/verdict.js';
import type { Reduction } from '../methods/method.js';
import { savedOutputs } from '../outputs/reaction.js';
import type { FullProblem } from '../problem.js';
import type { RunLog } from '../run-log.js';
import type { Study } from '../study.js';
import type { Chart, PageContent } from './page-content.js';
import { setupOf } from './setup.js';
import { type StudySummary, summarize } from './summary.js';

/** What a study computed. */
export interface Outcome {
  readonly study: Study;
  readonly reduction: Reduction;
  readonly problem: FullProblem;
  readonly surrogate: Surrogate;
  /** Against full solves on the same mesh. Absent where the result is itself the full solve. */
  readonly check: Omit<ReductionCheck, 'solves'> | undefined;
  readonly errors: Errors;
  /** Where the job has a `mesh.tolerance`. */
  readonly refinement?: Refined['summary'] | undefined;
}

/** All results of a job. */
export interface StudyResult {
  readonly surrogate: Surrogate;
  readonly summary: StudySummary;
  /** A tolerance that the job itself set was missed. */
  readonly toleranceMissed: boolean;
  /** By name in the results folder: `model.mor`, `solution.vtu` if there is a mesh, and the data of each chart as CSV. */
  readonly files: Readonly<Record<string, string | Uint8Array>>;
  /** What NeuROM writes elsewhere, by the path from the working folder: `Results/Paraview/…` and `Trained_models/…`. */
  readonly projectFiles: Readonly<Record<string, string | Uint8Array>>;
  /** The charts that the job asks for, by the name of their file without its extension. */
  readonly charts: Readonly<Record<string, Chart>>;
  /** What the results page shows besides the model. */
  readonly page: PageContent;
}

/** Says how good the model is, and turns it into files and figures. */
export function resultOf(outcome: Outcome, log: RunLog): StudyResult {
  const { study, problem, reduction, check } = outcome;
  const missed = reportError(outcome, log);
  const stated = stateErrors(problem, outcome.surrogate, outcome.errors, reduction.isFullSolve === true);
  const missedSteps = reportSteps(problem, stated, study, log);
  warnOfErrors(stated, study, problem.mesh, log);

  log.stage('write');
  const name = basename(study.toml.file, extname(study.toml.file));
  const error = check && { max: check.max, mean: check.mean, samples: check.samples };
  const surrogate = outcome.surrogate.with({
    name,
    title: study.title,
    ...(problem.data.outputs && !problem.data.shape && { outputs: savedOutputs(problem, outcome.surrogate) }),
    error,
    tolerance: reduction.tolerance?.value,
    warnings: log.standingWarnings(),
    untrusted: log.untrusted,
    accuracy: stated.accuracy,
  });
  const { details, reference, charts = {}, projectFiles = {} } = study.report?.(surrogate, reduction) ?? {};
  const { mesh } = surrogate.data;
  const meshError = outcome.errors.mesh?.cells;
  const files = {
    ...Object.fromEntries(Object.entries(charts).map(([stem, chart]) => [`${stem}.csv`, chartData(chart)])),
    ...(mesh && {
      'solution.vtu': fieldsFile(surrogate, mesh, surrogate.defaults(), { onWarning: log.warn, meshError }),
    }),
    'model.mor': writeSurrogate(surrogate),
  };
  const summary = summarize({ ...outcome, surrogate }, stated, details, log);
  const errors = check && [...check.errors];
  return {
    surrogate,
    summary,
    toleranceMissed: missed || missedSteps || outcome.refinement?.met === false,
    files,
    projectFiles,
    charts,
    page: {
      title: study.title ?? name,
      summary: { ...summary, errors },
      history: reduction.history,
      view: study.view,
      reference,
      setup: mesh && setupOf(problem, mesh),
      verdict: verdictOf(stated),
      meshError: mesh && meshError && atNodes(mesh, meshError),
    },
  };
}

/** One row for each point of each series. */
function chartData({ series, xLabel }: Chart): string {
  const rows = series.flatMap(({ label, x, y }) => Array.from(x, (value, i) => `${label},${value},${y[i]}\n`));
  return csvHeader(['series', xLabel, 'value']) + rows.join('');
}

/** The largest share of the cells around each node, in per cent and with the two digits that a picture needs. */
function atNodes({ blocks, nodeCount }: Mesh, shares: Float64Array): number[] {
  const largest = new Float64Array(nodeCount);
  let cell = 0;
  for (const { type, connectivity } of blocks) {
    const size = referenceElement(type).nodeCount;
    for (let at = 0; at < connectivity.length; at += size, cell++)
      for (const node of connectivity.subarray(at, at + size)) largest[node] = Math.max(largest[node], shares[cell]);
  }
  return Array.from(largest, (share) => Number((100 * share).toPrecision(2)));
}
