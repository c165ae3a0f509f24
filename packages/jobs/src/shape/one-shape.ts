import { InputError } from '@mor/core';
import type { Mesh } from '@mor/mesh';
import { withStepsOf } from '../accuracy/time/choose-steps.js';
import { describeMu } from '../describe.js';
import { discretizeOn, type Level } from '../levels.js';
import type { FullProblem } from '../problem.js';
import { type Run, RunLog } from '../run-log.js';
import type { MeshedBody, Study, Values } from '../study.js';

/** A study with fixed values, on a mesh of their shape and with the time steps of the default shape. */
export function levelOn(mesh: Mesh, study: Study, reference: FullProblem, run: Run): Level {
  const own = discretizeOn(mesh, study.body as MeshedBody, { ...study, time: undefined }, run);
  const problem = withStepsOf(reference, own);
  return { index: 0, count: 1, mesh, problem: () => problem };
}

/** Does work on one of many shapes. It adds no lines to the log, and its errors and new kinds of warning say where they arose. */
export async function inShape<T>(values: Values, { host, log }: Run, work: (run: Run) => Promise<T>): Promise<T> {
  const where = `That is in the shape with ${describeMu(values)}.`;
  const wording = (warning: string): string => warning.replace(/ That is in the shape .*|-?\d[\d.]*(e[+-]?\d+)?/g, '');
  const onWarning = (warning: string): void => {
    if (!log.warnings.some((other) => wording(other) === wording(warning))) log.warn(`${warning} ${where}`);
  };
  try {
    return await work({ host, log: new RunLog({ onWarning }) });
  } catch (error) {
    if (error instanceof InputError) error.message += ` ${where}`;
    throw error;
  }
}
