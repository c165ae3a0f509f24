import { MorError } from '@mor/core';
import { cellEnergies } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { interpolateAtNodes } from '@mor/mesh/internal';
import type { FullProblem } from '../../problem.js';
import type { Run } from '../../run-log.js';
import type { MeshedBody, MeshRequest } from '../../study.js';
import type { MeshErrors } from '../estimate.js';
import { differencesOf } from './differences.js';
import { remainingErrors, withFormulas } from './probes.js';
import { richerProblem } from './richer.js';
import { hasRoughMaterial } from './rough-material.js';
import { nearSingularities } from './singular.js';
import { lastState, type SolutionPair, solveOnBoth, type Trained } from './solutions.js';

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
    // An array that is too large for the memory is refused with a RangeError, and WebAssembly has its own errors.
    const isFailure = [MorError, RangeError, WebAssembly.RuntimeError].some((kind) => error instanceof kind);
    if (!(isFailure && error instanceof Error)) throw error;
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
  const differences = differencesOf(problem, richer, pairs, problem.data.outputs ?? []);
  const near = nearSingularities(problem, richer, pairs, differences);
  const remaining = withFormulas(remainingErrors(problem, richer, pairs, near), problem, pairs, differences);
  const isRough = hasRoughMaterial(richer, atEnd(problem, pairs[0].own.mu));
  const errors = [...differences].map(([name, { changes }]) => {
    const safety = isRough || near.has(name) ? SAFETY.singular : SAFETY.smooth;
    const errorAt = (change: number, k: number): number =>
      (change < 0 ? -1 : 1) * Math.hypot(safety * change, remaining.get(name)?.[k] ?? 0);
    return [name, changes.map(errorAt)] as const;
  });
  return {
    samples: pairs.map(({ own }) => own.mu),
    errors: Object.fromEntries(errors),
    singular: [...near.keys()].filter((name) => near.get(name)!.isOn),
    slow: [...near.keys()],
    cells: cellErrors(problem, richer, pairs[0]),
    richer,
    pairs,
  };
}

function atEnd({ model }: FullProblem, mu: Mu): Mu {
  return model.times ? { ...mu, t: model.times.at(-1)! } : mu;
}

function cellErrors(problem: FullProblem, richer: FullProblem, pair: SolutionPair): Float64Array | undefined {
  if (!richer.statement) return undefined;
  const u = lastState(pair.richer);
  const error = interpolateAtNodes(problem.mesh!, richer.mesh!, lastState(pair.own)).map((value, i) => u[i] - value);
  const [errors, energies] = cellEnergies(richer.statement.weakForm, [error, u], atEnd(problem, pair.own.mu));
  // A solution that is constant has no energy but rounding.
  const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
  const whole = Math.max(sum(energies), sum(errors));
  return errors.map((energy) => (whole > 0 ? SAFETY.smooth * Math.sqrt(Math.max(0, energy) / whole) : 0));
}
