import { InputError } from '@mor/core';
import { type Matrix, type NpyArray, rowMajor } from '@mor/linalg';
import type { Modes } from '../combine.js';
import { FIELD_NAMES, isFlux, PRINCIPAL_NAMES } from '../fields/names.js';
import { readKernelSpec } from '../maps/sampled/kernels/kinds.js';
import type { Json } from '../maps/map.js';
import { fieldOf, OVER_TIME, type ReactionOutput, type SurrogateOutput, type TestedResidual } from '../outputs/data.js';
import { MAX_DEGREE } from '../outputs/internal-force.js';
import { residualOf } from '../outputs/reaction.js';
import type { TestedKernel } from '../outputs/tested-kernels.js';
import type { StoredArrays } from './arrays.js';
import type { JsonReader } from './json.js';

const FIRST_KINDS = ['mean', 'value', 'weights'] as const;

/** The kinds of output that `model.mor` holds. Each is named as the key that its outputs have. */
export const OUTPUT_KINDS = [...FIRST_KINDS, 'max', 'min', 'integral', 'formula', 'reaction'] as const;

type Add = (key: string, array: NpyArray) => void;
type JsonObject = Record<string, Json | undefined>;

/** Whether a reader of format version 1 would refuse an output, or misread it. */
export function isNewOutput(output: SurrogateOutput): boolean {
  const field = fieldOf(output);
  const hasNewField = field !== undefined && (isFlux(field) || PRINCIPAL_NAMES.some((name) => name === field));
  const moves = 'at' in output && output.at.some((x) => typeof x === 'string');
  return hasNewField || moves || output.overTime !== undefined || !FIRST_KINDS.some((kind) => kind in output);
}

/** The manifest's entry. Its arrays go to `add`. */
export function storeOutput(output: SurrogateOutput, modes: Modes, add: Add): Json {
  const { name, unit, overTime } = output;
  return { name, kind: OUTPUT_KINDS.find((kind) => kind in output), ...ownKeys(output, modes, add), unit, overTime };
}

function ownKeys(output: SurrogateOutput, modes: Modes, add: Add): JsonObject {
  if ('formula' in output) return { formula: output.formula };
  if ('value' in output) return { field: output.value, at: output.at };
  if ('weights' in output) {
    add('weights', { shape: [output.weights.length], data: output.weights });
    return { coefficient: output.coefficient };
  }
  const where = { group: output.group, dimension: output.dimension };
  if ('reaction' in output) return { field: output.reaction, ...where, ...storeResidual(output, modes, add) };
  return { field: fieldOf(output) ?? '1', ...where };
}

function storeResidual(output: ReactionOutput, modes: Modes, add: Add): JsonObject {
  const {
    coefficients,
    terms,
    local,
    implicitEuler,
    startsWithJump,
    forces,
    kernels = [],
    unsplit,
  } = residualOf(output, modes);
  if (unsplit)
    throw new InputError(`Output "${output.name}" cannot be saved, since some of its data are given as code.`);
  add('terms', { shape: [...terms.shape], data: rowMajor(terms) });
  if (local) add('local', { shape: [...local.shape], data: rowMajor(local) });
  if (forces) add('test', { shape: [forces.test.length], data: forces.test });
  const storedKernels = kernels.map(({ kernel: { name, data }, isRate, start, points, normals, states, test }, k) => {
    for (const [key, values] of Object.entries({ points, normals, test }))
      add(`kernel_${k}_${key}`, { shape: [values.length], data: values });
    add(`kernel_${k}_states`, { shape: [...states.shape], data: rowMajor(states) });
    return { name, data, isRate, start };
  });
  return {
    coefficients,
    implicitEuler: local && implicitEuler === true,
    startsWithJump: startsWithJump || undefined,
    degrees: forces?.degrees,
    kernels: kernels.length > 0 ? storedKernels : undefined,
  };
}

/** Reads entry `index` of the list. `arrays` is the folder of the outputs. */
export function readOutput(
  entry: JsonReader,
  index: number,
  arrays: StoredArrays,
  modes: number,
  heatModes = modes,
): SurrogateOutput {
  const unit = entry.get('unit').optional()?.text();
  const overTime = entry.get('overTime').optional()?.oneOf(OVER_TIME);
  const named = { name: entry.get('name').text(), ...(unit !== undefined && { unit }), ...(overTime && { overTime }) };
  const kind = entry.get('kind').oneOf(OUTPUT_KINDS);
  if (kind === 'formula') return { ...named, formula: entry.get('formula').text() };
  if (kind === 'weights') {
    const coefficient = entry.get('coefficient').optional()?.text();
    return { ...named, weights: arrays.vector(`weights_${index}`, modes), coefficient };
  }
  const where = {
    group: entry.get('group').optional()?.nameOrTag(),
    dimension: entry.get('dimension').optional()?.integer(0, 3),
  };
  if (kind === 'integral') return { ...named, integral: entry.get('field').oneOf([...FIELD_NAMES, '1']), ...where };
  const field = entry.get('field').oneOf(FIELD_NAMES);
  switch (kind) {
    case 'value':
      return {
        ...named,
        value: field,
        at: entry
          .get('at')
          .items()
          .map((x) => x.numberOrText()),
      };
    case 'mean':
      return { ...named, mean: field, ...where };
    case 'max':
      return { ...named, max: field, ...where };
    case 'min':
      return { ...named, min: field, ...where };
    case 'reaction':
      return {
        ...named,
        reaction: field,
        ...where,
        residual: readResidual(entry, index, arrays, field === 'u' ? heatModes : modes),
      };
  }
}

function readResidual(entry: JsonReader, index: number, arrays: StoredArrays, modes: number): TestedResidual {
  const coefficients = entry
    .get('coefficients')
    .items()
    .map((coefficient) => coefficient.text());
  const degrees = entry
    .get('degrees')
    .optional()
    ?.items()
    .map((degree) => degree.integer(1, MAX_DEGREE));
  const implicitEuler = entry.get('implicitEuler').optional()?.boolean();
  const rows = (name: string): Matrix => arrays.matrix(`${name}_${index}`, coefficients.length, 2 * modes + 2);
  const readKernel = (kernel: JsonReader, k: number): TestedKernel => {
    const vector = (key: string): Float64Array => arrays.vector(`kernel_${k}_${key}_${index}`);
    return {
      kernel: readKernelSpec(kernel),
      isRate: kernel.get('isRate').boolean(),
      start: kernel
        .get('start')
        .items()
        .map((item) => item.text()),
      points: vector('points'),
      normals: vector('normals'),
      test: vector('test'),
      states: arrays.matrix(`kernel_${k}_states_${index}`),
    };
  };
  return {
    kernels: entry.get('kernels').optional()?.items().map(readKernel),
    coefficients,
    terms: rows('terms'),
    local: implicitEuler === undefined ? undefined : rows('local'),
    implicitEuler,
    startsWithJump: entry.get('startsWithJump').optional()?.boolean(),
    forces: degrees && { degrees, test: arrays.vector(`test_${index}`) },
  };
}
