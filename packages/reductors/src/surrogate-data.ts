import { InputError } from '@mor/core';
import type { ParameterSpace } from '@mor/functions';
import { affineTerms, type Operator } from '@mor/operators';
import type { SurrogateData, SurrogateOutput, SurrogateParameter } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';

/** What a surrogate can hold besides its basis and its map, such as the mesh. */
export type SurrogateExtras = {
  readonly [Key in Exclude<keyof SurrogateData, 'basis' | 'map'>]?: SurrogateData[Key] | undefined;
};

/** The parameters of a space, as a surrogate lists them. */
export function surrogateParameters(space: ParameterSpace): SurrogateParameter[] {
  const { names, sizes } = space.parameters;
  return names.map((name) => ({
    name,
    range: space.ranges[name],
    size: sizes[name],
    logarithmic: space.isLogarithmic(name),
  }));
}

/** A model's outputs as weights of the modes, named "output_1", "output_2", … */
export function surrogateOutputs(functional: Operator | undefined, modes: VectorArray): SurrogateOutput[] {
  if (!functional) return [];
  const refuse = (): never => {
    throw new InputError(
      'Only an output functional that is linear, with coefficients that are expressions, can be saved. ' +
        'Pass `outputs` to toSurrogate; an empty list saves none.',
    );
  };
  const terms = (functional.linear ? affineTerms(functional) : undefined) ?? refuse();
  return terms.flatMap(({ operator, coefficient }) => {
    const values = operator.apply(modes).toNdarray();
    const text = coefficient.toExpression() ?? refuse();
    return Array.from({ length: functional.range.dim }, (_, k) => ({
      name: `output_${k + 1}`,
      weights: new Float64Array(modes.length).map((_, mode) => values.get(mode, k)),
      coefficient: text === '1' ? undefined : text,
    }));
  });
}
