import { ExpressionParameterFunctional } from '@mor/functions';
import { meshFormatOf, variablesIn } from '@mor/mesh/internal';
import type { SurrogateParameter } from '@mor/surrogate';
import { basename } from 'pathe';
import { spaceOf } from '../../parameter-space.js';
import type { Run } from '../../run-log.js';
import type { Constants } from './constants.js';
import type { MorJob } from './schema.js';

/** The shapes to train on grow quickly in number with the parameters that change them. */
const MAX_SHAPE_PARAMETERS = 6;

/** The parameters that `[shape]` uses. It refuses what a mesh cannot move with. */
export function shapeParameters(
  { toml, settings: { shape, mesh } }: MorJob,
  constants: Constants,
  parameters: readonly SurrogateParameter[],
): SurrogateParameter[] {
  if (!mesh || Object.keys(shape).length === 0) return [];
  if (!meshFormatOf(mesh.file)?.hasVariables)
    throw toml.error(
      ['shape'],
      `[shape] sets variables of a .geo file, and ${basename(mesh.file)} has none. Draw the part in a .geo file.`,
    );
  const scope = spaceOf(parameters).parameters;
  const used = Object.entries(shape).map(([name, given]) =>
    toml.at(['shape', name], () => new ExpressionParameterFunctional(`${given}`, scope, { values: constants })),
  );
  const own = parameters.filter(({ name }) => used.some((expression) => expression.parameters.has(name)));
  if (own.length === 0) return own;
  if (own.length > MAX_SHAPE_PARAMETERS)
    throw toml.error(
      ['shape'],
      `[shape] uses ${own.length} parameters; the limit is ${MAX_SHAPE_PARAMETERS}. Fix some.`,
    );
  if (mesh.tolerance !== undefined)
    throw toml.error(
      ['mesh', 'tolerance'],
      'mesh.tolerance does not work with shape parameters. Remove it, and set mesh.order = 2 and mesh.size.',
    );
  if (mesh.glue)
    throw toml.error(
      ['mesh', 'glue'],
      'mesh.glue does not work with shape parameters. Join the parts in the .geo file, with BooleanFragments or Coherence.',
    );
  return own;
}

/** The variables of the geometry. `values` holds the constants and the parameters of the shape. */
export function variablesAt({ toml, settings }: MorJob, values: Constants): Record<string, number> {
  return Object.fromEntries(
    Object.entries(settings.shape).map(([name, given]) => [
      name,
      toml.at(['shape', name], () => new ExpressionParameterFunctional(`${given}`, {}, { values }).evaluate()),
    ]),
  );
}

/** The job without the parameters that have `values`, which are in its expressions already. Points that stand still become numbers. */
export function without({ toml, settings }: MorJob, values: Constants): MorJob {
  const parameters = Object.entries(settings.parameters).filter(([name]) => !Object.hasOwn(values, name));
  const scope = { ...Object.fromEntries(parameters.map(([name]) => [name, 1])), ...(settings.time && { t: 1 }) };
  const outputs = Object.entries(settings.outputs).map(([name, entry]) => {
    const fixed = (x: number | string): number | string => {
      const coordinate = toml.at(['outputs', name], () => new ExpressionParameterFunctional(`${x}`, scope));
      return coordinate.parameters.dimension === 0 ? coordinate.evaluate() : x;
    };
    return [name, Array.isArray(entry.at) ? { ...entry, at: entry.at.map(fixed) } : entry] as const;
  });
  return {
    toml,
    settings: { ...settings, parameters: Object.fromEntries(parameters), outputs: Object.fromEntries(outputs) },
  };
}

/** Warns of a parameter that has the name of a variable of the geometry, which it does not set. */
export async function hintAtShape({ toml, settings }: MorJob, file: string, { host, log }: Run): Promise<void> {
  const unset = Object.keys(settings.parameters).filter((name) => !Object.hasOwn(settings.shape, name));
  if (unset.length === 0 || !meshFormatOf(file)?.hasVariables) return;
  const variables = variablesIn(new TextDecoder().decode(await host.read(file)));
  for (const name of unset.filter((name) => variables.includes(name))) {
    const text =
      `${basename(file)} has a variable "${name}", which the parameter of that name does not change. ` +
      `To make it change the shape, add ${name} = "${name}" under [shape].`;
    log.note(toml.message(['parameters', name], text));
  }
}
