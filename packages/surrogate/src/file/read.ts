import { checkOptions, decodeText, InputError, MorError } from '@mor/core';
import { readZip } from '@mor/linalg';
import type { SurrogateData, SurrogateParameter } from '../data.js';
import { HeatModel } from '../fields/heat-model.js';
import { MAX_MANIFEST_BYTES, MAX_MODES } from '../limits.js';
import { MAP_READERS } from '../maps/kinds.js';
import type { MapReader } from '../maps/map.js';
import { ParameterReader } from '../parameters.js';
import { Surrogate } from '../surrogate.js';
import { readAccuracy } from './accuracy.js';
import { StoredArrays } from './arrays.js';
import { JsonReader } from './json.js';
import { readMesh } from './mesh.js';
import { OUTPUT_KINDS, readOutput } from './outputs.js';
import { readPhysics } from './physics.js';
import { readShape, SHAPES } from './shape.js';
import { FORMAT_VERSION, MANIFEST } from './version.js';

const PYTORCH =
  'this is a PyTorch file or another Python pickle, such as NeuROM saves, and not a model.mor. ' +
  'Run its job with neurom to make one.';
const NOT_A_MODEL = 'Give the model.mor from the results of a job.';

/** Reads and checks a `model.mor` of this or any earlier format version. `file` names the source in errors. */
export function readSurrogate(bytes: Uint8Array, options: { file?: string | undefined } = {}): Surrogate {
  checkOptions('readSurrogate', options, ['file']);
  const { file } = options;
  const entries = openArchive(bytes, file);
  const asDamage = <T>(read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      if (!(cause instanceof MorError)) throw cause;
      const message = `the model is damaged. ${cause.message} Copy the file again, or run its job again.`;
      throw new InputError(message, { file, cause });
    }
  };
  const manifest = asDamage(() => parseManifest(entries.get(MANIFEST)!));

  const version = asDamage(() => manifest.get('formatVersion').integer(1));
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `this model has format version ${version}, and this release of mor reads up to version ${FORMAT_VERSION}. ` +
        'Update mor.',
      { file },
    );
  }
  const kind = asDamage(() => manifest.get('map').get('kind').text());
  const readMap = MAP_READERS.get(kind);
  if (!readMap && kind !== SHAPES) {
    throw new InputError(
      `this model has a map of kind ${JSON.stringify(kind)}, and this release of mor knows ` +
        `"${[...MAP_READERS.keys(), SHAPES].join('", "')}". Update mor.`,
      { file },
    );
  }
  const kinds = asDamage(() =>
    manifest
      .get('outputs')
      .items()
      .map((output) => output.get('kind').text()),
  );
  const unknown = kinds.find((each) => !OUTPUT_KINDS.some((known) => known === each));
  if (unknown !== undefined) {
    throw new InputError(
      `this model has an output of kind ${JSON.stringify(unknown)}, and this release of mor knows ` +
        `"${OUTPUT_KINDS.join('", "')}". Update mor.`,
      { file },
    );
  }
  const arrays = new StoredArrays(entries);
  return asDamage(() => {
    const model = readMap ? readModel(manifest, arrays, readMap) : readShapes(manifest, arrays, entries);
    return new Surrogate({ ...model, ...readRecord(manifest, arrays, model) });
  });
}

function openArchive(bytes: Uint8Array, file: string | undefined): Map<string, Uint8Array> {
  // PyTorch wrote bare pickles, which start with their protocol number, before it wrote zips that hold one.
  if (bytes[0] === 0x80 && bytes[1] >= 2 && bytes[1] <= 5) throw new InputError(PYTORCH, { file });
  if (bytes[0] !== 0x50 || bytes[1] !== 0x4b) {
    const fault = bytes.length === 0 ? 'the file is empty' : 'this is not a model.mor, which is a zip archive';
    throw new InputError(`${fault}. ${NOT_A_MODEL}`, { file });
  }
  const entries = readZip(bytes, { file });
  if (entries.has(MANIFEST)) return entries;
  if ([...entries.keys()].some((name) => /(^|\/)data\.pkl$/.test(name))) throw new InputError(PYTORCH, { file });
  throw new InputError(`this zip archive has no ${MANIFEST}, so it is not a model.mor. ${NOT_A_MODEL}`, { file });
}

