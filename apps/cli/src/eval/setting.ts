import { ComputationError, InputError, type Place } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { EvaluationOptions, Surrogate } from '@mor/surrogate';
import { printWarning } from '../terminal/reporter.js';

/** The parameter values and the time that the command line fixes. */
export interface Setting {
  readonly mu: Mu;
  readonly at: EvaluationOptions;
}

export function readSetting(
  surrogate: Surrogate,
  { mu: assignments = [], time, extrapolate }: EvaluationOptions & { readonly mu?: readonly string[] },
): Setting {
  const values = new Map<string, number[]>();
  for (const assignment of assignments) {
    const [, name, list = ''] = /^\s*([^=]+?)\s*=(.*)$/.exec(assignment) ?? [];
    const numbers = list.split(',').map((text) => (text.trim() === '' ? NaN : Number(text)));
    if (!numbers.every(Number.isFinite))
      throw new InputError(
        `--mu ${assignment}: expected a name and a number, as in --mu E=0.004. Repeat --mu for each parameter.`,
      );
    if (values.has(name)) throw new InputError(`--mu ${name} is given twice. Keep one.`);
    if (numbers.length > 1 && sizeOf(surrogate, name) === 1) {
      throw new InputError(
        `--mu ${assignment}: ${name} takes one value, not ${numbers.length}. ` +
          'Write a decimal point, as in 1.5, or use --sweep for several values.',
      );
    }
    values.set(name, numbers);
  }
  const t = surrogate.data.times && values.get('t')?.[0];
  if (t !== undefined) {
    values.delete('t');
    if (time !== undefined && time !== t)
      printWarning(`--time ${time} is passed over, since --mu t=${t} is given too. Keep one.`);
  }
  const mu = Object.fromEntries([...values].map(([name, all]) => [name, all.length === 1 ? all[0] : all]));
  return { mu, at: { time: t ?? time, extrapolate } };
}

/** Puts a library's error in the command line's terms, at the row that caused it. */
export function withHint<T>(compute: () => T, place: Place = {}): T {
  try {
    return compute();
  } catch (error) {
    throw hinted(error, place);
  }
}

/** As `withHint`, for an error that was caught. */
export function hinted(error: unknown, place: Place): unknown {
  if (error instanceof ComputationError && place.file !== undefined)
    return new ComputationError(`${place.file}:${place.line}: ${error.message}`, { cause: error });
  if (!(error instanceof InputError) || error.place.file !== undefined) return error;
  return new InputError(error.message.replace('ask to extrapolate', 'pass --extrapolate'), { ...place, cause: error });
}

function sizeOf({ parameters, data }: Surrogate, name: string): number | undefined {
  if (data.times && name === 't') return 1;
  const parameter = parameters.find((each) => each.name === name || each.aliases?.includes(name));
  return parameter && (parameter.size ?? 1);
}
