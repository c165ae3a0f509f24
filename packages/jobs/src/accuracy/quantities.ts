import type { Mu } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import { Surrogate, type SurrogateOutput } from '@mor/surrogate';
import { GivenCoefficients, OutputsOnBasis } from '../outputs/on-basis.js';
import type { FullProblem } from '../problem.js';

/** The numbers by which a job's accuracy is judged. */
export interface Quantities {
  readonly names: readonly string[];
  /** Their values for the solution that these coefficients give. Some outputs of a transient job need `over`. */
  of(coefficients: ArrayLike<number>, mu: Mu): Float64Array;
  /** Their values for each state of a solution. Give `times` only if they come from other steps than the problem's. */
  over(solution: { readonly mu: Mu; readonly states: readonly Float64Array[] }, times?: Float64Array): Float64Array[];
}

/**
 * The job's outputs, for combinations of the rows of `basis`. A job with none is judged by its largest displacement or
 * temperature difference and, if it is steady, by its energy; those take work of the size of the mesh.
 */
export function quantitiesOn(problem: FullProblem, basis: Matrix): Quantities {
  const { mesh, outputs = [] } = problem.data;
  if (!mesh || outputs.length === 0) {
    const { names, of } = mesh ? standIns(problem, basis) : { names: [], of: () => new Float64Array(0) };
    return { names, of, over: ({ mu, states }) => states.map((state) => of(state, mu)) };
  }
  const model = new OutputsOnBasis(problem, basis);
  // Where a formula has no value, no error is stated for it. The other outputs must still have theirs.
  const finite = (values: Float64Array): Float64Array => values.map((value) => (Number.isFinite(value) ? value : 0));
  return {
    names: model.names,
    of: (coefficients, mu) => finite(model.at(coefficients, mu)),
    over: ({ mu, states }, times) => model.over(states, mu, times).map(finite),
  };
}

function standIns(problem: FullProblem, basis: Matrix): Omit<Quantities, 'over'> {
  const { components = 1 } = problem.data;
  // The models of shapes would not heed given coefficients, and the solution alone needs no physics.
  const data = problem.data.shape ? { ...problem.data, shape: undefined, physics: undefined } : problem.data;
  const modelOf = combinationsOf({ ...problem, data }, basis, []);
  const isDisplacement = components > 1 || problem.physics?.kind === 'elasticity';
  const energy = problem.analysis.energy && problem.hasEnergy !== false ? problem.energy?.bind(problem) : undefined;
  return {
    names: [isDisplacement ? 'largest_displacement' : 'largest_difference', ...(energy ? ['energy'] : [])],
    of(coefficients, mu) {
      const model = modelOf(coefficients);
      const u = model.field('u', mu);
      const [low, high] = [u.reduce((a, b) => Math.min(a, b)), u.reduce((a, b) => Math.max(a, b))];
      const largest = isDisplacement ? Math.max(high, -low) : high - low;
      return energy ? Float64Array.of(largest, energy(model.solve(mu), mu)) : Float64Array.of(largest);
    },
  };
}

/** Gives a model of the problem whose solution is any combination of the rows of `basis`. It holds until the next call.
 * Its materials are those of the last time. */
export function combinationsOf(
  { data, model: { times } }: FullProblem,
  basis: Matrix,
  outputs: readonly SurrogateOutput[],
): (coefficients: ArrayLike<number>) => Surrogate {
  const map = new GivenCoefficients(basis.shape[0]);
  const model = new Surrogate({ parameters: [], ...data, basis, map, outputs, times: times?.slice(-1) });
  return (coefficients) => {
    map.coefficients.set(coefficients);
    model.parts.evaluator.forget();
    return model;
  };
}
