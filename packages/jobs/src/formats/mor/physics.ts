import type { Group, Physics, PhysicsProblem } from '@mor/discretizers';
import type { Keys } from '@mor/discretizers/internal';
import type { Mesh } from '@mor/mesh';
import type { KeyPath } from '../../input/toml.js';
import type { JobPhysics } from '../../physics/job-physics.js';
import { jobKey } from '../job-key.js';
import type { MorJob } from './schema.js';

type Table = Readonly<Record<string, unknown>>;
type Entries = 'material' | 'boundary';

/** The job's physics, and its problem on a mesh. What needs no mesh is checked at once, before meshing. */
export function readPhysics(
  job: MorJob,
  kinds: readonly Physics[],
): { physics: JobPhysics; problemOn: (mesh: Mesh) => PhysicsProblem } {
  const { toml, settings } = job;
  const names = (all: readonly Physics[]): string => all.map(({ kind }) => `"${kind}"`).join(' or ');
  if (!settings.physics) throw toml.error([], `the table [physics] is missing. Add it, with kind = ${names(kinds)}.`);
  const { kind, ...chosen }: Table = settings.physics;
  const physics = kinds.find((each) => each.kind === kind)!;
  const choices = physics.keys.settings ?? {};
  refuseOthers(job, physics, ['physics'], chosen, ['kind', ...Object.keys(choices).map(jobKey)]);
  for (const [name, setting] of Object.entries(choices)) {
    const choice = chosen[jobKey(name)] as string | undefined;
    if (setting.type === 'value' || choice === undefined || setting.choices.includes(choice)) continue;
    const text = `physics.${jobKey(name)} "${choice}" does not apply to ${physics.kind}. ${setting.about}`;
    throw toml.error(['physics', jobKey(name)], text);
  }
  if (settings.material.length === 0) {
    const required = Object.entries(physics.keys.material).flatMap(([name, key]) => (key.required ? jobKey(name) : []));
    throw toml.error(['physics'], `no material is given. Add a [[material]] table with ${required.join(' and ')}.`);
  }
  const materials = readEntries(job, physics, 'material');
  const boundaries = readEntries(job, physics, 'boundary');
  if (settings.time && !physics.transient) {
    const transient = names(kinds.filter((each) => each.transient));
    throw toml.error(['time'], `[time] applies to ${transient} only; ${physics.kind} is static. Remove it.`);
  }
  const time = settings.time && {
    end: settings.time.end,
    steps: settings.time.steps,
    initial: settings.time.initial,
    place: toml.place('time'),
    keyPlaces: { initial: toml.place('time', 'initial') },
  };
  const keyPlaces = Object.fromEntries(Object.keys(choices).map((name) => [name, toml.place('physics', jobKey(name))]));

  const problemOn = (mesh: Mesh): PhysicsProblem => {
    const stated = Object.entries(choices).map(([name, setting]) => {
      const { dimension, about } = setting;
      const key = jobKey(name);
      const isRequired = dimension === mesh.dimension && setting.type !== 'value' && !setting.optional;
      if (isRequired && chosen[key] === undefined) throw toml.error(['physics'], `physics.${key} is missing. ${about}`);
      if (dimension !== undefined && dimension !== mesh.dimension && chosen[key] !== undefined)
        throw toml.error(
          ['physics', key],
          `physics.${key} applies in ${dimension}D, but the mesh is ${mesh.dimension}D. Remove it.`,
        );
      return [name, chosen[key]] as const;
    });
    return {
      ...Object.fromEntries(stated),
      keyPlaces,
      mesh,
      materials,
      boundaries,
      ...(time && { time }),
    };
  };
  return { physics, problemOn };
}

/** The entries of one table under the physics' own names, each with the places of its keys. */
function readEntries(job: MorJob, physics: Physics, table: Entries): (Table & { group: Group })[] {
  const { toml, settings } = job;
  const keys = physics.keys[table];
  const known = Object.keys(keys).map(jobKey);
  return settings[table].map(({ group, ...entry }: Table, i) => {
    refuseOthers(job, physics, [table, i], entry, known);
    if (table === 'boundary' && Object.keys(entry).length === 0)
      throw toml.error([table, i], `this boundary sets nothing. Give one of ${known.join(', ')}.`);
    const missing = Object.keys(keys).find((name) => keys[name].required && entry[jobKey(name)] === undefined);
    if (missing)
      throw toml.error([table, i], `${table}.${jobKey(missing)} is missing. Give a number or an expression.`);
    const keyPlaces = Object.fromEntries(Object.keys(keys).map((name) => [name, toml.place(table, i, jobKey(name))]));
    return { ...renamed(entry, keys), group: group as Group, place: toml.place(table, i, 'group'), keyPlaces };
  });
}

function renamed(entry: Table, keys: Keys): Table {
  return Object.fromEntries(
    Object.entries(keys).map(([name, key]) => {
      const value = entry[jobKey(name)];
      return [name, key.type === 'table' && value ? renamed(value as Table, key.keys) : value];
    }),
  );
}

function refuseOthers(
  { toml }: MorJob,
  { kind }: Physics,
  path: KeyPath,
  entry: Table,
  known: readonly string[],
): void {
  const other = Object.keys(entry).find((key) => !known.includes(key));
  if (other)
    throw toml.error(
      [...path, other],
      `${String(path[0])}.${other} does not apply to ${kind}. Its keys are ${known.join(', ')}.`,
    );
}
