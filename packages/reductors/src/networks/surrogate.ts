import { Parameters, type ParameterSpace, ProjectionParameterFunctional } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import { NetworkMap, type NetworkMapParts, Surrogate, type SurrogateOutput } from '@mor/surrogate';
import { type SurrogateExtras, surrogateParameters } from '../surrogate-data.js';
import { checkSpace } from '../tolerance/validation.js';

/** A network model, before it is given ranges and a mesh. */
export interface NetworkContents {
  readonly parameters: Parameters;
  readonly parts: NetworkMapParts;
  readonly basis: Matrix;
  /** Called only if the caller gives no outputs. */
  readonly outputs: () => SurrogateOutput[];
}

/** The model as a surrogate, with its parameters in the order of `data` or else of `space`. */
export function networkSurrogate(
  contents: NetworkContents,
  space: ParameterSpace,
  data: SurrogateExtras = {},
): Surrogate {
  const parameters = data.parameters ?? surrogateParameters(space);
  const layout = new Parameters(Object.fromEntries(parameters.map(({ name, size = 1 }) => [name, size])));
  checkSpace(contents.parameters, layout);
  return new Surrogate({
    ...data,
    parameters,
    times: contents.parts.times,
    basis: contents.basis,
    map: new NetworkMap(layout, contents.parts),
    outputs: data.outputs ?? contents.outputs(),
  });
}

/** Each entry of each parameter, in flat order. */
export function parameterEntries({ names, sizes }: Parameters): ProjectionParameterFunctional[] {
  return names.flatMap((name) =>
    Array.from(
      { length: sizes[name] },
      (_, index) => new ProjectionParameterFunctional(name, { size: sizes[name], index }),
    ),
  );
}
