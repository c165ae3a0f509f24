import type { Mu } from '@mor/functions';
import { norm } from '@mor/linalg';
import type { Mesh } from '@mor/mesh';
import type { Surrogate } from '@mor/surrogate';
import { relativeErrors } from '@mor/surrogate/internal';
import type { Deviation } from '../accuracy/deviations.js';
import { findingsOf } from '../accuracy/findings.js';
import { quantitiesOn } from '../accuracy/quantities.js';
import type { Trained } from '../accuracy/reduction.js';
import { type Scales, solutionOf } from '../accuracy/scales.js';
import { atMu } from '../describe.js';
import type { FullProblem } from '../problem.js';
import type { Outcome } from '../result/result.js';
import type { Run } from '../run-log.js';
import type { Shape, Study, Values } from '../study.js';
import { type MovingMesh, sideBySide } from './moving-mesh.js';
import { inShape, levelOn } from './one-shape.js';
import { someTimes, type Tolerances } from './surplus.js';
import { reduce } from './training.js';

/** Shapes inside the ranges are checked until they have had so many unknowns together, within these counts. */
const INSIDE = { unknowns: 50_000, least: 3, most: 6 };
const SEED = 1914;
/** Solutions are compared at so many times. */
const TIMES = 6;
/** Few shapes are checked, so others may be worse. */
const SAFETY = 1.5;

/** A full solve at one set of values of all parameters. */
export interface Truth {
  readonly mu: Values;
  /** By name, the job's quantities at each time. */
  readonly quantities: Readonly<Record<string, Float64Array>>;
  readonly solutions: readonly Float64Array[];
  /** The von Mises stress or the size of the heat flux, at the times of `solutions`. */
  readonly field: Float64Array | undefined;
}

/** Values of all parameters: each of the `corners` of the shape with a corner of the others, and then some inside. */
export function checkValues(corners: readonly Values[], whole: FullProblem): Values[] {
  const { space, model } = whole;
  const work = model.order * Math.sqrt(model.times?.length ?? 1);
  const count = Math.max(INSIDE.least, Math.min(INSIDE.most, Math.floor(INSIDE.unknowns / work)));
  const others = space.corners({ limit: Math.max(2, corners.length) });
  const inside = space.sampleLatinHypercube(count, { seed: SEED });
  return [...corners.map((corner, k) => ({ ...others[k % others.length], ...corner })), ...inside] as Values[];
}

/** Solves a study whose parameters are all fixed. */
export async function solveOn(mesh: Mesh, fixed: Study, reference: FullProblem, run: Run): Promise<Trained> {
  const reduction = await reduce(fixed, levelOn(mesh, fixed, reference, run), fixed.goal, run);
  const problem = reduction.problem();
  return { problem, reduction, surrogate: reduction.toSurrogate(problem.data) };
}

/** Gives a model's quantities at each time, by name. */
export function coursesOf({ problem, surrogate }: Omit<Trained, 'reduction'>): (mu: Mu) => Truth['quantities'] {
  const quantities = quantitiesOn(problem, surrogate.data.basis);
  return (mu) => {
    const rows = quantities.over(solutionOf(surrogate, mu));
    return Object.fromEntries(quantities.names.map((name, q) => [name, Float64Array.from(rows, (row) => row[q])]));
  };
}

/** Full solves on the moved mesh. */
export async function solveMoved(all: readonly Values[], shape: Shape, mesh: MovingMesh, outer: Run): Promise<Truth[]> {
  const meshes = await sideBySide(all, (mu) => mesh.at(mu));
  warnOfDriftingGroups(all, meshes, shape, outer);
  const truths: Truth[] = [];
  for (const [k, mu] of all.entries()) {
    outer.log.onProgress({ stage: 'check', done: k, total: all.length });
    await inShape(mu, outer, async (run) => {
      const solved = await solveOn(meshes[k], shape.fixedAt(mu), mesh.level.problem(), run);
      truths.push({ mu, quantities: coursesOf(solved)({}), ...fieldsOf(solved.surrogate, {}) });
    });
  }
  return truths;
}

