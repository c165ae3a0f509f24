import type { Key, Physics } from '@mor/discretizers';
import { FIELD_NAMES, OVER_TIME } from '@mor/surrogate/internal';
import * as z from 'zod';
import { OUTPUTS } from '../../outputs/kinds.js';
import { jobKey } from '../job-key.js';

type Shape = Record<string, z.ZodType>;

export const value = z.union([z.number(), z.string().min(1)], { error: 'a number, or an expression in quotes' });
export const group = z.union([z.string(), z.int()], { error: 'a physical name in quotes, or a tag' });
export const field = z.enum(FIELD_NAMES);
export const unit = z.string().max(40).optional().describe('A label, such as "mm". Nothing is converted.');

/** The keys of one table in all these physics. Where two have the same key, the later one describes it. */
export function entryShape(kinds: readonly Physics[], table: 'material' | 'boundary'): Shape {
  return shapeOf(kinds, ({ keys }) => keys[table], keySchema);
}

/** The keys of `[physics]` besides its kind, with the choices of all these physics. */
export function settingsShape(kinds: readonly Physics[]): Shape {
  const choicesOf = (name: string): string[] =>
    kinds.flatMap(({ keys }) => {
      const setting = keys.settings?.[name];
      return setting && setting.type !== 'value' ? setting.choices : [];
    });
  return shapeOf(
    kinds,
    ({ keys }) => keys.settings ?? {},
    ({ type }, name) => (type === 'value' ? value : z.enum([...new Set(choicesOf(name))])),
  );
}

/** The keys of all kinds of output. */
export function outputShape(): Shape {
  const types = {
    field,
    group,
    integrand: z.literal([...FIELD_NAMES, '1', 1]),
    component: z.enum(['u', 'ux', 'uy', 'uz']),
    point: z.array(value).min(1).max(3),
    expression: z.string().min(1),
  };
  const keys = OUTPUTS.flatMap((output) => Object.entries(output.keys));
  return {
    ...Object.fromEntries(keys.map(([name, { type, about }]) => [name, types[type].optional().describe(about)])),
    over_time: z.enum(OVER_TIME).optional().describe('With [time]: one number for the whole course.'),
    unit,
  };
}

function shapeOf<K extends { about: string }>(
  kinds: readonly Physics[],
  keysOf: (physics: Physics) => Readonly<Record<string, K>>,
  schemaOf: (key: K, name: string) => z.ZodType,
): Shape {
  const described = (physics: Physics): [string, z.ZodType][] =>
    Object.entries(keysOf(physics)).map(([name, key]) => [
      jobKey(name),
      schemaOf(key, name).optional().describe(`${key.about} (${physics.kind})`),
    ]);
  return Object.fromEntries(kinds.flatMap(described));
}

function keySchema(key: Key): z.ZodType {
  if (key.type === 'value') return value;
  if (key.type === 'flag') return z.boolean();
  const list = z.array(value).min(1).max(3);
  if (key.type === 'vector') return list;
  if (key.type === 'principal')
    return z.union([...value.options, list], { error: 'a number, an expression in quotes, or a list of up to three' });
  if (key.type === 'directions') return z.array(list).length(2);
  const inner = Object.entries(key.keys).map(([name, each]) => {
    const schema = keySchema(each);
    return [jobKey(name), (each.required ? schema : schema.optional()).describe(each.about)] as const;
  });
  return z.strictObject(Object.fromEntries(inner));
}
