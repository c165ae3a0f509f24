// Where the error of a quantity comes from. A cell's part in it is at most the product of the cell's errors in the
// solution and in the dual solution, in the energy norm (Becker and Rannacher, 2001; Prudhomme and Oden, 1999).
import { cellEnergies } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { interpolateAtNodes } from '@mor/mesh/internal';
import { heatHalf, heatPairs } from '../../physics/heat-half.js';
import type { FullProblem } from '../../problem.js';
import { Formulas } from '../formulas.js';
import type { MeshEstimate } from '../mesh/mesh-errors.js';
import { lastState, type MeshSolution } from '../mesh/solutions.js';
import { plainOutputs } from '../plain-output.js';
import { where } from '../scales.js';
import { dualLoadOf } from './dual-load.js';
import type { Share } from './shares.js';

/** Splits the errors of a level's quantities among its cells. */
export class Indicators {
  private readonly formulas: Formulas;
  /** In thermoelasticity, those of the temperature. */
  private readonly ofHeat: Indicators | undefined;
  /** The norms of the errors in each cell, by sample and time or by the output that a dual belongs to. */
  private readonly known = new Map<string, Float64Array | undefined>();

  constructor(
    private readonly problem: FullProblem,
    private readonly estimate: Pick<MeshEstimate, 'richer' | 'pairs'>,
    private readonly shares: ReadonlyMap<string, readonly Share[]>,
  ) {
    const { richer, pairs } = estimate;
    const heat = heatHalf(problem);
    this.formulas = new Formulas(problem);
    this.ofHeat =
      heat && new Indicators(heat, { richer: heatHalf(richer)!, pairs: heatPairs(problem, richer, pairs) }, shares);
  }

  /** Each cell's part in the error of a quantity at one sample and time. The parts add up to its share. */
  of(name: string, at: Share): Float64Array {
    if (this.ofHeat?.names().includes(name)) return this.ofHeat.of(name, at);
    const errors = this.primalErrors(at);
    const weighted = (weights = errors): Float64Array => errors.map((error, cell) => error * weights[cell]);
    // A quantity with no dual problem, such as a reaction, is led by the energy.
    const choices = [this.inherited(name, at) ?? weighted(this.dualErrors(name, at)), weighted(), errors.map(() => 1)];
    const parts = choices.find((each) => sumOf(each) > 0)!;
    const total = sumOf(parts);
    return parts.map((part) => (at.share * part) / total);
  }

  private names(): string[] {
    return (this.problem.data.outputs ?? []).map(({ name }) => name);
  }

  /** A formula has the parts of the outputs that it names. */
  private inherited(name: string, { sample, step }: Share): Float64Array | undefined {
    const names = this.names();
    const all = this.formulas.usedBy(names.indexOf(name)).flatMap((used) => {
      const at = this.shares.get(names[used])!.find((each) => each.sample === sample && each.step === step);
      return at ? [this.of(names[used], at)] : [];
    });
    return all.at(0)?.map((_, cell) => all.reduce((sum, parts) => sum + parts[cell], 0));
  }

  private primalErrors(at: Share): Float64Array {
    const { own, richer } = this.estimate.pairs[at.sample];
    return this.once(`${at.sample} ${at.step}`, () =>
      this.errorNorms(stateOf(own, at.step), stateOf(richer, at.step), this.muOf(at)),
    )!;
  }

  /** A peak, or a point that the parameters move, has a dual for each of its places. */
  private dualErrors(name: string, at: Share): Float64Array | undefined {
    const { problem, estimate } = this;
    const given = problem.data.outputs?.find((output) => output.name === name);
    const state = { u: stateOf(estimate.pairs[at.sample].own, at.step), mu: this.muOf(at) };
    const output = given && where(() => plainOutputs(problem, given, [state])).flat()[0];
    if (!output) return undefined;
    return this.once(JSON.stringify(output), () =>
      where(() => {
        const loadOn = dualLoadOf(problem, output, state);
        const [own, better] = [problem, estimate.richer].map((on) => solveDual(on, loadOn(on.mesh!)));
        return this.errorNorms(own, better, state.mu);
      }).at(0),
    );
  }

  private errorNorms(own: Float64Array, better: Float64Array, mu: Mu): Float64Array {
    const { mesh, statement } = this.estimate.richer;
    const error = interpolateAtNodes(this.problem.mesh!, mesh!, own).map((value, i) => better[i] - value);
    return cellEnergies(statement!.weakForm, [error], mu)[0].map((energy) => Math.sqrt(Math.max(0, energy)));
  }

  private muOf({ sample, step }: Share): Mu {
    const t = this.problem.model.times?.[step];
    return { ...this.estimate.pairs[sample].own.mu, ...(t !== undefined && { t }) };
  }

  private once(key: string, compute: () => Float64Array | undefined): Float64Array | undefined {
    if (!this.known.has(key)) this.known.set(key, compute());
    return this.known.get(key);
  }
}

/** A dual only weighs the cells, so the stiffness at the centre of the ranges serves every sample, law and time. */
function solveDual({ model, dirichletDofs }: FullProblem, load: Float64Array): Float64Array {
  for (const dof of dirichletDofs!) load[dof] = 0;
  return model.products.energy_0.applyInverse(model.solutionSpace.fromArrays([load])).toArray();
}

function stateOf(solution: MeshSolution, step: number): Float64Array {
  return lastState({ ...solution, states: [solution.states[step]] });
}

function sumOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}
