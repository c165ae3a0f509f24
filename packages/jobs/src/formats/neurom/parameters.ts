import type { ParameterSpace } from '@mor/functions';
import type { ParametricProblemName } from '@mor/neurom';
import type { SurrogateParameter } from '@mor/surrogate';
import { spaceOf } from '../../parameter-space.js';
import type { NeuromJob } from './schema.js';
import type { RunLog } from '../../run-log.js';

/** What a parametric job varies. */
export interface Variation {
  readonly problem: ParametricProblemName;
  readonly parameters: SurrogateParameter[];
  readonly space: ParameterSpace;
  readonly parameterNodes: Record<string, number>;
}

export function readVariation(job: NeuromJob, log: RunLog): Variation {
  const { toml, settings } = job;
  const { problem, names } = problemOf(job, log);
  const defaults: Record<string, 'Default_E' | 'Default_theta'> = { E: 'Default_E', theta: 'Default_theta' };
  const parameterNodes: Record<string, number> = {};
  const parameters = names.map((name, i): SurrogateParameter => {
    const alias = `para_${(i + 1) as 1 | 2 | 3}` as const;
    const [low, high] = (['min', 'max'] as const).map((end) => {
      const value = settings.parameters[`${alias}_${end}`];
      if (value === undefined)
        throw toml.error(['parameters'], `parameters.${alias}_${end} is missing. It bounds ${name}.`);
      return value;
    });
    const lowKey = ['parameters', `${alias}_min`];
    if (low >= high) throw toml.error(lowKey, `${alias}_min = ${low} must be below ${alias}_max = ${high}.`);
    if (name.startsWith('E') && low <= 0)
      throw toml.error(lowKey, `${alias}_min must be above 0, not ${low}: ${name} is a stiffness.`);
    parameterNodes[name] = settings.parameters[`N_${alias}`];

    const key = defaults[name];
    const wanted = key && settings.postprocess[key];
    const value = wanted === undefined ? undefined : Math.min(high, Math.max(low, wanted));
    if (value !== wanted)
      log.warn(
        toml.message(['postprocess', key], `${key} = ${wanted} is outside [${low}, ${high}], so ${value} is used.`),
      );
    return { name, aliases: [alias], range: [low, high], default: value };
  });
  return { problem, parameters, space: spaceOf(parameters), parameterNodes };
}

/** As in NeuROM, the number of parameters overrules `Problem` where it leaves no choice. */
function problemOf({ toml, settings }: NeuromJob, log: RunLog): { problem: ParametricProblemName; names: string[] } {
  const { Problem, N_ExtraCoordinates, BiPara } = settings.solver;
  const { dimension } = settings.interpolation;
  const count = N_ExtraCoordinates ?? (Problem === 'MonoStiffness' || (Problem === undefined && !BiPara) ? 1 : 2);
  const countKey = ['solver', 'N_ExtraCoordinates'];
  if (count === 3 && dimension < 3)
    throw toml.error(countKey, `three parameters need a 3D job: the third turns gravity out of the plane. Use 1 or 2.`);

  if (count === 1 || dimension === 1) {
    const problem = count === 1 ? 'MonoStiffness' : 'BiStiffness';
    if (Problem !== undefined && Problem !== problem)
      log.note(`Problem = ${Problem} does not apply: with ${count} parameter(s) this is ${problem}.`);
    return { problem, names: count === 1 ? ['E'] : ['E', 'E2'] };
  }
  if (Problem === undefined) log.note('solver.Problem is not given, so it is AngleStiffness.');
  const problem = Problem ?? 'AngleStiffness';
  if (problem === 'BiStiffness' && count === 2) return { problem, names: ['E', 'alpha'] };
  if (problem === 'AngleStiffness' || problem === 'AngleStiffnessKSV' || problem === 'AngleStiffnessNeoHookean') {
    return { problem, names: ['E', 'theta', 'phi'].slice(0, count) };
  }
  const choices = `AngleStiffness, AngleStiffnessKSV, AngleStiffnessNeoHookean${count === 2 ? ' or BiStiffness' : ''}`;
  throw toml.error(
    ['solver', 'Problem'],
    `${problem} is not a problem with ${count} parameters. Use ${choices}, or change N_ExtraCoordinates or ParametricStudy.`,
  );
}
