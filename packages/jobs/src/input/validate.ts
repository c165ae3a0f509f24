import { didYouMean, InputError, withPlace } from '@mor/core';
import * as z from 'zod';
import { type KeyPath, type TomlFile, valueAt } from './toml.js';

interface Fault {
  readonly path: KeyPath;
  readonly message: string;
  readonly unknownKey?: boolean;
}

const MAX_FAULTS = 8;

/**
 * Checks a TOML file against a schema of strict objects, and reports every fault with its line.
 * With `onUnknownKey`, an unknown key is reported there and otherwise passed over.
 */
export function validate<Schema extends z.ZodType>(
  toml: TomlFile,
  schema: Schema,
  { onUnknownKey }: { onUnknownKey?: (warning: string) => void } = {},
): z.output<Schema> {
  // A schema is used once, so compiling it would cost more than it saves.
  const result = schema.safeParse(toml.data, { jitless: true });
  if (result.success) return result.data;
  if (result.error.issues.filter((issue) => mendChoice(issue, [], toml.data)).length > 0)
    return validate(toml, schema, { onUnknownKey });
  const layout = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const faults = result.error.issues.flatMap((issue) => describe(issue, [], toml.data, layout));
  const located = ({ path, message }: Fault): string => withPlace(message, toml.place(...path));

  if (onUnknownKey && faults.every((fault) => fault.unknownKey)) {
    for (const fault of faults) {
      onUnknownKey(located(fault));
      Reflect.deleteProperty(valueAt(toml.data, fault.path.slice(0, -1)) as object, fault.path.at(-1)!);
    }
    return validate(toml, schema);
  }
  // A misspelt key explains the missing one, so it comes first.
  const [first, ...others] = faults.sort((a, b) => Number(b.unknownKey ?? false) - Number(a.unknownKey ?? false));
  throw new InputError(
    [first.message, ...others.slice(0, MAX_FAULTS).map(located)].join('\n'),
    toml.place(...first.path),
  );
}

/** Replaces a word that differs from one of its choices only in letter case, spaces and hyphens. Returns whether it did. */
function mendChoice(issue: z.core.$ZodIssue, parent: KeyPath, data: unknown): boolean {
  const path = [...parent, ...issue.path];
  if (issue.code === 'invalid_union') return issue.errors.flat().some((inner) => mendChoice(inner, path, data));
  const given = valueAt(data, path);
  if (issue.code !== 'invalid_value' || typeof given !== 'string') return false;
  const bare = (word: string): string => word.toLowerCase().replace(/[\s\u200b_-]/g, '');
  const choice = issue.values.find((each) => typeof each === 'string' && each !== given && bare(each) === bare(given));
  return choice !== undefined && Reflect.set(valueAt(data, path.slice(0, -1)) as object, path.at(-1)!, choice);
}

function describe(issue: z.core.$ZodIssue, parent: KeyPath, data: unknown, layout: Layout): Fault[] {
  const path = [...parent, ...issue.path];
  const value = valueAt(data, path);
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      path: [...path, key],
      message: unknownKey(key, path, layout),
      unknownKey: true,
    }));
  }
  if (issue.code === 'invalid_union') {
    // Where the value has the shape of one alternative, that one's faults are the useful ones.
    const fitting = issue.errors.filter((all) =>
      all.every((inner) => inner.path.length > 0 || inner.code !== 'invalid_type'),
    );
    if (fitting.length === 1) return fitting[0].flatMap((inner) => describe(inner, path, data, layout));
  }
  if (value === undefined) {
    const about = layoutAt(layout, path)?.description;
    return [{ path, message: `${nameOf(path)} is missing.${about ? ` ${about}` : ''}` }];
  }
  const given =
    typeof value === 'number'
      ? String(value)
      : JSON.stringify(value, (_, v: unknown) => (typeof v === 'bigint' ? Number(v) : v)).slice(0, 60);
  const hint = typeof value === 'string' ? hintForText(issue, value) : '';
  return [{ path, message: `${nameOf(path)} must be ${expectation(issue, path, value)}, not ${given}.${hint}` }];
}

function hintForText(issue: z.core.$ZodIssue, text: string): string {
  const choices = issue.code === 'invalid_value' ? issue.values.filter((choice) => typeof choice === 'string') : [];
  if (choices.length > 0) return didYouMean(text, choices);
  const wanted = issue.code === 'invalid_type' ? issue.expected : issue.code === 'invalid_value' && 'number';
  const isNumber = text.trim() !== '' && Number.isFinite(Number(text));
  const fits =
    wanted === 'boolean' ? /^(true|false)$/.test(text) : isNumber && (wanted === 'number' || wanted === 'int');
  return fits ? ' Remove the quotes.' : '';
}

const TYPES: Readonly<Record<string, string>> = {
  string: 'text in quotes',
  number: 'a finite number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a table',
  record: 'a table',
};

function expectation(issue: z.core.$ZodIssue, path: KeyPath, value: unknown): string {
  const bound = (words: string, limit: number | bigint): string =>
    Array.isArray(value) ? `a list of ${words} ${limit}` : `${words} ${limit}`;
  switch (issue.code) {
    case 'invalid_type':
      if (issue.expected === 'array' && path.length === 1)
        return `a list of tables, each headed [[${String(path[0])}]]`;
      return TYPES[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return issue.values.map((choice) => JSON.stringify(choice)).join(' or ');
    case 'too_small':
      return typeof value === 'string' ? 'some text' : bound(issue.inclusive ? 'at least' : 'above', issue.minimum);
    case 'too_big':
      return bound(issue.inclusive ? 'at most' : 'below', issue.maximum);
    default:
      // Unions and refinements carry their own words.
      return issue.message;
  }
}

function unknownKey(key: string, table: KeyPath, layout: Layout): string {
  const keysAt = (path: KeyPath): string[] => Object.keys(layoutAt(layout, path)?.properties ?? {});
  const home = keysAt([]).find((other) => [...keysAt([other]), ...keysAt([other, 0])].includes(key));
  const known = keysAt(table);
  const hint =
    didYouMean(key, known) || (home ? ` It belongs under [${home}].` : ` The keys here are ${known.join(', ')}.`);
  return `unknown key "${key}"${table.length > 0 ? ` in ${nameOf(table)}` : ''}.${hint}`;
}

type Layout = z.core.JSONSchema.BaseSchema;

function layoutAt(layout: Layout | undefined, [key, ...rest]: KeyPath): Layout | undefined {
  if (!layout) return undefined;
  const table = layout.anyOf?.find((option) => option.properties) ?? layout;
  if (key === undefined) return { ...layout, ...table };
  const inner = typeof key === 'number' ? table.items : (table.properties?.[String(key)] ?? table.additionalProperties);
  return typeof inner === 'object' && !Array.isArray(inner) ? layoutAt(inner, rest) : undefined;
}

function nameOf(path: KeyPath): string {
  const names = path.filter((key) => typeof key === 'string');
  return names.length === 1 ? `[${names[0]}]` : names.join('.');
}
