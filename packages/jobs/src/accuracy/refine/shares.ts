import { type Matrix, matrix, rowMajor } from '@mor/linalg';
import { judgedSize } from '@mor/surrogate/internal';
import type { FullProblem } from '../../problem.js';
import type { MeshEstimate } from '../mesh/mesh-errors.js';
import type { MeshSolution } from '../mesh/solutions.js';
import { quantitiesOn } from '../quantities.js';
import { type Scales, scalesFrom, type Solution } from '../scales.js';

/** The error of a quantity at one sample and time, as a share of the size that it is judged against. */
export interface Share {
  readonly share: number;
  readonly error: number;
  readonly value: number;
  readonly sample: number;
  readonly step: number;
}

/** The shares of each quantity at all samples and times, the largest first. Without `scales`, the samples give them. */
export function sharesOf(problem: FullProblem, { pairs, errors }: MeshEstimate, given?: Scales): Map<string, Share[]> {
  const { basis, solutions } = inOneBasis(pairs.map(({ own }) => own));
  const quantities = quantitiesOn(problem, basis);
  const { names } = quantities;
  const steps = solutions[0].states.length;
  const rows = solutions.flatMap((solution) => quantities.over(solution));
  const mayBeNoise = steps === 1 && problem.physics?.kind !== 'heat';
  const noise = names.filter(
    (name, q) => mayBeNoise && errors[name].every((error, k) => Math.abs(rows[k][q] + error) <= Math.abs(error)),
  );
  const scales = given ?? scalesFrom(problem, basis, solutions, noise);
  return new Map(
    names.map((name, q) => {
      const shares = rows.map((row, k) => ({
        share: Math.abs(errors[name][k]) / judgedSize(row[q], scales[name]),
        error: Math.abs(errors[name][k]),
        value: row[q],
        sample: Math.floor(k / steps),
        step: k % steps,
      }));
      return [name, shares.filter(({ share }) => Number.isFinite(share)).sort((a, b) => b.share - a.share)];
    }),
  );
}

/** Full solves each have a basis of their own, which this stacks. */
function inOneBasis(all: readonly MeshSolution[]): { basis: Matrix; solutions: readonly Solution[] } {
  if (all.every(({ basis }) => basis === all[0].basis)) return { basis: all[0].basis, solutions: all };
  const size = all[0].basis.shape[1];
  const count = all.reduce((sum, { basis }) => sum + basis.shape[0], 0);
  const rows = new Float64Array(count * size);
  let first = 0;
  const solutions = all.map(({ mu, basis, states }) => {
    rows.set(rowMajor(basis), first * size);
    const padded = states.map((state) => new Float64Array(count).map((_, m) => state[m - first] ?? 0));
    first += basis.shape[0];
    return { mu, states: padded };
  });
  return { basis: matrix(count, size, rows), solutions };
}
