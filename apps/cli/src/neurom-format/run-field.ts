import type { LawName } from '@mor/materials';
import type { Mesh } from '@mor/mesh';
import {
  cellFields,
  discretizeSolid,
  type FieldEpoch,
  MeshNN,
  type Solid,
  trainField,
  trainTwoFields,
  trainWeakForm,
} from '@mor/neurom';
import type { NeuromJob } from '../job/read-job.js';
import { check } from '../run/check.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';
import { barResults } from './bar-results.js';
import { borders, jobTolerance, supports } from './body.js';
import { levelMesh } from './meshes.js';
import { ParaviewFiles } from './paraview.js';
import type { Plan } from './plan.js';
import { PREVIOUS_MODEL, previousModel } from './saved-models.js';
import { readSolid } from './solid.js';

/** Gradient training that ends further than this from the direct solve was cut short. */
const DEFAULT_TOLERANCE = 1e-3;

interface Trained {
  readonly history: number[];
  readonly derivative?: MeshNN | undefined;
}

/** Runs a job without parameters: one field on each mesh level, each starting from the one before. */
export async function runField(job: NeuromJob, plan: Plan, log: RunLog): Promise<Outcome> {
  const { interpolation, training, solver } = job.settings;
  const isBar = interpolation.dimension === 1;
  const solid = readSolid(job, plan, log);
  const saved = previousModel(job, log);
  const paraview = new ParaviewFiles(job);
  const [history, paths]: [number[], Float64Array[]] = [[], []];

  const levels = isBar ? 1 : training.multiscl_max_refinment;
  let field = saved && job.toml.at(PREVIOUS_MODEL, () => MeshNN.fromSurrogate(saved));
  let derivative: MeshNN | undefined;
  for (let level = 0, peak = NaN; level < levels; level++) {
    const mesh = await levelMesh(
      job,
      level,
      log,
      plan.form === 'two-field' ? interpolation.order_u : interpolation.order,
    );
    log.stage('train');
    const [previous, network] = [field, new MeshNN(mesh)];
    if (previous) job.toml.at(PREVIOUS_MODEL, () => network.initFromPrevious(previous));
    if (!solver.FrozenMesh) network.unfreezeMesh();
    paths.push(mesh.nodes);
    const trained = train(job, plan, network, { ...solid, borders: borders(job, mesh) }, log, (epoch) => {
      paraview.addEpoch(network, epoch);
      if (isBar) paths.push(network.mesh.nodes);
    });
    if (paths.at(-1) !== network.mesh.nodes) paths.push(network.mesh.nodes);
    for (const loss of trained.history) history.push(loss);
    [field, derivative] = [network, trained.derivative];
    log.note(`${levels > 1 ? `Level ${level + 1} of ${levels}: ` : ''}${progressOf(mesh, network, trained)}`);

    if (level + 1 === levels) break;
    const before = peak;
    peak = cellFields(network, solid).strain.reduce((a, b) => Math.max(a, b));
    if (Math.abs(peak - before) < training.d_eps_max_threshold * Math.abs(before)) {
      log.note('The largest strain changed by less than d_eps_max_threshold, so the levels end here.');
      break;
    }
  }

  paraview.addResult(field!, solid);
  return {
    ...describe(job, plan, field!, solid, log),
    ...(isBar && barResults(job, { field: field!, derivative, paths }, solid, log)),
    history: history.map((loss, iteration) => ({ iteration, loss })),
    exports: paraview.files,
  };
}

function progressOf(start: Mesh, { mesh, frozen }: MeshNN, { history }: Trained): string {
  const loss = history.length > 0 ? `, loss ${history.at(-1)!.toPrecision(10)}` : '';
  const stayed = !frozen.mesh && mesh.nodes.every((x, i) => x === start.nodes[i]);
  return `${mesh.nodeCount} nodes${loss}.${stayed ? ' No node moved: only inner vertices can.' : ''}`;
}

function train(
  job: NeuromJob,
  plan: Plan,
  network: MeshNN,
  solid: Solid,
  log: RunLog,
  onEpoch: (epoch: FieldEpoch) => void,
): Trained {
  const { interpolation, training, hardware } = job.settings;
  const { lbfgs, device } = plan;
  const stages = plan.stages.length > 0 ? plan.stages : undefined;
  if (plan.form === 'two-field') {
    return trainTwoFields(network, solid, {
      derivativeOrder: interpolation.order_du,
      derivativeBoundaries: supports(job, log, 'DirichletDictionryList_du'),
      pointsPerElement: training.Points_per_element,
      equilibriumWeight: training.w_pde,
      constitutiveWeight: training.w_constit,
      stages: stages ?? [lbfgs],
    });
  }
  if (plan.form === 'weak') {
    if (!network.frozen.mesh) log.note('Not used: FrozenMesh. The weak form reaches zero without moving a node.');
    return trainWeakForm(network.freezeMesh(), solid, { stages: stages ?? [lbfgs] });
  }

  const splits = training.h_adapt_MaxGeneration > 1 && network.mesh.blocks.every(({ type }) => type === 'tri3');
  const splitting = splits
    ? { maxGeneration: training.h_adapt_MaxGeneration, shrinkage: training.h_adapt_J_thrshld }
    : undefined;
  const options = { onEpoch, onProgress: log.onProgress };
  const { history } = trainField(network, solid, {
    ...options,
    stages: stages ?? [{ ...lbfgs, optimizer: 'newton' }],
    splitting,
    device,
  });
  if (!device || hardware.FloatPrecision !== 'double') return { history };
  // TensorFlow.js has no float64, so the CPU adds the digits that the job asks for.
  return { history: [...history, ...trainField(network.freezeMesh(), solid, { ...options, stages: [lbfgs] }).history] };
}

/** The trained field as a model, checked against the direct solve on its final mesh. */
function describe(
  job: NeuromJob,
  { form, stages }: Plan,
  field: MeshNN,
  solid: Solid & { law: LawName },
  log: RunLog,
): Outcome {
  log.stage('check');
  const { law, E, nu, integration } = solid;
  const plane = field.mesh.dimension === 2 ? 'strain' : undefined;
  const surrogate = field.toSurrogate({
    physics: { kind: 'elasticity', law, plane, materials: [{ E: String(E), nu: String(nu) }] },
  });
  const direct = discretizeSolid(solid, field.mesh);
  const given = jobTolerance(job);
  // Collocation and the trapezoidal rule have another solution than the direct solve, however well they converge.
  const value = given ?? (form === 'two-field' || integration === 'trapezoidal' ? undefined : DEFAULT_TOLERANCE);
  const method = form === 'energy' ? stages.map(({ optimizer }) => optimizer).join(' + ') || 'newton' : `${form} form`;
  // Newton ends with the direct solve, and comparing that with itself would prove nothing.
  const isDirect = method === 'newton' && integration !== 'trapezoidal';
  return {
    surrogate,
    method,
    energy: direct.energy(field.values),
    check: isDirect ? undefined : check(surrogate, () => direct.model.solve().toArray(), [{}], log),
    tolerance:
      value === undefined
        ? undefined
        : { value, fromJob: given !== undefined, cure: 'Allow more epochs, or name no optimizer.' },
  };
}
