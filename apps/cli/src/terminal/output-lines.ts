import type { StudyResult } from '@mor/jobs';
import { ERROR_SOURCES, withError } from '@mor/surrogate/internal';

const CAUSES = { reduction: 'the reduction', mesh: 'the mesh', time: 'the time steps' };
/** An error below this share of its value is rounding, and needs no cause. */
const ROUNDING = 1e-9;

/** Each output at the default parameters as value ± error, with the main cause of that error. */
export function outputLines({ surrogate, summary: { outputs, units = {}, accuracy = {} } }: StudyResult): string[] {
  const names = surrogate.outputNames.length > 0 ? surrogate.outputNames : Object.keys(accuracy);
  return names.map((name) => {
    const { value = outputs[name], ...error } = accuracy[name];
    if (!Number.isFinite(value)) return `${name} has no finite value`;
    const total = ERROR_SOURCES.reduce((sum, source) => sum + (error[source] ?? 0), 0);
    const unknown = ERROR_SOURCES.filter((source) => error[source] === null).map((source) => CAUSES[source]);
    const [main] = ERROR_SOURCES.toSorted((a, b) => error[b]! - error[a]!);
    const cause = total > ROUNDING * Math.abs(value) ? `  (mostly from ${CAUSES[main]})` : '';
    const note = unknown.length > 0 ? `  (no estimate for ${unknown.join(' and ')})` : cause;
    return `${name} = ${withError(value, { ...error, total }, Object.hasOwn(units, name) ? units[name] : undefined)}${note}`;
  });
}
