// Every output of a field is, but for a factor, a mean or a value at a point. Errors are judged and steered by those.
import type { Mu } from '@mor/functions';
import { ExpressionParameterFunctional } from '@mor/functions';
import { matrix } from '@mor/linalg';
import type { FieldName, SurrogateOutput } from '@mor/surrogate';
import { fieldOf, isExtreme } from '@mor/surrogate/internal';
import { OutputsOnBasis } from '../outputs/on-basis.js';
import type { FullProblem } from '../problem.js';

/** A field over a group, or at a fixed point. */
export type PlainOutput = { readonly name: string } & (
  | { readonly mean: FieldName; readonly group?: string | number | undefined; readonly dimension?: number | undefined }
  | { readonly value: FieldName; readonly at: readonly number[] }
);

/** The nodal values of a solution at one time. */
export interface NodalState {
  readonly u: Float64Array;
  readonly mu: Mu;
}

/** What an output reads in each of some states: a maximum is the value where it lies. Nothing, if it reads no field. */
export function plainOutputs(
  problem: FullProblem,
  output: SurrogateOutput,
  states: readonly NodalState[],
): PlainOutput[] {
  const { name } = output;
  const field = fieldOf(output);
  if (field === undefined) return [];
  if ('at' in output) {
    const { parameters } = problem.statement?.space ?? problem.space;
    const end = problem.model.times?.at(-1);
    const coordinate = (x: number | string, mu: Mu): number =>
      typeof x === 'number'
        ? x
        : new ExpressionParameterFunctional(x, parameters).evaluate(end ? { t: end, ...mu } : mu);
    return states.map(({ mu }) => ({ name, value: field, at: output.at.map((x) => coordinate(x, mu)) }));
  }
  if (!isExtreme(output)) {
    const { group, dimension } = output as { group?: string | number; dimension?: number };
    return states.map(() => ({ name, mean: field, group, dimension }));
  }
  const { nodes, dimension: d } = problem.mesh!;
  return extremeNodes(problem, output, states).map((node) => ({
    name,
    value: field,
    at: [...nodes.subarray(node * d, (node + 1) * d)],
  }));
}

/** The node at which a maximum or a minimum lies in each state. */
export function extremeNodes(problem: FullProblem, output: SurrogateOutput, states: readonly NodalState[]): number[] {
  const basis = matrix(states.length, states[0].u.length);
  states.forEach(({ u }, s) => basis.data.set(u, s * u.length));
  const model = new OutputsOnBasis(problem, basis, [{ ...output, overTime: undefined }]);
  return states.map(({ mu }, s) => model.nodeOf(0, new Float64Array(states.length).with(s, 1), mu));
}

/** By how much an output rises if its field rises by 1, everywhere and always. */
export function gainOf(problem: FullProblem, output: SurrogateOutput): (mu: Mu) => number {
  const { times, order } = problem.model;
  const duration = output.overTime === 'integral' ? times!.at(-1)! - times![0] : 1;
  if (!('integral' in output)) return () => duration;
  const measure = new OutputsOnBasis(problem, matrix(1, order), [{ ...output, integral: '1', overTime: undefined }]);
  return (mu) => duration * measure.at([0], mu)[0];
}
