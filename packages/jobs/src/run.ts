import { checkOptions, InputError } from '@mor/core';
import type { Physics } from '@mor/discretizers';
import { estimateMeshErrors } from './accuracy/mesh/mesh-errors.js';
import type { Refined } from './accuracy/refine/outcome.js';
import { refinedLevels } from './accuracy/refine/refined-levels.js';
import { checkAndRetrain } from './accuracy/retraining.js';
import { estimateTimeErrors } from './accuracy/time/time-errors.js';
import { runChecks } from './checks/kinds.js';
import { explainSingular } from './checks/lost-digits.js';
import { probesOf } from './checks/probes.js';
import { readStudy } from './formats/kinds.js';
import type { Host } from './host.js';
import { levelsOf } from './levels.js';
import { chooseMethod } from './methods/kinds.js';
import type { Reduction } from './methods/method.js';
import { type Outcome, resultOf, type StudyResult } from './result/result.js';
import { type Run, type RunListeners, RunLog } from './run-log.js';
import type { MeshRequest, Study } from './study.js';

/** Options of `runStudy`. */
export interface StudyOptions extends RunListeners {
  /** Physics of your own, which a job can then name as its `physics.kind`. */
  readonly physics?: readonly Physics[] | undefined;
}

/** Runs a job file of either format. It writes and prints nothing: the result holds the content of every file. */
export async function runStudy(file: string, host: Host, options: StudyOptions = {}): Promise<StudyResult> {
  checkOptions('runStudy', options, ['physics', 'onProgress', 'onNote', 'onWarning']);
  const run = { host, log: new RunLog(options) };
  return inJob(file, async () => resultOf(await compute(await readStudy(file, run, options.physics), run), run.log));
}

/** Does another process's share of a job: the same computation as `runStudy`, with no results. */
export async function assistStudy(file: string, host: Host): Promise<void> {
  const run = { host, log: new RunLog({}) };
  await inJob(file, async () => compute(await readStudy(file, run), run));
}

async function compute(study: Study, run: Run): Promise<Outcome> {
  if (study.shape) return (await import('./shape/compute.js')).computeShapes(study, study.shape, run);
  let reduction: Reduction | undefined;
  let source: MeshRequest | undefined;
  let finish: (() => Refined) | undefined;
  for await (const level of study.refinement ? refinedLevels(study, study.refinement, run) : levelsOf(study, run)) {
    const method = chooseMethod(study, level);
    reduction = await method.reduce(level, study.goal, { ...run, toml: study.toml }, reduction).catch((error) => {
      throw explainSingular(error, () => level.problem(), study.toml);
    });
    source = level.source;
    finish = await level.confirm?.(reduction);
    if (reduction.settled) break;
  }
  const { check, ...trained } = checkAndRetrain(reduction!, study, run);
  const { problem, surrogate } = trained;
  const extremes = probesOf(problem.space).filter((mu) => !trained.reduction.unstable?.contains(mu));
  runChecks('result', { surrogate, problem, extremes }, study, run.log);
  const { body, estimate } = study;
  const refined = finish?.();
  const mesh =
    !refined && estimate && 'mesh' in body ? await estimateMeshErrors(body, trained, source, run) : refined?.estimate;
  const time = estimate ? estimateTimeErrors(problem, surrogate, study, run) : undefined;
  return {
    study,
    ...trained,
    check,
    errors: { reduction: check?.quantities, mesh, time },
    refinement: refined?.summary,
  };
}

/** Libraries know what is wrong, but not always which file asked for it. */
async function inJob<T>(file: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError && error.place.file === undefined)
      throw new InputError(error.message, { file, cause: error });
    throw error;
  }
}
