import { InputError } from '@mor/core';
import { type NpyArray, rowMajor, writeNpy, writeZip } from '@mor/linalg';
import { MAP_READERS } from '../maps/kinds.js';
import type { Json, StoredMap } from '../maps/map.js';
import { checkFinite } from '../numbers.js';
import { entryParameters } from '../parameters.js';
import type { Surrogate } from '../surrogate.js';
import { storeAccuracy } from './accuracy.js';
import { storeMesh } from './mesh.js';
import { storeOutput } from './outputs.js';
import { storePhysics } from './physics.js';
import { storeShape } from './shape.js';
import { MANIFEST, versionOf } from './version.js';

/** Returns the bytes of a `model.mor`. The same model gives the same bytes. */
export function writeSurrogate(surrogate: Surrogate): Uint8Array {
  if (!(surrogate as Partial<Surrogate> | undefined)?.data?.map) {
    throw new InputError(
      'Only a Surrogate can be saved. Make one of a reduced model with reductor.toSurrogate(space).',
    );
  }
  const { name, parameters, mesh, components = 1, basis, map, times, physics, outputs = [], error } = surrogate.data;
  const { title, tolerance, warnings, untrusted, accuracy, shape } = surrogate.data;
  if (map !== shape && !MAP_READERS.has(map.kind)) {
    const kinds = [...MAP_READERS.keys()].join('", "');
    throw new InputError(`A map of kind "${map.kind}" cannot be saved: model.mor holds the kinds "${kinds}".`);
  }
  const entries = new Map<string, Uint8Array>();
  const add = (key: string, array: NpyArray): void => {
    if (array.data instanceof Float64Array) checkFinite(array.data, `The array "${key}"`);
    entries.set(`${key}.npy`, writeNpy(array));
  };
  // The models of the shapes hold the basis, the mesh, the physics, and all outputs but the formulas.
  if (!shape) add('basis', { shape: [...basis.shape], data: rowMajor(basis) });
  if (times) add('times', { shape: [times.length], data: times });
  const { settings, arrays }: StoredMap = shape
    ? { settings: storeShape(shape, (entry, model) => entries.set(entry, writeSurrogate(model))), arrays: {} }
    : map.store();
  for (const [key, array] of Object.entries(arrays)) add(`map/${key}`, array);

  // Every property is named, so that nothing else on the caller's objects becomes part of the format.
  const manifest: Json = {
    formatVersion: versionOf(surrogate.data),
    name,
    title,
    modes: surrogate.modes,
    dofs: surrogate.dofs,
    components,
    times: times?.length,
    parameters: parameters.map(({ name, range, size, aliases, logarithmic, default: value, unit }) => {
      return { name, range, size, aliases, logarithmic, default: value, unit };
    }),
    map: { kind: map.kind, settings },
    mesh: shape ? undefined : mesh && storeMesh(mesh, (key, array) => add(`mesh/${key}`, array)),
    physics: shape ? undefined : physics && storePhysics(physics, add),
    outputs: outputs
      .filter((output) => !shape || 'formula' in output)
      .map((output, i) =>
        storeOutput(output, surrogate.modesOf(output), (key, array) => add(`outputs/${key}_${i}`, array)),
      ),
    error: error && { max: error.max, mean: error.mean, samples: error.samples },
    accuracy: accuracy && storeAccuracy(accuracy, (key, array) => add(`accuracy/${key}`, array)),
    tolerance,
    warnings,
    untrusted: untrusted?.map(({ reason, points, margin }, i) => {
      const shape = [points.length, entryParameters(parameters).length];
      add(`untrusted/points_${i}`, { shape, data: Float64Array.from(points.flat()) });
      return { reason, margin };
    }),
  };
  return writeZip(new Map([[MANIFEST, new TextEncoder().encode(JSON.stringify(manifest, null, 2))], ...entries]));
}
