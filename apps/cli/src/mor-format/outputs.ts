import { matrix } from '@mor/linalg';
import { ConstantMap, Surrogate, type SurrogateData, type SurrogateOutput } from '@mor/surrogate';
import type { MorJob } from '../job/read-job.js';

/** The job's outputs. Each is tried on an empty model, so that a wrong group or point shows before the long work. */
export function readOutputs(
  { toml, settings }: MorJob,
  data: Omit<SurrogateData, 'basis' | 'map'>,
  dofs: number,
): SurrogateOutput[] {
  const empty = { ...data, basis: matrix(1, dofs), map: new ConstantMap(Float64Array.of(0)) };
  return Object.entries(settings.outputs).map(([name, { mean, group, value, at }]) => {
    const isMean = mean && !value && !at;
    const output = isMean ? { name, mean, group } : value && at && !mean && group === undefined && { name, value, at };
    if (!output)
      throw toml.error(
        ['outputs', name],
        `output "${name}" must be { mean = "uy", group = "tip" } or { value = "uy", at = [x, y] }.`,
      );
    toml.at(['outputs', name], () => new Surrogate({ ...empty, outputs: [output] }));
    return output;
  });
}
