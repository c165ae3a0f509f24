import type { Matrix } from '@mor/linalg';
import type { SurrogateOutput } from '@mor/surrogate';
import type { FullProblem } from '../../problem.js';
import { type Quantities, quantitiesOn } from '../quantities.js';
import type { MeshSolution, SolutionPair } from './solutions.js';

/** A quantity at each sample and time: on the job's mesh, and what the richer mesh adds to that. */
export interface Difference {
  readonly values: Float64Array;
  readonly changes: Float64Array;
}

/** By name, how the job's quantities, or else these outputs, change on the richer mesh. */
export function differencesOf(
  problem: FullProblem,
  richer: FullProblem,
  pairs: readonly SolutionPair[],
  outputs: readonly SurrogateOutput[],
): Map<string, Difference> {
  const tabulate = (on: FullProblem, solutions: MeshSolution[]): { names: readonly string[]; rows: Float64Array[] } => {
    let last: { basis: Matrix; quantities: Quantities } | undefined;
    const rows = solutions.flatMap(({ mu, basis, states }) => {
      if (last?.basis !== basis)
        last = { basis, quantities: quantitiesOn({ ...on, data: { ...on.data, outputs } }, basis) };
      return last.quantities.over({ mu, states });
    });
    return { names: last!.quantities.names, rows };
  };
  const own = tabulate(
    problem,
    pairs.map((pair) => pair.own),
  );
  const better = tabulate(
    richer,
    pairs.map((pair) => pair.richer),
  );
  return new Map(
    own.names.map((name, q) => {
      const values = Float64Array.from(own.rows, (row) => row[q]);
      return [name, { values, changes: values.map((value, k) => better.rows[k][q] - value) }];
    }),
  );
}
