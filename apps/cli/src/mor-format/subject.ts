import { extname } from 'node:path';
import type { Discretization } from '@mor/discretizers';
import type { Mu, ParameterSpace } from '@mor/functions';
import { type Mesh, raiseOrder } from '@mor/mesh';
import { loadMesh } from '@mor/mesh/node';
import { InstationaryModel, type StationaryModel } from '@mor/models';
import type { SurrogateData } from '@mor/surrogate';
import { spaceOf } from '../job/parameter-space.js';
import { requireFile } from '../job/paths.js';
import type { MorJob } from '../job/read-job.js';
import type { RunLog } from '../run/run-log.js';
import { DEFAULT_TOLERANCE } from './method.js';
import { readOutputs } from './outputs.js';
import { readParameters, unusedParameters } from './parameters.js';
import { checkPhysics, discretizeJob } from './physics.js';

type Full = Discretization<StationaryModel | InstationaryModel>;

/** The full model that a job describes, from a mesh or from matrices. */
export interface Subject extends Pick<Full, 'model' | 'exactModel' | 'interpolated' | 'coercivityBound'> {
  readonly space: ParameterSpace;
  readonly dirichletDofs?: Int32Array;
  /** The potential energy, for a steady problem on a mesh. */
  readonly energy?: ((u: Float64Array, mu: Mu) => number) | undefined;
  /** What the saved model holds besides its basis and its map. */
  readonly data: Partial<Omit<SurrogateData, 'basis' | 'map'>>;
}

export async function meshSubject(job: MorJob, file: string, log: RunLog): Promise<Subject> {
  const { toml, settings } = job;
  const physics = checkPhysics(job);
  const parameters = readParameters(job);
  const space = spaceOf(parameters);
  log.stage('mesh');
  const mesh = await jobMesh(job, requireFile(toml, ['mesh', 'file'], file), log);
  log.note(`Mesh: ${mesh.nodeCount} nodes and ${mesh.cellCount} cells of order ${mesh.order}.`);

  log.stage('assemble');
  // Interpolated data should add little to the error of the reduction.
  const problem = discretizeJob(job, physics, mesh, space, (settings.reduction.tolerance ?? DEFAULT_TOLERANCE) / 30);
  for (const name of unusedParameters(job))
    log.warn(toml.error(['parameters', name], `no expression uses the parameter "${name}".`).message);
  const data = { parameters, mesh, components: problem.components, physics: problem.physics };
  return {
    ...problem,
    space,
    energy: problem.model instanceof InstationaryModel ? undefined : (u, mu) => problem.energy(u, mu),
    data: { ...data, outputs: readOutputs(job, data, problem.model.order) },
  };
}

async function jobMesh({ toml, settings }: MorJob, file: string, log: RunLog): Promise<Mesh> {
  const { size, order } = settings.mesh!;
  if (extname(file).toLowerCase() === '.geo') return loadMesh(file, { size, order, onWarning: log.warn });
  if (size !== undefined)
    log.warn(toml.error(['mesh', 'size'], `size has no effect, since ${file} is already a mesh.`).message);
  const mesh = await loadMesh(file, { onWarning: log.warn });
  if (order === undefined || order === mesh.order) return mesh;
  if (order < mesh.order)
    throw toml.error(
      ['mesh', 'order'],
      `order is ${order}, but the cells of ${file} have order ${mesh.order}. Remove the key.`,
    );
  log.note(`${file} has order 1, so its cells get mid-side nodes and keep straight edges.`);
  return raiseOrder(mesh);
}

export async function diskSubject({ toml, settings }: MorJob, file: string, log: RunLog): Promise<Subject> {
  const extra = ['physics', 'parameters', 'material', 'boundary', 'time', 'outputs'].find(
    (table) => table in toml.data,
  );
  if (extra) throw toml.error([extra], `[${extra}] does not apply: ${file} describes the whole model. Remove it.`);
  log.stage('assemble');
  const { loadModel } = await import('@mor/discretizers/node');
  const { model, parameterSpace } = loadModel(requireFile(toml, [settings.model ? 'model' : 'mesh', 'file'], file));
  return { model, exactModel: model, space: parameterSpace, interpolated: [], data: {} };
}
