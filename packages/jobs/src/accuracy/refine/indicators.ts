// Where the error of a quantity comes from. A cell's part in it is at most the product of the cell's errors in the
// solution and in the dual solution, in the energy norm (Becker and Rannacher, 2001; Prudhomme and Oden, 1999).
import { cellEnergies } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { dot } from '@mor/linalg';
import { interpolateAtNodes } from '@mor/mesh/internal';
import { heatHalf, heatPairs } from '../../physics/heat-half.js';
import type { FullProblem } from '../../problem.js';
import { Formulas } from '../formulas.js';
import type { MeshEstimate } from '../mesh/mesh-errors.js';
import { loadedPointSupports } from '../mesh/point-supports.js';
import { isStressOutput } from '../mesh/singular.js';
import { lastState, type MeshSolution } from '../mesh/solutions.js';
import { plainOutputs } from '../plain-output.js';
import { where } from '../scales.js';
import { cellsAt, dualLoadOf } from './dual-load.js';
import type { Share } from './shares.js';

/** The error of a quantity, cell by cell, in two kinds. */
export interface Indicator {
  /** What reaches the output from all over the body. It falls as a cell's size to twice the order. */
  readonly spread: Float64Array;
  /** What a stress at a point owes to the cells that it is read from. It falls as their size to the order. */
  readonly local: Float64Array;
}

/** The norm of a dual solution's error in each cell, and the share of its output's error that is local. */
interface Dual {
  readonly errors: Float64Array;
  readonly local: { readonly cells: Int32Array; readonly share: number } | undefined;
}

/** Splits the errors of a level's quantities among its cells. */
export class Indicators {
  private readonly formulas: Formulas;
  /** In thermoelasticity, those of the temperature. */
  private readonly ofHeat: Indicators | undefined;
  private readonly primals = new Map<string, Float64Array>();
  private readonly duals = new Map<string, Dual | undefined>();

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

  /** Each cell's part in the error of a quantity at one sample and time. */
  of(name: string, at: Share): Indicator {
    if (this.ofHeat?.names().includes(name)) return this.ofHeat.of(name, at);
    const inherited = this.inherited(name, at);
    if (inherited) return inherited;
    const errors = this.primalErrors(at);
    const { errors: weights = errors, local } = this.dual(name, at) ?? {};
    const times = (by: Float64Array): Float64Array => errors.map((error, cell) => error * by[cell]);
    // A quantity with no dual problem, such as a reaction, is led by the energy.
    const spread = [times(weights), times(errors), errors.map(() => 1)].find((each) => sumOf(each) > 0)!;
    const near = new Float64Array(errors.length);
    for (const cell of local?.cells ?? []) near[cell] = 1;
    // Errors from afar may cancel by chance on one mesh, so they count in full, whatever is local.
    const localShare = local?.share ?? 0;
    return { spread: addingUpTo(at.share, spread), local: addingUpTo(at.share * localShare, near) };
  }

  /** The cells at each support on points or a line that carries a load. */
  supportCells(solution = this.estimate.pairs[0].richer): Int32Array[] {
    const { richer } = this.estimate;
    return loadedPointSupports(richer, [solution]).map(({ places }) => {
      const nodes = new Set(places.flat());
      return cellsAt(richer.mesh!, (node) => nodes.has(node));
    });
  }

  private names(): string[] {
    return (this.problem.data.outputs ?? []).map(({ name }) => name);
  }

  /** A formula has the parts of the outputs that it names. */
  private inherited(name: string, { share, sample, step }: Share): Indicator | undefined {
    const names = this.names();
    const all = this.formulas.usedBy(names.indexOf(name)).flatMap((used) => {
      const at = this.shares.get(names[used])!.find((each) => each.sample === sample && each.step === step);
      return at ? [this.of(names[used], at)] : [];
    });
    const total = all.reduce((sum, { spread }) => sum + sumOf(spread), 0);
    const merged = (kind: keyof Indicator): Float64Array =>
      all[0][kind].map((_, cell) => (share / total) * all.reduce((sum, each) => sum + each[kind][cell], 0));
    return total > 0 ? { spread: merged('spread'), local: merged('local') } : undefined;
  }

  private primalErrors(at: Share): Float64Array {
    const { own, richer } = this.estimate.pairs[at.sample];
    return once(this.primals, `${at.sample} ${at.step}`, () => {
      const errors = this.errorNorms(stateOf(own, at.step), stateOf(richer, at.step), this.muOf(at));
      // A support on a point or a line only gets softer as its cells shrink, so its errors must not steer.
      for (const cells of this.supportCells(richer)) for (const cell of cells) errors[cell] = 0;
      return errors;
    });
  }

  /** A peak, or a point that the parameters move, has a dual for each of its places. */
  private dual(name: string, at: Share): Dual | undefined {
    const { problem, estimate } = this;
    const given = problem.data.outputs?.find((output) => output.name === name);
    const pair = estimate.pairs[at.sample];
    const state = { u: stateOf(pair.own, at.step), mu: this.muOf(at) };
    const output = given && where(() => plainOutputs(problem, given, [state])).flat()[0];
    if (!output) return undefined;
    const solve = (): Dual => {
      const { cells, loadOn } = dualLoadOf(problem, output, state);
      const [own, better] = [problem, estimate.richer].map((on) => loadOn(on.mesh!));
      // The load spreads a stress over the cells at its point. What that does not explain of its error arises in them.
      const explained = Math.abs(dot(better, stateOf(pair.richer, at.step)) - dot(own, state.u));
      const share = Math.max(0, 1 - explained / at.error) || 0;
      const errors = this.errorNorms(solveDual(problem, own), solveDual(estimate.richer, better), state.mu);
      return { errors, local: 'at' in output && isStressOutput(output) ? { cells, share } : undefined };
    };
    return once(this.duals, JSON.stringify(output), () => where(solve).at(0));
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

function addingUpTo(total: number, parts: Float64Array): Float64Array {
  const factor = total > 0 ? total / sumOf(parts) : 0;
  return parts.map((part) => factor * part);
}

function once<T>(known: Map<string, T>, key: string, compute: () => T): T {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key)!;
}
