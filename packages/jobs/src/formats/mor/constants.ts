import type { Physics } from '@mor/discretizers';
import { ExpressionParameterFunctional } from '@mor/functions';
import { withValues } from '@mor/functions/internal';
import { jobKey } from '../job-key.js';
import { checkName } from './parameters.js';
import type { MorJob } from './schema.js';

/** The values of `[constants]`. */
export type Constants = Readonly<Record<string, number>>;

/** Each constant is a number, or an expression of those before it. */
export function readConstants({ toml, settings }: MorJob): Constants {
  const values: Record<string, number> = {};
  for (const [name, given] of Object.entries(settings.constants)) {
    const fault = (message: string): Error => toml.error(['constants', name], `constant "${name}" ${message}`);
    checkName(name, fault);
    const other = (['parameters', 'outputs'] as const).find((table) => Object.hasOwn(settings[table], name));
    if (other) throw fault(`has the name of an entry of [${other}]. Rename one.`);
    values[name] =
      typeof given === 'number'
        ? given
        : toml.at(['constants', name], () => new ExpressionParameterFunctional(given, {}, { values }).evaluate());
  }
  return values;
}

/** The job with the values of the constants in its expressions, so that nothing later needs to know them. */
export function withConstants({ toml, settings }: MorJob, constants: Constants, kinds: readonly Physics[]): MorJob {
  if (Object.keys(constants).length === 0) return { toml, settings };
  const inValue = (value: unknown): unknown => {
    if (typeof value === 'string') return withValues(value, constants);
    if (Array.isArray(value)) return value.map(inValue);
    return typeof value === 'object' && value ? inTable(value, (key) => key !== 'group') : value;
  };
  const inTable = <T extends object>(table: T, isExpression: (key: string) => boolean): T =>
    Object.fromEntries(
      Object.entries(table).map(([key, value]) => [key, isExpression(key) ? inValue(value) : value]),
    ) as T;
  const settingKeys = kinds.flatMap(({ keys }) => Object.entries(keys.settings ?? {}));
  const isValueSetting = (key: string): boolean =>
    settingKeys.some(([name, { type }]) => type === 'value' && jobKey(name) === key);
  const outputs = Object.entries(settings.outputs).map(
    ([name, entry]) => [name, inTable(entry, (key) => key === 'formula' || key === 'at')] as const,
  );
  return {
    toml,
    settings: {
      ...inTable(settings, (key) => key === 'material' || key === 'boundary'),
      physics: settings.physics && inTable(settings.physics, isValueSetting),
      time: settings.time && inTable(settings.time, (key) => key === 'initial'),
      outputs: Object.fromEntries(outputs),
    },
  };
}
