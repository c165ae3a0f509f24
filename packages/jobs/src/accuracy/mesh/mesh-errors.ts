import { MorError } from '@mor/core';
import { cellEnergies } from '@mor/discretizers/internal';
import { interpolateAtNodes } from '@mor/mesh/internal';
import type { SurrogateOutput } from '@mor/surrogate';
import type { FullProblem } from '../../problem.js';
import type { Run } from '../../run-log.js';
import type { MeshedBody, MeshRequest } from '../../study.js';
import type { MeshErrors } from '../estimate.js';
import { type Difference, differencesOf } from './differences.js';
import { richerProblem } from './richer.js';
import { isStressOutput, nearSingularities } from './singular.js';
import { lastState, type SolutionPair, solveOnBoth, type Trained } from './solutions.js';
import { positionOf, surroundingsIn } from './surroundings.js';

/** The errors of a mesh, and what they were found from. */
export interface MeshEstimate extends MeshErrors {
  /** The same cells, one order up. */
  readonly richer: FullProblem;
  /** One for each sample. */
  readonly pairs: readonly SolutionPair[];
}

/**
 * The richer solution has an error of its own. Where all is smooth, Roache's factor (1998) covers that. At a
 * singularity r^λ errors fall only as order^(-2λ), so that one order more finds a third to a half of them.
 */
const SAFETY = { smooth: 1.25, singular: 2.5 };
/** The two meshes may agree on a stress at one point by chance. Its error is at least this share of that around it. */
const SURROUNDING_SHARE = 0.3;
const SURROUNDING_POINTS = 7;

/**
 * Estimates how far each quantity is from that of the exact solution, by solving again with cells of one order more.
 * `source` is the file that the mesh came from. If that fails, it warns and gives nothing.
 */
export async function estimateMeshErrors(
  body: MeshedBody,
  trained: Trained,
  source: MeshRequest | undefined,
  run: Run,
): Promise<MeshEstimate | undefined> {
  run.log.stage('estimate');
  try {
    const richer = await richerProblem(trained.problem, body, source, run);
    return compare(trained.problem, richer, solveOnBoth(trained, richer, run));
  } catch (error) {
    // An array that is too large for the memory is refused with a RangeError.
    if (!(error instanceof MorError || error instanceof RangeError)) throw error;
    const order = trained.problem.mesh!.order + 1;
    run.log.warn(
      `the error of the mesh is unknown, since the job could not be solved again with cells of order ${order}: ` +
        `${error.message.split('\n')[0].replace(/\.?$/, '.')} Compare with a run on a finer mesh. ` +
        'To skip the estimate, set mesh.estimate = false.',
    );
    return undefined;
  }
}

function compare(problem: FullProblem, richer: FullProblem, pairs: readonly SolutionPair[]): MeshEstimate {
  const { outputs = [] } = problem.data;
  const probes = probesAround(problem);
  const all = differencesOf(problem, richer, pairs, [...outputs, ...[...probes.values()].flat()]);
  const take = ({ name }: SurrogateOutput): Difference => all.get(name)!;
  const differences = outputs.length > 0 ? new Map(outputs.map((output) => [output.name, take(output)])) : all;
  const near = nearSingularities(problem, richer, pairs, differences);
  const errors = [...differences].map(([name, { changes }]) => {
    const safety = near.has(name) ? SAFETY.singular : SAFETY.smooth;
    const around = (probes.get(name) ?? []).map(take);
    const errorAt = (change: number, k: number): number => {
      const sizes = Float64Array.from(around, (probe) => Math.abs(probe.changes[k])).sort();
      const least = SURROUNDING_SHARE * (sizes.at(sizes.length >> 1) ?? 0);
      if (process.env.DBG && k===0) console.log('     ',name, change.toPrecision(2), [...sizes].map(x=>x.toPrecision(2)).join(' '));
      return (change < 0 ? -1 : 1) * Math.hypot(safety * change, least);
    };
    return [name, changes.map(errorAt)] as const;
  });
  return {
    samples: pairs.map(({ own }) => own.mu),
    errors: Object.fromEntries(errors),
    singular: [...near.keys()].filter((name) => near.get(name) === 'on'),
    cells: cellErrors(problem, richer, pairs[0]),
    richer,
    pairs,
  };
}

/** For each stress at a point, the same stress at the vertices around it. */
function probesAround({ mesh, data: { outputs = [] } }: FullProblem): Map<string, SurrogateOutput[]> {
  const surroundings = surroundingsIn(mesh!);
  const prefix = '_'.repeat(Math.max(0, ...outputs.map(({ name }) => name.length)));
  return new Map(
    outputs.flatMap((output, o) => {
      if (!('at' in output && isStressOutput(output))) return [];
      const vertices = surroundings(output.at).patch.slice(0, SURROUNDING_POINTS);
      const probes = vertices.map((v) => ({ ...output, name: `${prefix}${o} ${v}`, at: positionOf(mesh!, v) }));
      return [[output.name, probes] as const];
    }),
  );
}

function cellErrors(problem: FullProblem, richer: FullProblem, pair: SolutionPair): Float64Array | undefined {
  if (!richer.statement) return undefined;
  const u = lastState(pair.richer);
  const error = interpolateAtNodes(problem.mesh!, richer.mesh!, lastState(pair.own)).map((value, i) => u[i] - value);
  const t = problem.model.times?.at(-1);
  const [errors, energies] = cellEnergies(richer.statement.weakForm, [error, u], { ...pair.own.mu, ...(t && { t }) });
  // A solution that is constant has no energy but rounding.
  const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const whole = Math.max(sum(energies), sum(errors));
  return errors.map((energy) => (whole > 0 ? SAFETY.smooth * Math.sqrt(Math.max(0, energy) / whole) : 0));
}
