import { type NpyArray, rowMajor } from '@mor/linalg';
import { ERROR_SOURCES, type SurrogateAccuracy } from '../accuracy/data.js';
import type { Json } from '../maps/map.js';
import type { StoredArrays } from './arrays.js';
import type { JsonReader } from './json.js';

/** The manifest's entry. The arrays of its tables go to `add`. */
export function storeAccuracy(accuracy: SurrogateAccuracy, add: (key: string, array: NpyArray) => void): Json {
  const sources = ERROR_SOURCES.map((source): [string, Json | undefined] => {
    const table = accuracy[source];
    if (typeof table !== 'object') return [source, table];
    for (const part of ['points', 'shares'] as const)
      add(`${source}_${part}`, { shape: [...table[part].shape], data: rowMajor(table[part]) });
    if (table.times) add(`${source}_times`, { shape: [table.times.length], data: table.times });
    return [source, 'table'];
  });
  const outputs = accuracy.outputs.map(({ offset, floor, singular }) => ({ offset, floor, singular }));
  return { ...Object.fromEntries(sources), outputs };
}

/** `dimension` is the number of flat parameter values. */
export function readAccuracy(
  entry: JsonReader,
  arrays: StoredArrays,
  dimension: number,
  isTransient: boolean,
): SurrogateAccuracy {
  const outputs = entry
    .get('outputs')
    .items()
    .map((output) => ({
      offset: output.get('offset').number(),
      floor: output.get('floor').number(),
      singular: output.get('singular').boolean(),
    }));
  const [reduction, mesh, time] = ERROR_SOURCES.map((source) => {
    const kind = entry.get(source).optional()?.oneOf(['none', 'table']);
    if (kind !== 'table') return kind;
    return {
      points: arrays.matrix(`${source}_points`, undefined, dimension),
      times: isTransient ? arrays.floats(`${source}_times`, [undefined]).data : undefined,
      shares: arrays.matrix(`${source}_shares`, undefined, outputs.length),
    };
  });
  return { reduction, mesh, time, outputs };
}
