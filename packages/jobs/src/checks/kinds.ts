import type { RunLog } from '../run-log.js';
import type { Study } from '../study.js';
import type { Check, Checked } from './check.js';
import { interpolatedData } from './interpolated-data.js';
import { unusedParameter } from './unused-parameter.js';

/** Every check of a job, in the order in which they run. */
const CHECKS: readonly Check[] = [unusedParameter, interpolatedData];

/** Runs the checks of one moment. */
export function runChecks<Moment extends keyof Checked>(
  moment: Moment,
  checked: Checked[Moment],
  study: Study,
  log: RunLog,
): void {
  for (const check of CHECKS) check[moment]?.(checked, study, log);
}
