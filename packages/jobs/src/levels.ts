import { type Mesh, raiseOrder, readMesh } from '@mor/mesh';
import { meshFormatOf } from '@mor/mesh/internal';
import type { Refined } from './accuracy/refine/outcome.js';
import { withChosenSteps } from './accuracy/time/choose-steps.js';
import { analysisOf } from './analyses/kinds.js';
import { runChecks } from './checks/kinds.js';
import { extentOf, short } from './describe.js';
import type { Host } from './host.js';
import { requireFile } from './input/paths.js';
import type { Reduction } from './methods/method.js';
import { readOutputs } from './outputs/kinds.js';
import { spaceOf } from './parameter-space.js';
import type { FullProblem } from './problem.js';
import type { Run, RunLog } from './run-log.js';
import type { MatricesOnDisk, MeshedBody, MeshRequest, Study } from './study.js';

/** One mesh of a study, or its matrices. */
export interface Level {
  /** Counted from 0. */
  readonly index: number;
  readonly count: number;
  readonly mesh: Mesh | undefined;
  /** The file that the mesh came from, if it did. */
  readonly source?: MeshRequest | undefined;
  /** The problem on this mesh, or on what a method has made of it by moving its nodes. The last one is kept. */
  problem(mesh?: Mesh): FullProblem;
  /** A refined level judges its trained model. The result ends the refinement, if no level follows. */
  confirm?(reduction: Reduction): Promise<() => Refined>;
}

/** The levels of a study, from coarse to fine. Each is meshed when it is asked for. */
export async function* levelsOf(study: Study, run: Run): AsyncGenerator<Level> {
  const { body } = study;
  if (!('mesh' in body)) {
    const problem = await loadMatrices(body, study, run);
    yield { index: 0, count: 1, mesh: undefined, problem: () => problem };
    return;
  }
  for (let index = body.levels.first; index < body.levels.count; index++) {
    run.log.stage('mesh');
    yield await openLevel(await body.mesh(index), { index, count: body.levels.count }, study, run);
  }
}

/** Reads or makes one mesh of a study, and checks it. */
export async function openLevel(
  source: MeshRequest | Mesh,
  place: Pick<Level, 'index' | 'count'>,
  study: Study,
  run: Run,
): Promise<Level> {
  const mesh = 'file' in source ? await loadMesh(source, study, run) : source;
  noteMesh(mesh, run.log);
  runChecks('mesh', mesh, study, run.log);
  let last: FullProblem | undefined;
  const problem = (moved = mesh): FullProblem => {
    if (last?.mesh === moved) return last;
    const isFirst = last === undefined;
    last = discretizeOn(moved, study.body as MeshedBody, study, run);
    if (isFirst) runChecks('problem', last, study, run.log);
    return last;
  };
  return { ...place, mesh, source: 'file' in source ? source : undefined, problem };
}

function noteMesh(mesh: Mesh, log: RunLog): void {
  const extent = extentOf(mesh).map(short).join(' × ');
  log.note(`Mesh: ${mesh.nodeCount} nodes and ${mesh.cellCount} cells of order ${mesh.order}, extent ${extent}.`);
}

/** How a host reads a mesh, or meshes a geometry. */
export function meshLoader(host: Host): NonNullable<Host['mesh']> {
  return host.mesh ?? ((path, given) => readMesh(path, host.read, given));
}

/** Reads or makes the mesh that a study asks for. */
export async function loadMesh(
  { file, select, glue = false, ...asked }: MeshRequest,
  { toml }: Study,
  { host, log }: Run,
): Promise<Mesh> {
  // Left unset, the loader would warn of unjoined parts. A check does that, in the job's own terms.
  const options = { ...asked, glue };
  const load = meshLoader(host);
  const selected = (mesh: Mesh): Mesh => select?.(mesh) ?? mesh;
  if (meshFormatOf(file)?.isGeometry) return selected(await load(file, { ...options, onWarning: log.warn }));

  const { size, order, ...rest } = options;
  if (size !== undefined)
    log.warn(toml.message(['mesh', 'size'], `size has no effect, since ${file} is already a mesh.`));
  const given = toml.value('physics', 'plane');
  const plane = typeof given === 'string' ? given.toLowerCase() : 'none';
  const mesh = selected(await load(file, { ...rest, plane, onWarning: log.warn, onNote: log.note }));
  if (order === undefined || order === mesh.order) return mesh;
  if (order < mesh.order)
    throw toml.error(
      ['mesh', 'order'],
      `order is ${order}, but the cells of ${file} have order ${mesh.order}. Remove the key.`,
    );
  log.note(`${file} has order 1, so its cells get mid-side nodes and keep straight edges.`);
  return raiseOrder(mesh);
}

/** The problem of a study on a mesh, with its outputs and its time steps. */
export function discretizeOn(mesh: Mesh, body: MeshedBody, study: Study, run: Run): FullProblem {
  run.log.stage('assemble');
  const discretized = body.discretize(mesh);
  const { model, components, physics } = discretized;
  const data = { parameters: body.parameters, mesh, components, physics };
  const problem = { ...discretized, space: spaceOf(body.parameters), analysis: analysisOf(model), data };
  return withChosenSteps({ ...problem, data: { ...data, outputs: readOutputs(study, problem) } }, study, run);
}

async function loadMatrices({ file, key }: MatricesOnDisk, { toml }: Study, { host, log }: Run): Promise<FullProblem> {
  if (!host.model)
    throw toml.error(key, `the matrices of ${file} can only be read in Node. Run this job with neurom -cf.`);
  log.stage('assemble');
  const { model, parameterSpace } = await host.model(await requireFile(host, toml, key, file));
  return { model, space: parameterSpace, analysis: analysisOf(model), interpolated: [], data: {} };
}
