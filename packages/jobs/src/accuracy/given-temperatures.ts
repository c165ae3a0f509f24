import type { Mu } from '@mor/functions';
import type { FullProblem } from '../problem.js';

const CORNERS = 32;

/** The lowest and the highest value. */
export type Extremes = readonly [low: number, high: number];

/** The extremes of the imposed, ambient and initial temperatures of a job. Both are 0 in any other physics than heat. */
export function givenTemperatures(problem: FullProblem): (mu: Mu) => Extremes {
  const given = givenArrays(problem);
  return (mu) => extremes(given(mu));
}

function givenArrays({ physics, statement, mesh, model }: FullProblem): (mu: Mu) => Float64Array[] {
  if (physics?.kind !== 'heat' || !statement || !mesh) return () => [Float64Array.of(0)];
  const { weakForm, initial } = statement;
  const { values, constraints } = weakForm.dirichlet;
  const imposed = (mu: Mu): Float64Array => {
    const all = values.evaluate(mu);
    return Float64Array.from(constraints.dofs, (dof) => all[dof]);
  };
  // The load of convection or radiation is a coefficient times the ambient temperature.
  const ambients = weakForm.linear.flatMap(({ data, region, form }) => {
    const ambient = data.values.findLast(({ key }) => key === 'convection' || key === 'radiation');
    if (!ambient) return [];
    const points = region.points(form);
    const datum = ambient.datumAt(points);
    return (mu: Mu) => datum.evaluate(points, mu);
  });
  // A source alone may fix the level.
  if (constraints.dofs.length + ambients.length === 0 && !initial) return () => [Float64Array.of(0)];
  const end = model.times?.at(-1);
  return (mu) => {
    const moments = end === undefined ? [mu] : [0, end / 2, end].map((t) => ({ ...mu, t }));
    const given = moments.flatMap((at) => [imposed, ...ambients].map((temperatures) => temperatures(at)));
    return initial ? [...given, initial.evaluate(mesh.nodes, moments[0])] : given;
  };
}

/** The extremes of several arrays together. */
export function extremes(arrays: readonly Float64Array[]): Extremes {
  let low = Infinity;
  let high = -Infinity;
  for (const array of arrays) {
    for (let i = 0; i < array.length; i++) {
      if (array[i] < low) low = array[i];
      if (array[i] > high) high = array[i];
    }
  }
  return [low, high];
}

/**
 * The temperature from which differences are taken: the lowest given one that no parameter changes or, if there is
 * none, the lowest of all. A solution then vanishes with the loads that the parameters scale. It is 0 in other physics.
 */
export function zeroTemperature(problem: FullProblem): number {
  const given = givenArrays(problem);
  const { space } = problem;
  const fixed = given(space.center()).map((values) => values.slice());
  let lowest = extremes(fixed)[0];
  for (const mu of [...space.corners({ limit: CORNERS }), ...space.sampleLatinHypercube(2)]) {
    const arrays = given(mu);
    lowest = Math.min(lowest, extremes(arrays)[0]);
    arrays.forEach((values, k) => values.forEach((value, i) => value === fixed[k][i] || (fixed[k][i] = Infinity)));
  }
  return [extremes(fixed)[0], lowest].find(Number.isFinite) ?? 0;
}