function parseManifest(bytes: Uint8Array): JsonReader {
  if (bytes.length > MAX_MANIFEST_BYTES) {
    throw new InputError(`${MANIFEST} has ${bytes.length} bytes; the limit is ${MAX_MANIFEST_BYTES}.`);
  }
  const text = decodeText(bytes, { file: MANIFEST });
  try {
    return new JsonReader(JSON.parse(text));
  } catch (cause) {
    throw new InputError(`${MANIFEST} is not JSON: ${(cause as Error).message}.`, { cause });
  }
}

function readModel(manifest: JsonReader, arrays: StoredArrays, readMap: MapReader): SurrogateData {
  const modes = manifest.get('modes').integer(0, MAX_MODES);
  const parameters = manifest.get('parameters').items().map(readParameter);
  const timeCount = manifest.get('times').optional()?.integer(1);
  const times = timeCount === undefined ? undefined : arrays.vector('times', timeCount);
  const [mesh, physics] = ['mesh', 'physics'].map((key) => manifest.get(key).optional());
  const context = { parameters: new ParameterReader(parameters).parameters, modes, times };
  const body = physics && readPhysics(physics, arrays, context.parameters);
  const heat = body?.kind === 'elasticity' && body.heat ? new HeatModel(body.heat, context.parameters) : undefined;
  const variables = heat?.variables ?? context.parameters;
  const map = readMap(manifest.get('map').get('settings'), arrays.folder('map'), { ...context, parameters: variables });
  return {
    parameters,
    mesh: mesh && readMesh(mesh, arrays.folder('mesh')),
    components: manifest.get('components').integer(1, 3),
    basis: arrays.matrix('basis', modes, manifest.get('dofs').integer()),
    map: heat?.drive(map) ?? map,
    times,
    physics: body,
    outputs: manifest
      .get('outputs')
      .items()
      .map((output, i) => readOutput(output, i, arrays.folder('outputs'), modes, heat?.modes.length)),
  };
}

function readShapes(
  manifest: JsonReader,
  arrays: StoredArrays,
  entries: ReadonlyMap<string, Uint8Array>,
): SurrogateData {
  const parameters = manifest.get('parameters').items().map(readParameter);
  const settings = manifest.get('map').get('settings');
  const shape = readShape(settings, parameters, entries, (bytes, file) => readSurrogate(bytes, { file }));
  const formulas = manifest.get('outputs').items();
  return shape.data(
    formulas.map((output, i) => readOutput(output, i, arrays.folder('outputs'), shape.size, undefined)),
  );
}

/** What the model is called, and what is known of its errors. */
function readRecord(
  manifest: JsonReader,
  arrays: StoredArrays,
  { parameters, times }: SurrogateData,
): Partial<SurrogateData> {
  const [error, accuracy] = ['error', 'accuracy'].map((key) => manifest.get(key).optional());
  const listOf = (key: string): JsonReader[] | undefined => manifest.get(key).optional()?.items();
  const { dimension } = new ParameterReader(parameters).parameters;
  return {
    name: manifest.get('name').optional()?.text(),
    title: manifest.get('title').optional()?.text(),
    error: error && {
      max: error.get('max').number(),
      mean: error.get('mean').number(),
      samples: error.get('samples').integer(),
    },
    accuracy: accuracy && readAccuracy(accuracy, arrays.folder('accuracy'), dimension, times !== undefined),
    tolerance: manifest.get('tolerance').optional()?.number(),
    warnings: listOf('warnings')?.map((warning) => warning.text()),
    untrusted: listOf('untrusted')?.map((region, i) => ({
      reason: region.get('reason').text(),
      points: readPoints(arrays, `untrusted/points_${i}`, dimension),
      margin: region.get('margin').number(),
    })),
  };
}

function readPoints(arrays: StoredArrays, name: string, width: number): number[][] {
  const { shape, data } = arrays.floats(name, [undefined, width]);
  // With no parameters all points are the same, and no stored number vouches for their count.
  const length = width > 0 ? shape[0] : Math.min(1, shape[0]);
  return Array.from({ length }, (_, i) => Array.from(data.subarray(i * width, (i + 1) * width)));
}

function readParameter(parameter: JsonReader): SurrogateParameter {
  const [low, high] = parameter.get('range').items(2);
  const aliases = parameter.get('aliases').optional()?.items();
  return {
    name: parameter.get('name').text(),
    range: [low.number(), high.number()],
    size: parameter.get('size').optional()?.integer(1),
    aliases: aliases?.map((alias) => alias.text()),
    logarithmic: parameter.get('logarithmic').optional()?.boolean(),
    default: parameter.get('default').optional()?.number(),
    unit: parameter.get('unit').optional()?.text(),
  };
}
