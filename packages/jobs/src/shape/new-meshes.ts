// The independent check: the true geometry is meshed anew, with nothing of the moved mesh in it.
import { judgedSize } from '@mor/surrogate/internal';
import type { ErrorSamples, MeshErrors } from '../accuracy/estimate.js';
import { estimateMeshErrors } from '../accuracy/mesh/mesh-errors.js';
import type { Trained } from '../accuracy/reduction.js';
import type { Scales } from '../accuracy/scales.js';
import { loadMesh } from '../levels.js';
import { type Run, RunLog } from '../run-log.js';
import type { MeshedBody, Shape, Values } from '../study.js';
import { coursesOf, solveOn, type Truth } from './check.js';
import { CORNERS, type MovingMesh, requestOf, sideBySide } from './moving-mesh.js';
import { inShape } from './one-shape.js';

/** The errors of new meshes are estimated until they have had so many unknowns together, for at most so many. */
const ESTIMATED = { unknowns: 30_000, most: 4 };

type Courses = Truth['quantities'];

/** What a new mesh gives at the values of a solve on the moved one. */
export interface Remeshed {
  readonly mu: Values;
  readonly quantities: Courses;
  /** Those less the quantities of the moved mesh. */
  readonly differences: Courses;
  /** The error of the new mesh itself, where it was estimated. */
  readonly estimate: MeshErrors | undefined;
}

/** Meshes and solves anew for each solve on the moved mesh. */
export async function solveAnew(
  truths: readonly Truth[],
  shape: Shape,
  moving: MovingMesh,
  outer: Run,
): Promise<Remeshed[]> {
  const cases = await sideBySide(truths, ({ mu }) =>
    inShape(mu, outer, async ({ host }) => {
      // What Gmsh says of these meshes does not concern the model's own.
      const run = { host, log: new RunLog({}) };
      const study = shape.fixedAt(mu);
      const source = await requestOf(study);
      return { study, source, mesh: await loadMesh(source, study, run) };
    }),
  );
  const reference = moving.level.problem();
  const work = reference.model.order * Math.sqrt(reference.model.times?.length ?? 1);
  const estimated = moving.study.estimate ? Math.min(ESTIMATED.most, Math.ceil(ESTIMATED.unknowns / work)) : 0;
  // Errors peak at the corners, which come first. Of those, the meshes with the fewest cells are the likeliest to be coarse.
  const corners = cases.slice(0, Math.max(estimated, Math.min(CORNERS, 2 ** shape.parameters.length)));
  const chosen = corners.sort((a, b) => a.mesh.cellCount - b.mesh.cellCount).slice(0, estimated);
  const found: Remeshed[] = [];
  for (const [k, { mu, quantities: moved }] of truths.entries()) {
    const { study, source, mesh } = cases[k];
    outer.log.onProgress({ stage: 'check', done: k, total: truths.length });
    await inShape(mu, outer, async (run) => {
      const solved = await solveOn(mesh, study, reference, run);
      const quantities = coursesOf(solved)({});
      const differences = mapCourses(quantities, (value, name, time) => value - moved[name][time]);
      const isChosen = chosen.includes(cases[k]);
      // The estimate then asks for the guide that moved the mesh, which is in the cache.
      const guided = { ...source, entities: true, select: undefined };
      const estimate = isChosen ? await estimateMeshErrors(study.body as MeshedBody, solved, guided, run) : undefined;
      found.push({ mu, quantities, differences, estimate });
    });
  }
  return found;
}

/** By quantity, the largest difference that a new mesh makes, as a share of its size. */
export function largestDifferences(
  remeshed: readonly Remeshed[],
  names: readonly string[],
  scales: Scales,
): Record<string, number> {
  const largest = (name: string): number =>
    remeshed
      .flatMap(({ quantities, differences }) => [...sharesOf(differences[name], quantities[name], scales[name])])
      .reduce((a, b) => Math.max(a, b), 0);
  return Object.fromEntries(names.map((name) => [name, largest(name)]));
}

/**
 * The error of the moved mesh: its distance from a new mesh, and the error of that. Where the latter was not estimated,
 * it is the largest share that was found elsewhere, or in the default shape at any values of the other parameters.
 */
export function meshErrorsOf(
  first: Trained,
  own: MeshErrors,
  defaults: Values,
  remeshed: readonly Remeshed[],
  scales: Scales,
): MeshErrors {
  const count = first.problem.model.times?.length ?? 1;
  const coursesAt = coursesOf(first);
  const errorsAt = ({ errors }: ErrorSamples, s: number): Courses =>
    Object.fromEntries(Object.entries(errors).map(([name, all]) => [name, all.slice(s * count, (s + 1) * count)]));
  const known = [
    ...own.samples.map((mu, s) => ({ errors: errorsAt(own, s), quantities: coursesAt(mu) })),
    ...remeshed.flatMap(({ estimate, quantities }) => (estimate ? { errors: estimate.errors, quantities } : [])),
  ];
  const largest = mapCourses(known[0].errors, (_, name, k) =>
    Math.max(
      ...known.map(
        ({ errors, quantities }) => Math.abs(errors[name][k]) / judgedSize(quantities[name][k], scales[name]),
      ),
    ),
  );
  const others = remeshed.map(({ mu, quantities, differences, estimate }) => ({
    samples: [mu],
    errors: mapCourses(differences, (difference, name, k) => {
      const ofNew = estimate?.errors[name][k] ?? largest[name][k] * judgedSize(quantities[name][k], scales[name]);
      return Math.abs(difference) + Math.abs(ofNew);
    }),
  }));
  const estimates = [own, ...remeshed.flatMap(({ estimate }) => estimate ?? [])];
  return {
    ...joined([{ samples: [{ ...own.samples[0], ...defaults }], errors: known[0].errors }, ...others]),
    singular: [...new Set(estimates.flatMap(({ singular }) => singular))],
    cells: own.cells,
  };
}

/** The samples of several tables as one. */
export function joined(tables: readonly ErrorSamples[]): ErrorSamples {
  const column = (name: string): Float64Array => Float64Array.from(tables.flatMap(({ errors }) => [...errors[name]]));
  return {
    samples: tables.flatMap(({ samples }) => samples),
    errors: Object.fromEntries(Object.keys(tables[0].errors).map((name) => [name, column(name)])),
  };
}

function sharesOf(errors: Float64Array, values: Float64Array, scale: Scales[string]): Float64Array {
  return errors.map((error, k) => Math.abs(error) / judgedSize(values[k], scale));
}

/** Applies a function to each quantity at each of its places. */
export function mapCourses(courses: Courses, map: (value: number, name: string, k: number) => number): Courses {
  return Object.fromEntries(Object.entries(courses).map(([name, all]) => [name, all.map((x, k) => map(x, name, k))]));
}
