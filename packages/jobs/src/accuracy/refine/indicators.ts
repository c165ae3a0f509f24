// Where the error of a quantity comes from. A cell's part in it is at most the product of the cell's errors in the
// solution and in the dual solution, in the energy norm (Becker and Rannacher, 2001; Prudhomme and Oden, 1999).
import { cellEnergies } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { interpolateAtNodes } from '@mor/mesh/internal';
import { heatHalf, heatPairs } from '../../physics/heat-half.js';
import type { FullProblem } from '../../problem.js';
import type { MeshEstimate } from '../mesh/mesh-errors.js';
import { lastState, type MeshSolution } from '../mesh/solutions.js';
import { where } from '../scales.js';
import { dualLoadOf } from './dual-load.js';
import type { Share } from './shares.js';

/** A quantity's error at one sample and time, cell by cell. The parts add up to its share. */
export interface Indicator {
  readonly share: number;
  readonly parts: Float64Array;
}

/** One indicator for each of the `misses` of each quantity. One that has no dual problem is led by the energy. */
export function indicatorsOf(
  problem: FullProblem,
  estimate: Pick<MeshEstimate, 'richer' | 'pairs'>,
  misses: ReadonlyMap<string, readonly Share[]>,
): Indicator[] {
  const heat = heatHalf(problem);
  if (!heat) return ofOneProblem(problem, estimate, misses);
  const { richer, pairs } = estimate;
  const part = (isOfHeat: boolean): typeof misses =>
    new Map(
      [...misses].filter(([name]) => (heat.data.outputs ?? []).some((output) => output.name === name) === isOfHeat),
    );
  const ofHeat = { richer: heatHalf(richer)!, pairs: heatPairs(problem, richer, pairs) };
  return [...ofOneProblem(problem, estimate, part(false)), ...ofOneProblem(heat, ofHeat, part(true))];
}

function ofOneProblem(
  problem: FullProblem,
  { richer, pairs }: Pick<MeshEstimate, 'richer' | 'pairs'>,
  misses: ReadonlyMap<string, readonly Share[]>,
): Indicator[] {
  const stateOf = (solution: MeshSolution, step: number): Float64Array =>
    lastState({ ...solution, states: [solution.states[step]] });
  const muOf = ({ sample, step }: Share): Mu => {
    const t = problem.model.times?.[step];
    return { ...pairs[sample].own.mu, ...(t !== undefined && { t }) };
  };
  const errorNorms = (own: Float64Array, better: Float64Array, mu: Mu): Float64Array => {
    const error = interpolateAtNodes(problem.mesh!, richer.mesh!, own).map((value, i) => better[i] - value);
    return cellEnergies(richer.statement!.weakForm, [error], mu)[0].map((energy) => Math.sqrt(Math.max(0, energy)));
  };
  const known = new Map<string, Float64Array>();
  const primalErrors = (miss: Share): Float64Array => {
    const { own, richer: better } = pairs[miss.sample];
    const key = `${miss.sample} ${miss.step}`;
    if (!known.has(key)) known.set(key, errorNorms(stateOf(own, miss.step), stateOf(better, miss.step), muOf(miss)));
    return known.get(key)!;
  };

  const loaded = (problem.data.outputs ?? []).flatMap((output) => {
    const worst = misses.get(output.name)?.[0];
    if (!worst) return [];
    const { own } = pairs[worst.sample];
    const loadOn = dualLoadOf(problem, output, stateOf(own, worst.step), own.mu);
    return loadOn ? [{ name: output.name, loadOn, mu: muOf(worst) }] : [];
  });
  const solveOn = (on: FullProblem): Float64Array[] =>
    solveDuals(
      on,
      loaded.map(({ loadOn }) => loadOn(on.mesh!)),
    );
  const duals = loaded.length > 0 ? where(() => [problem, richer].map(solveOn)).at(0) : undefined;
  const weights = new Map(duals && loaded.map(({ name, mu }, k) => [name, errorNorms(duals[0][k], duals[1][k], mu)]));

  return [...misses].flatMap(([name, shares]) =>
    shares.map((miss) => {
      const errors = primalErrors(miss);
      const weighted = (by = errors): Float64Array => errors.map((error, cell) => error * by[cell]);
      const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
      const parts = [weighted(weights.get(name)), weighted(), errors.map(() => 1)].find((each) => sum(each) > 0)!;
      const total = sum(parts);
      return { share: miss.share, parts: parts.map((part) => (miss.share * part) / total) };
    }),
  );
}

/** The duals only weigh the cells, so the stiffness at the centre of the ranges serves every sample, law and time. */
function solveDuals({ model, dirichletDofs }: FullProblem, loads: Float64Array[]): Float64Array[] {
  for (const load of loads) for (const dof of dirichletDofs!) load[dof] = 0;
  const all = model.products.energy_0.applyInverse(model.solutionSpace.fromArrays(loads)).toNdarray().data;
  return loads.map((_, k) => all.subarray(k * model.order, (k + 1) * model.order));
}
