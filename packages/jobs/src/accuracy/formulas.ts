import type { Mu } from '@mor/functions';
import { matrix } from '@mor/linalg';
import { OutputsOnBasis } from '../outputs/on-basis.js';
import type { FullProblem } from '../problem.js';

/** The step of a difference quotient, as a share of the change that it stands for. */
const STEP = 1e-4;

/** How the formulas among a job's outputs depend on the others. Outputs are given by their index. */
export class Formulas {
  private readonly model: OutputsOnBasis | undefined;

  constructor(private readonly problem: FullProblem) {
    const hasFormula = problem.data.outputs?.some((output) => 'formula' in output);
    this.model = hasFormula ? new OutputsOnBasis(problem, matrix(1, problem.model.order)) : undefined;
  }

  /** The outputs that a formula names. Any other output has none. */
  usedBy(output: number): readonly number[] {
    return this.model?.usedBy(output) ?? [];
  }

  /** Whether an output passes a test, or is a formula of one that does. */
  dependsOn(output: number, test: (output: number) => boolean): boolean {
    const found = new Set([output]);
    for (const each of found) for (const used of this.usedBy(each)) found.add(used);
    return [...found].some(test);
  }

  /** A formula of any values of the outputs. One over time is taken as if they held all the time. */
  valueOf(output: number, values: ArrayLike<number>, mu: Mu): number {
    const { data, model } = this.problem;
    const duration = data.outputs![output].overTime === 'integral' ? model.times!.at(-1)! : 1;
    return duration * this.model!.formulaAt(output, values, mu);
  }

  /** To first order, the most that a formula changes if each output that it names changes by its own amount. */
  changeOf(output: number, values: Float64Array, changeOf: (used: number) => number, mu: Mu): number {
    const value = this.valueOf(output, values, mu);
    const changes = this.usedBy(output).map(
      (used) =>
        Math.abs(this.valueOf(output, values.with(used, values[used] + STEP * changeOf(used)), mu) - value) / STEP,
    );
    return changes.filter(Number.isFinite).reduce((sum, change) => sum + change, 0);
  }
}
