import { matrix } from '@mor/linalg';
import { ConstantMap, Surrogate, type SurrogateData, type SurrogateOutput } from '@mor/surrogate';
import type { Study } from '../study.js';
import { mean } from './mean.js';
import type { Output, OutputKeyTypes } from './output.js';
import { value } from './value.js';

/** Every kind of output. */
export const OUTPUTS: readonly Output[] = [mean, value];

/** An entry of `[outputs]`. */
export type OutputEntry = Readonly<Record<string, OutputKeyTypes[keyof OutputKeyTypes]>>;

/** A study's outputs. Each is tried on an empty model, so that a wrong group or point shows before the long work. */
export function readOutputs(
  { toml, outputs }: Study,
  data: Omit<SurrogateData, 'basis' | 'map'>,
  dofs: number,
): SurrogateOutput[] {
  return Object.entries(outputs).map(([name, entry]) => {
    const kind = OUTPUTS.find((candidate) => fits(entry, candidate));
    if (!kind)
      throw toml.error(
        ['outputs', name],
        `output "${name}" must be ${OUTPUTS.map(({ example }) => example).join(' or ')}.`,
      );
    const output = kind.saved(name, entry);
    const empty = { ...data, basis: matrix(1, dofs), map: new ConstantMap(Float64Array.of(0)) };
    toml.at(['outputs', name], () => new Surrogate({ ...empty, outputs: [output] }));
    return output;
  });
}

function fits(entry: OutputEntry, { keys }: Output): boolean {
  const isComplete = Object.entries(keys).every(([name, { optional }]) => optional || name in entry);
  return isComplete && Object.keys(entry).every((name) => name in keys);
}
