import { ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import type { NpyArray } from '@mor/linalg';
import type { StoredArrays } from '../../file/arrays.js';
import type { JsonReader } from '../../file/json.js';
import { expressionOf, storedMatrix, storeTerms, TermReader } from '../galerkin/storage.js';
import type { Json } from '../map.js';
import type { SampledSystem } from './equations.js';
import { readKernelSpec } from './kernels/kinds.js';
import type { Sample } from './sampled-term.js';

/** Adds the arrays of a system to `arrays`, and returns its settings. */
export function storeSystem(
  { lifting, samples, operator, load }: SampledSystem,
  arrays: Record<string, NpyArray>,
): Record<string, Json> {
  const stored = samples.map(({ kernel, dimension, components, points, normals, weights, modes }, k) => {
    const count = weights.length;
    const onFacets = normals.length > 0;
    arrays[`sample_${k}_weights`] = { shape: [count], data: weights };
    arrays[`sample_${k}_points`] = { shape: [count, 3], data: points };
    if (onFacets) arrays[`sample_${k}_normals`] = { shape: [count, dimension], data: normals };
    arrays[`sample_${k}_modes`] = storedMatrix(modes);
    return { kernel: { ...kernel }, dimension, components, onFacets };
  });
  return {
    lifting: lifting.map((coefficient, q) => expressionOf(coefficient, `Coefficient ${q} of the lifting`)),
    ...storeTerms({ operator, load }, arrays, false),
    samples: stored,
  };
}

/** Reads what `storeSystem` wrote. */
export function readSystem(
  settings: JsonReader,
  arrays: StoredArrays,
  variables: Parameters,
  modes: number,
): SampledSystem {
  const terms = new TermReader(settings, arrays, variables, modes);
  const readSample = (item: JsonReader, k: number): Sample => {
    const dimension = item.get('dimension').integer(1, 3);
    const weights = arrays.vector(`sample_${k}_weights`);
    const count = weights.length;
    return {
      kernel: readKernelSpec(item.get('kernel')),
      dimension,
      components: item.get('components').integer(1, 3),
      weights,
      points: arrays.floats(`sample_${k}_points`, [count, 3]).data,
      normals: item.get('onFacets').boolean()
        ? arrays.floats(`sample_${k}_normals`, [count, dimension]).data
        : new Float64Array(0),
      modes: arrays.matrix(`sample_${k}_modes`, undefined, modes),
    };
  };
  return {
    size: modes,
    lifting: settings
      .get('lifting')
      .items()
      .map((item) => new ExpressionParameterFunctional(item.text(), variables)),
    samples: settings.get('samples').items().map(readSample),
    operator: settings.get('operator').items().length > 0 ? terms.matrices('operator') : [],
    load: terms.vectors('load'),
  };
}
