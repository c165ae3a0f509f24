import { discretize, type Physics } from '@mor/discretizers';
import { extname } from 'pathe';
import { requireFile } from '../../input/paths.js';
import type { TomlFile } from '../../input/toml.js';
import { validate } from '../../input/validate.js';
import { DEFAULT_TOLERANCE, firstAim } from '../../methods/method.js';
import { spaceOf } from '../../parameter-space.js';
import type { Run } from '../../run-log.js';
import type { MatricesOnDisk, MeshedBody, Shape, Study } from '../../study.js';
import { type Constants, readConstants, withConstants } from './constants.js';
import { groupMisfits, readGroups } from './groups.js';
import { readParameters } from './parameters.js';
import { readPhysics } from './physics.js';
import { hintAtShape, shapeParameters, variablesAt, without } from './shape.js';
import { type MorJob, morSchema, physicsWith } from './schema.js';

/** Interpolated data should add little to the error of the reduction. */
const INTERPOLATION_SHARE = 30;
const MAX_UNKNOWNS = 500_000;

/** Translates a job in mor's own format. `own` is the caller's physics. */
export function morStudy(toml: TomlFile, run: Run, own: readonly Physics[]): Study {
  const kinds = physicsWith(own);
  const written = { toml, settings: validate(toml, morSchema(kinds, toml.value('physics', 'kind'))) };
  const constants = readConstants(written);
  const job = withConstants(written, constants, kinds);
  const study = studyOf(job, constants, kinds, run);
  const parameters = shapeParameters(job, constants, readParameters(job));
  if (parameters.length === 0) return study;
  const shape: Shape = {
    parameters,
    variablesAt: (values) => variablesAt(job, { ...constants, ...values }),
    fixedAt: (values) =>
      studyOf(without(withConstants(job, values, kinds), values), { ...constants, ...values }, kinds, run),
  };
  return { ...study, shape };
}

function studyOf(job: MorJob, constants: Constants, kinds: readonly Physics[], run: Run): Study {
  const { toml } = job;
  const { title, mesh, model, reduction, time, outputs, view } = job.settings;
  if (mesh && model) throw toml.error(['model'], 'both [mesh] and [model] are given. Keep one.');
  const source = mesh ?? model;
  if (!source) throw toml.error([], 'the table [mesh] is missing. Add it, with file = "Geometries/Part.geo".');
  for (const table of ['parameters', 'constants', 'outputs', 'groups'] as const) {
    if (Object.hasOwn(toml.value(table) ?? {}, '__proto__'))
      throw toml.error([table, '__proto__'], 'the name "__proto__" is reserved. Rename it.');
  }
  const isOnDisk = model !== undefined || extname(source.file).toLowerCase() === '.ini';
  const { method, tolerance, max_modes: maxModes, refine_parameters: refineParameters, seed } = reduction;
  return {
    toml,
    title,
    body: isOnDisk ? matricesOnDisk(job, source.file) : meshedBody(job, constants, kinds, run),
    method,
    goal: { tolerance, outputs: { tolerance: reduction.output_tolerance }, maxModes, refineParameters, seed },
    estimate: !isOnDisk && mesh!.estimate,
    refinement: isOnDisk ? undefined : refinementOf(job),
    time: time?.tolerance
      ? { tolerance: time.tolerance, steps: toml.value('time', 'steps') === undefined ? undefined : time.steps }
      : undefined,
    outputs: outputs as Study['outputs'],
    view,
  };
}

function refinementOf({ toml, settings }: MorJob): Study['refinement'] {
  const { tolerance, max_unknowns: maxUnknowns, estimate } = settings.mesh!;
  if (tolerance === undefined && maxUnknowns !== undefined)
    throw toml.error(['mesh', 'max_unknowns'], 'mesh.max_unknowns limits mesh.tolerance. Set that too, or remove it.');
  if (tolerance === undefined) return undefined;
  if (!estimate)
    throw toml.error(
      ['mesh', 'estimate'],
      'mesh.tolerance steers by the estimate of the error. Remove one of the two.',
    );
  return { tolerance, maxUnknowns: maxUnknowns ?? MAX_UNKNOWNS };
}

function meshedBody(job: MorJob, constants: Constants, kinds: readonly Physics[], run: Run): MeshedBody {
  const { toml, settings } = job;
  const { physics, problemOn } = readPhysics(job, kinds);
  const usualOrder = settings.physics?.plane === 'axisymmetric' ? 2 : physics.order;
  const { file, size, tolerance, order = tolerance ? 2 : usualOrder, glue, scale, unit } = settings.mesh!;
  const groups = Object.values(settings.groups);
  const select = groups.length > 0 ? readGroups(toml, settings.groups, constants) : undefined;
  const faces = groups.some((group) => group.faces) || undefined;
  const parameters = readParameters(job);
  const { tolerance: ofSolution = DEFAULT_TOLERANCE, output_tolerance: ofOutputs } = settings.reduction;
  const interpolationTolerance = firstAim({ outputs: { tolerance: ofOutputs } }, ofSolution) / INTERPOLATION_SHARE;
  return {
    parameters,
    levels: { first: 0, count: 1 },
    async mesh() {
      const path = await requireFile(run.host, toml, ['mesh', 'file'], file);
      await hintAtShape(job, path, run);
      const variables = Object.keys(settings.shape).length > 0 ? variablesAt(job, constants) : undefined;
      return { file: path, size, order, glue, scale, unit, faces, select, ...(variables && { variables }) };
    },
    misfits: (mesh) => groupMisfits(job, constants, mesh),
    discretize(mesh, given) {
      const problem = { ...problemOn(mesh), parameterSpace: spaceOf(parameters) };
      const options = { interpolationTolerance, ...given };
      return physics.discretize?.(problem, options, parameters) ?? discretize(physics, problem, options);
    },
  };
}

function matricesOnDisk({ toml, settings }: MorJob, file: string): MatricesOnDisk {
  const extra = [
    'physics',
    'parameters',
    'material',
    'boundary',
    'time',
    'outputs',
    'groups',
    'constants',
    'shape',
  ].find((table) => table in toml.data);
  if (extra) throw toml.error([extra], `[${extra}] does not apply: ${file} describes the whole model. Remove it.`);
  if (settings.mesh?.tolerance !== undefined)
    throw toml.error(['mesh', 'tolerance'], `mesh.tolerance does not apply: ${file} holds matrices. Remove it.`);
  if (settings.reduction.output_tolerance !== undefined)
    throw toml.error(
      ['reduction', 'output_tolerance'],
      `output_tolerance applies to a mesh, and ${file} holds matrices. Remove it, and set tolerance.`,
    );
  return { file, key: [settings.model ? 'model' : 'mesh', 'file'] };
}
