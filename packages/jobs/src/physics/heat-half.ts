// A thermoelastic problem is an elastic one whose temperature is data. What concerns that temperature goes to its heat half.
import type { Mu } from '@mor/functions';
import type { SurrogateOutput } from '@mor/surrogate';
import { fieldOf, isHeatOutput } from '@mor/surrogate/internal';
import type { MeshSolution, SolutionPair } from '../accuracy/mesh/solutions.js';
import type { FullProblem } from '../problem.js';

/** The heat problem of a thermoelastic one, with the outputs that it alone decides. Any other problem has none. */
export function heatHalf({ temperature, space, analysis, data }: FullProblem): FullProblem | undefined {
  if (!temperature) return undefined;
  const { problem } = temperature;
  const outputs = data.outputs?.filter(isHeatOutput).map(ofScalar);
  return { ...problem, space, analysis, data: { ...data, components: 1, physics: problem.physics, outputs } };
}

/** The reduced temperature of a thermoelastic problem. */
export function temperatureAt({ temperature, space }: FullProblem, mu: Mu): MeshSolution {
  const { basis, map } = temperature!.saved;
  const state = new Float64Array(map.size);
  map.evaluate(space.parameters.flatten(mu), state);
  return { mu, basis, states: [state] };
}

/** The temperatures that belong to some displacements on two meshes. */
export function heatPairs(own: FullProblem, richer: FullProblem, pairs: readonly SolutionPair[]): SolutionPair[] {
  return pairs.map(({ own: { mu } }) => ({ own: temperatureAt(own, mu), richer: temperatureAt(richer, mu) }));
}

/** A problem whose outputs take the true temperature at some samples, and not the reduced one. */
export function withTrueTemperature(problem: FullProblem, samples: readonly Mu[]): FullProblem {
  const { temperature, data } = problem;
  if (!temperature || data.physics?.kind !== 'elasticity') return problem;
  return { ...problem, data: { ...data, physics: { ...data.physics, heat: temperature.exactOn(samples) } } };
}

/** In a heat problem, the temperature is called u. */
function ofScalar(output: SurrogateOutput): SurrogateOutput {
  const key =
    fieldOf(output) === 'temperature' && ['mean', 'value', 'max', 'min', 'integral'].find((kind) => kind in output);
  return key ? { ...output, [key]: 'u' } : output;
}
