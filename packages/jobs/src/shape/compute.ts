import { Surrogate } from '@mor/surrogate';
import { ShapeMap, valueAt } from '@mor/surrogate/internal';
import type { Errors, ErrorSamples } from '../accuracy/estimate.js';
import { excessOf } from '../accuracy/findings.js';
import { estimateMeshErrors } from '../accuracy/mesh/mesh-errors.js';
import type { Trained } from '../accuracy/reduction.js';
import { called, WARNING_SHARE } from '../accuracy/verdict.js';
import { percent } from '../describe.js';
import { outputToleranceOf } from '../methods/method.js';
import { spaceOf } from '../parameter-space.js';
import type { Outcome } from '../result/result.js';
import type { Run } from '../run-log.js';
import type { MeshedBody, Shape, Study } from '../study.js';
import { checkShapes, checkValues, solveMoved } from './check.js';
import { cornersOf, MovingMesh } from './moving-mesh.js';
import { joined, largestDifferences, mapCourses, meshErrorsOf, solveAnew } from './new-meshes.js';
import { ShapeTraining } from './training.js';

/** Each decade costs many more shapes, and a new mesh changes a stress by more than ten times this anyway. */
const DEFAULT_TOLERANCE = 1e-3;
/** In tolerances, the surpluses at which refining stops. The error is a few times less. The check asks for the next. */
const THRESHOLDS = [4, 2, 1, 0.25, 0.06];
const CURE = 'Narrow the ranges of the shape, mesh finer, or loosen it.';

/**
 * A job with shape parameters. One mesh is moved to some shapes, an ordinary model is trained on each, and polynomials
 * interpolate between them. So whatever a job can do in one shape, it can do in all.
 */
export async function computeShapes(study: Study, shape: Shape, run: Run): Promise<Outcome> {
  const { log } = run;
  const defaults = Object.fromEntries(shape.parameters.map((each) => [each.name, each.default ?? valueAt(each, 0.5)]));
  log.stage('mesh');
  const mesh = await MovingMesh.open(shape, defaults, run);
  if (mesh.level.mesh!.dimension === 1)
    throw study.toml.error(
      ['shape'],
      'shape parameters need a 2D or 3D mesh. Draw the bar in 2D, or give [shape] numbers.',
    );
  if (!mesh.level.problem().model.linear)
    throw study.toml.error(
      ['shape'],
      'shape parameters need a linear problem, and this one is not. Make it linear, or give [shape] numbers and run a job for each shape.',
    );
  log.stage('mesh');
  const corners = cornersOf(shape);
  await mesh.checkRanges(corners);

  const { tolerance = DEFAULT_TOLERANCE } = study.goal;
  const tolerances = { solution: tolerance, outputs: outputToleranceOf(study.goal, tolerance) };
  const training = await ShapeTraining.start(shape, mesh, tolerances, run);
  const { first, zero } = training;
  const scales = training.scales();
  let whole = interpolated(study, shape, training);
  log.stage('check');
  const truths = await solveMoved(checkValues(corners, whole.problem), shape, mesh, run);
  let check: Outcome['check'];
  for (const threshold of THRESHOLDS) {
    await training.refine(threshold);
    if (check && training.samples.length === whole.surrogate.data.shape!.samples.length) continue;
    log.stage('check');
    whole = interpolated(study, shape, training);
    check = checkShapes(whole, truths, { tolerances, scales, zero });
    if (check.findings.every((finding) => excessOf(finding) <= 1)) break;
  }

  log.stage('check');
  const remeshed = await solveAnew(truths, shape, mesh, run);
  const measured = check!.quantities!;
  const differences = largestDifferences(remeshed, Object.keys(measured.errors), scales);
  const shapes = training.samples.length;
  reportDifferences(shapes, remeshed.length, differences, study, run);
  const own = study.estimate
    ? await estimateMeshErrors(mesh.study.body as MeshedBody, first, mesh.level.source, run)
    : undefined;
  // With no error of the mesh to be part of, what new meshes change must still be stated.
  const changes = joined(remeshed.map(({ mu, differences }) => ({ samples: [mu], errors: differences }))).errors;
  const withChanges = mapCourses(measured.errors, (error, name, k) => Math.abs(error) + Math.abs(changes[name][k]));
  const errors: Errors = {
    reduction: own ? measured : { ...measured, errors: withChanges },
    mesh: own && meshErrorsOf(first, own, defaults, remeshed, scales),
    time: timeErrorsOf(training),
  };
  const details = { shape: { parameters: Object.keys(defaults), shapes, new_meshes: remeshed.length, differences } };
  return {
    ...whole,
    study: { ...study, report: () => ({ details }) },
    reduction: {
      method: first.reduction.method,
      problem: () => whole.problem,
      toSurrogate: () => whole.surrogate,
      tolerance: { value: tolerance, cure: CURE },
    },
    check,
    errors,
  };
}

/** The model of all shapes so far. Its problem is that of the default shape, with all the parameters. */
function interpolated({ body, outputs }: Study, shape: Shape, training: ShapeTraining): Omit<Trained, 'reduction'> {
  const { parameters } = body as MeshedBody;
  const { problem, surrogate } = training.first;
  const names = shape.parameters.map(({ name }) => name);
  const formulas = (problem.data.outputs ?? []).flatMap((output) =>
    'formula' in output ? { ...output, formula: outputs[output.name].formula as string } : [],
  );
  const all = new ShapeMap(parameters, names, [...training.samples]).data(formulas);
  const { basis: _basis, map: _map, times: _times, ...data } = all;
  const { energy } = problem.analysis;
  return {
    surrogate: new Surrogate(all),
    problem: {
      ...problem,
      space: spaceOf(parameters),
      data,
      scales: training.scales(),
      // The energy is known in the default shape alone, which is where the summary asks for it.
      energy: undefined,
      analysis: {
        ...problem.analysis,
        ...(energy && { energy: () => energy(problem, surrogate, surrogate.defaults()) }),
      },
    },
  };
}

function reportDifferences(
  shapes: number,
  meshes: number,
  differences: Readonly<Record<string, number>>,
  study: Study,
  { log }: Run,
): void {
  const listed = (least: number): string =>
    Object.entries(differences)
      .flatMap(([name, share]) => (share >= least ? `${called(name, study)} by ${percent(share)}` : []))
      .join(', ');
  const shown = listed(1e-4);
  log.note(
    `Trained on ${shapes} shapes. New meshes of ${meshes} shapes change ${shown ? `at most ${shown}` : 'nothing by 0.01 %'}.`,
  );
  // Where the error of the mesh is estimated, its own warning covers this.
  if (!study.estimate && listed(WARNING_SHARE))
    log.warn(
      study.toml.message(
        ['shape'],
        `new meshes change ${listed(WARNING_SHARE)}. Mesh finer, or narrow the ranges of the shape.`,
      ),
    );
}

function timeErrorsOf({ timeErrors }: ShapeTraining): ErrorSamples | undefined {
  const tables = timeErrors.flatMap(({ shape, errors }) =>
    errors ? { ...errors, samples: errors.samples.map((mu) => ({ ...mu, ...shape })) } : [],
  );
  return tables.length === timeErrors.length ? joined(tables) : undefined;
}
