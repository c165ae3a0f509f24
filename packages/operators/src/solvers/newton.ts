import { checkOptions, InputError, MorError, type ProgressOption } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { InnerProduct, VectorArray } from '@mor/vectorarrays';
import type { Operator } from '../interface/operator.js';
import { NewtonError } from './errors.js';

/** Options of `newton`. */
export interface NewtonOptions extends ProgressOption {
  readonly mu?: Mu | undefined;
  /** Default: zero. */
  readonly initialGuess?: VectorArray | undefined;
  /** The error that is aimed at, relative to the solution. Default: 1e-10. */
  readonly tolerance?: number | undefined;
  /** Default: 100. */
  readonly maxIterations?: number | undefined;
  /** Whether steps that do not approach the solution are shortened. Default: true. */
  readonly lineSearch?: boolean | undefined;
  /** The product in whose norm errors are measured. Default: Euclidean. */
  readonly product?: InnerProduct | undefined;
  /** Minimise the norm of the residual by Gauss-Newton steps. */
  readonly leastSquares?: boolean | undefined;
}

/** What `newton` found. */
export interface NewtonResult {
  readonly solution: VectorArray;
  /** The number of Jacobians that were used. */
  readonly iterations: number;
  /** The Euclidean norm of the residual at the start and after each step. */
  readonly residualNorms: Float64Array;
  /** The norm of each full Newton correction, which estimates the error before that step. */
  readonly correctionNorms: Float64Array;
}

const OPTIONS = [
  'mu',
  'initialGuess',
  'tolerance',
  'maxIterations',
  'lineSearch',
  'product',
  'leastSquares',
  'onProgress',
] satisfies (keyof NewtonOptions)[];

/** A correction this small, relative to the solution, that no longer shrinks is rounding in the residual. */
const ROUNDING_LEVEL = 1e-7;
const MIN_STEP_LENGTH = 2 ** -60;

/**
 * Solves `operator(u) = rhs` by a damped Newton method. Throws a `NewtonError` if it does not converge.
 *
 * Progress is judged by the size of J⁻¹ r, with the Jacobian J of the step's start (the natural monotonicity test),
 * and not by the residual r. So neither the steps nor the stop depend on the units of the equations or on the size of
 * the solution. At a forbidden point the operator may throw a `MorError` or return a value that is not finite:
 * the step is then shortened.
 */
export function newton(operator: Operator, rhs: VectorArray, options: NewtonOptions = {}): NewtonResult {
  checkOptions('newton', options, OPTIONS);
  const { mu, tolerance = 1e-10, maxIterations = 100, lineSearch = true, product, leastSquares, onProgress } = options;
  const start = options.initialGuess ?? operator.source.zeros(1);
  operator.range.check(rhs, 'The right-hand side');
  operator.source.check(start, 'The initial guess');
  if (rhs.length !== 1 || start.length !== 1) {
    throw new InputError(`newton takes one right-hand side and one guess, not ${rhs.length} and ${start.length}.`);
  }
  if (!(tolerance >= 0)) throw new InputError(`The tolerance of newton must be 0 or more, not ${tolerance}.`);

  const size = (U: VectorArray): number => U.norm(product)[0];
  const residualAt = (u: VectorArray): VectorArray => operator.apply(u, mu).axpy(-1, rhs);
  let u = start.copy();
  let residual = residualAt(u);
  const residualNorms = [residual.norm()[0]];
  const correctionNorms: number[] = [];
  const failure = (reason: string): NewtonError =>
    new NewtonError(
      `Newton's method failed on ${operator.name}: ${reason}. Try a closer initial guess, or a smaller load or time step.`,
    );
  const finish = (solution: VectorArray): NewtonResult => ({
    solution,
    iterations: correctionNorms.length,
    residualNorms: Float64Array.from(residualNorms),
    correctionNorms: Float64Array.from(correctionNorms),
  });
  if (!Number.isFinite(residualNorms[0])) throw failure('the residual at the initial guess is not finite');

  let nearZero = ROUNDING_LEVEL * size(u);
  let length = 1;
  while (residualNorms.at(-1) !== 0) {
    if (correctionNorms.length >= maxIterations) {
      const error = (correctionNorms.at(-1) ?? Infinity) / size(u);
      throw failure(`after ${maxIterations} steps the relative error is still about ${error.toPrecision(2)}`);
    }
    // No relative error can be reached at a solution of zero, so zero is tried once the iterates head there.
    if (size(u) < nearZero) {
      nearZero = 0;
      const zero = operator.source.zeros(1);
      if (
        unlessForbidden(
          () => residualAt(zero),
          (r) => r,
        )?.[0].norm()[0] === 0
      )
        return finish(zero);
    }
    const jacobian = withSolver(operator.jacobian(u, mu), operator);
    const solve = (r: VectorArray): VectorArray => jacobian.applyInverse(r, undefined, { leastSquares });
    const correction = solve(residual);
    const distance = size(correction);
    correctionNorms.push(distance);
    if (distance <= tolerance * size(u)) return finish(u.axpy(-1, correction));

    for (length = Math.min(1, 8 * length); ; length /= 2) {
      if (length < MIN_STEP_LENGTH) throw failure('no step, however short, leads closer to a solution');
      const trial = u.copy({ deep: true }).axpy(-length, correction);
      const outcome = unlessForbidden(() => residualAt(trial), solve);
      if (!outcome && !lineSearch) throw failure('a full step leads to a residual that is not finite');
      if (!outcome) continue;
      const [trialResidual, rest] = outcome;
      const remaining = size(rest);
      const closer = remaining < (1 - length / 4) * distance;
      if (!closer && Math.max(distance, remaining) <= ROUNDING_LEVEL * size(u)) return finish(u);
      if (!closer && lineSearch) continue;

      [u, residual] = [trial, trialResidual];
      residualNorms.push(residual.norm()[0]);
      const detail = `relative error ${(remaining / size(u)).toPrecision(2)}`;
      onProgress?.({ stage: 'newton', done: correctionNorms.length, total: maxIterations, detail });
      // The old Jacobian can vouch for the error only after a full step. It cannot see a least-squares minimum.
      const trusted = length === 1 && closer && !leastSquares;
      if (trusted && remaining <= tolerance * size(u)) return finish(u.axpy(-1, rest));
      break;
    }
  }
  return finish(u);
}

function withSolver(jacobian: Operator, { solver }: Operator): Operator {
  return solver === undefined || solver === jacobian.solver ? jacobian : jacobian.with({ solver });
}

/** The residual r at a trial point and J⁻¹ r, or undefined if either is not finite. */
function unlessForbidden(
  evaluate: () => VectorArray,
  solve: (residual: VectorArray) => VectorArray,
): [VectorArray, VectorArray] | undefined {
  try {
    const residual = evaluate();
    return Number.isFinite(residual.supNorm()[0]) ? [residual, solve(residual)] : undefined;
  } catch (error) {
    // Both calls worked at the start of the step, so the fault lies with the trial point.
    if (error instanceof MorError) return undefined;
    throw error;
  }
}
