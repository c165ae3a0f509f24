// Where a problem is linear and affine, reduced models of both meshes compare them all over the ranges.
import type { Mu } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { type Matrix, matrix, rowMajor } from '@mor/linalg';
import { interpolateAtNodes } from '@mor/mesh/internal';
import { checkableReduction, improveBasis } from '@mor/reductors/internal';
import type { Surrogate } from '@mor/surrogate';
import type { FullProblem } from '../../problem.js';
import type { Run } from '../../run-log.js';
import { extremes } from '../given-temperatures.js';
import { solutionOf } from '../scales.js';
import type { MeshSolution, SolutionPair, Trained } from './solutions.js';

/** The values that are compared. Without outputs, each takes work of the size of the mesh. */
const SAMPLES = { steady: 200, transient: 40, withoutOutputs: 32 };
/** The tolerance of a model that is trained from nothing. It shrinks, down to the last, for a solution that is nearly uniform. */
const TOLERANCE = { usual: 1e-4, least: 1e-9 };
/** A model that starts from the job's basis may miss this share of the difference, by the size of the problem. */
const MISSED = { small: 0.02, large: 0.25 };
const LARGE = 30_000;

/** The first pair is at the defaults. */
export function reducedPairs(
  { problem, reduction, surrogate }: Trained,
  richer: FullProblem,
  run: Run,
): SolutionPair[] {
  const { space, model, data } = problem;
  const { sweep } = run.host;
  const trainOn = ({ model: full }: FullProblem): Surrogate => {
    const tolerance = toleranceFor(surrogate);
    const options = { method: 'preconditioned', tolerance, truncates: false, sweep } as const;
    const trained = checkableReduction({ model: full }, space, { ...options, product: full.products.energy_0 });
    return trained.reference({ parameters: data.parameters });
  };
  const isAccurate = (reduction.history?.at(-1)?.error ?? Infinity) <= TOLERANCE.usual;
  const kept = isAccurate ? reduction.reference?.() : undefined;
  const own = kept ?? trainOn(problem);

  const steadyCount = data.outputs?.length ? SAMPLES.steady : SAMPLES.withoutOutputs;
  const count = model.times ? Math.min(SAMPLES.transient, steadyCount) : steadyCount;
  const share = richer.model.order < LARGE ? MISSED.small : MISSED.large;
  const { basis } = (kept && surrogate.data) ?? own.data;
  const improved = improveBasis(richer.model, space, () => raised(basis, problem, richer), {
    share,
    samples: model.times ? SAMPLES.transient : SAMPLES.steady,
    sweep,
  });
  const better = improved?.toSurrogate(space, { parameters: data.parameters, bound: false }) ?? trainOn(richer);

  const at = (reduced: Surrogate, mu: Mu): MeshSolution => ({ ...solutionOf(reduced, mu), basis: reduced.data.basis });
  return [surrogate.defaults(), ...validationSamples(space, count, { seed: 1 })].map((mu) => ({
    own: at(own, mu),
    richer: at(better, mu),
  }));
}

/** Temperatures in kelvin differ by little of their size. */
function toleranceFor(surrogate: Trained['surrogate']): number {
  const [low, high] = extremes([surrogate.solve(surrogate.defaults())]);
  return Math.max(TOLERANCE.least, TOLERANCE.usual * Math.min(1, (high - low) / Math.max(high, -low) || 1));
}

/** The modes at the nodes of the richer mesh. They go as one field of many components, which shares the work on the cells. */
function raised(basis: Matrix, { mesh, components: c = 1 }: FullProblem, richer: FullProblem): Matrix {
  const [modes, size] = basis.shape;
  const rows = rowMajor(basis);
  const placeOf = (m: number, i: number): number => (i - (i % c)) * modes + m * c + (i % c);
  const field = new Float64Array(rows.length);
  for (let m = 0; m < modes; m++) for (let i = 0; i < size; i++) field[placeOf(m, i)] = rows[m * size + i];
  const values = interpolateAtNodes(mesh!, richer.mesh!, field);
  const { order } = richer.model;
  const result = matrix(modes, order);
  for (let m = 0; m < modes; m++) for (let i = 0; i < order; i++) result.data[m * order + i] = values[placeOf(m, i)];
  return result;
}