/** A group from `[groups]` moves with the mesh, and so may leave the place that its entry describes. */
function warnOfDriftingGroups(all: readonly Values[], meshes: readonly Mesh[], shape: Shape, { log }: Run): void {
  for (const [k, mu] of all.entries()) {
    const { body } = shape.fixedAt(mu);
    const misfits = ('mesh' in body && body.misfits?.(meshes[k])) || [];
    for (const misfit of misfits) log.warn(`${misfit} This is${atMu(mu)}: the group moves with the mesh.`);
    if (misfits.length > 0) return;
  }
}

/** Compares the interpolated model with those solves. */
export function checkShapes(
  whole: Omit<Trained, 'reduction'>,
  truths: readonly Truth[],
  { tolerances, scales, zero }: { tolerances: Tolerances; scales: Scales; zero: number },
): NonNullable<Outcome['check']> {
  const { surrogate } = whole;
  const coursesAt = coursesOf(whole);
  const errorsAt = truths.map(({ mu, quantities }) =>
    Object.entries(coursesAt(mu)).map(([name, own]) => ({ name, errors: own.map((x, k) => quantities[name][k] - x) })),
  );
  const deviations = truths.map((truth, s): Deviation => {
    const own = fieldsOf(surrogate, truth.mu);
    const normOf = (of: (u: Float64Array, k: number) => Float64Array): number =>
      Math.hypot(...truth.solutions.map((u, k) => norm(of(u, k))));
    const distance = normOf((u, k) => u.map((x, i) => x - own.solutions[k][i]));
    const { field = new Float64Array(0) } = truth;
    return {
      mu: truth.mu,
      nodal: Float64Array.of(
        distance,
        normOf((u) => u),
      ),
      differences: Float64Array.of(
        distance,
        normOf((u) => u.map((x) => x - zero)),
      ),
      field: Float64Array.of(norm(field.map((x, i) => x - own.field![i])), norm(field)),
      truths: timeAfterTime(errorsAt[s].map(({ name }) => truth.quantities[name])),
      errors: timeAfterTime(errorsAt[s].map(({ errors }) => errors)),
    };
  });
  const name = fieldNameOf(surrogate);
  const findings = findingsOf(deviations, {
    tolerance: tolerances.solution,
    outputTolerance: tolerances.outputs,
    hasZero: zero !== 0,
    field: name && (name === 'q' ? 'flux' : 'stress'),
    outputs: surrogate.outputNames,
    scales,
    times: surrogate.data.times,
  });
  const errors = relativeErrors(deviations.map(({ nodal }) => nodal));
  const [{ error: max, mu: worst }] = findings;
  const mean = Math.min(max, errors.reduce((a, b) => a + b) / errors.length);
  const stated = errorsAt[0].map(({ name }, q) => {
    const all = errorsAt.flatMap((each) => [...each[q].errors]);
    return [name, Float64Array.from(all, (error) => SAFETY * error)] as const;
  });
  const quantities = { samples: truths.map(({ mu }) => mu), errors: Object.fromEntries(stated) };
  return { max, mean, samples: truths.length, worst, errors, quantities, findings };
}

function fieldNameOf({ fieldNames }: Surrogate): 'von_mises' | 'q' | undefined {
  return (['von_mises', 'q'] as const).find((name) => fieldNames.includes(name));
}

function fieldsOf(model: Surrogate, mu: Mu): Pick<Truth, 'solutions' | 'field'> {
  const name = fieldNameOf(model);
  const times = someTimes(model, TIMES);
  return {
    solutions: times.map((time) => model.solve(mu, { time })),
    // A flux that has died away at the end must not be judged against itself.
    field: name && timeAfterTime(times.map((time) => model.field(name, mu, { time }))),
  };
}

function timeAfterTime(courses: readonly Float64Array[]): Float64Array {
  const count = courses.length;
  return new Float64Array(count * (courses.at(0)?.length ?? 0)).map(
    (_, i) => courses[i % count][Math.floor(i / count)],
  );
}
