import { InputError } from '@mor/core';
import type { SurrogateParameter } from '../data.js';
import type { Json } from '../maps/map.js';
import { ShapeMap } from '../shape/shape-map.js';
import type { Surrogate } from '../surrogate.js';
import type { JsonReader } from './json.js';

/** The kind of map of a model with shape parameters. Releases that cannot move a mesh refuse it by this name. */
export const SHAPES = 'shapes';

const entryOf = (index: number): string => `shapes/${index}.mor`;

/** The settings of the map. Each shape's model is an entry of the archive, and a whole `model.mor`. */
export function storeShape({ names, samples }: ShapeMap, add: (entry: string, model: Surrogate) => void): Json {
  samples.forEach(({ model }, k) => add(entryOf(k), model));
  return { parameters: names, samples: samples.map(({ degrees, at }) => ({ degrees, at })) };
}

export function readShape(
  settings: JsonReader,
  parameters: readonly SurrogateParameter[],
  entries: ReadonlyMap<string, Uint8Array>,
  read: (bytes: Uint8Array, entry: string) => Surrogate,
): ShapeMap {
  const listOf = (key: string): JsonReader[] => settings.get(key).items();
  const names = listOf('parameters').map((name) => name.text());
  const samples = listOf('samples').map((sample, k) => {
    const bytes = entries.get(entryOf(k));
    if (!bytes) throw new InputError(`${entryOf(k)} is missing.`);
    const [degrees, at] = ['degrees', 'at'].map((key) => sample.get(key).items(names.length));
    return { degrees: degrees.map((n) => n.integer()), at: at.map((x) => x.number()), model: read(bytes, entryOf(k)) };
  });
  return new ShapeMap(parameters, names, samples);
}
