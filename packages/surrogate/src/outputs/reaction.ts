import { InputError } from '@mor/core';
import { rowMajor } from '@mor/linalg';
import type { Modes } from '../combine.js';
import { checkFinite } from '../numbers.js';
import type { ReactionOutput, TestedResidual } from './data.js';
import { checkForces, internalForce } from './internal-force.js';
import { compileCoefficient, type OutputContext, type Plan, type Reduced } from './plan.js';
import type { ReducedOutput } from './reduce.js';

/** A reaction's residual for the modes of a model. */
export function residualOf({ residual }: ReactionOutput, modes: Modes): TestedResidual {
  return typeof residual === 'function' ? residual(modes) : residual;
}

/** A force or a power, from the residual of the equations. */
export function planReaction(output: ReactionOutput, context: OutputContext): Plan {
  const { residual } = output;
  return typeof residual === 'function' ? () => planResidual(residual(context.modes), context)() : planResidual(residual, context);
}

function planResidual({ coefficients, terms, rateOrder, forces, unsplit }: TestedResidual, context: OutputContext): Plan {
  const n = context.modes.length;
  const width = 2 * n + 1;
  if (terms.shape[0] !== coefficients.length || terms.shape[1] !== width) {
    throw new InputError(
      `its terms must have shape (${coefficients.length}, ${width}) for ${n} modes, but have (${terms.shape.join(', ')}).`,
    );
  }
  const rows = rowMajor(terms);
  checkFinite(rows, 'its terms');
  if (forces) checkForces(forces, context);
  const factors = coefficients.map((text) => compileCoefficient(text, context));

  /** Σ θ (row · x − load f), with the part of each row that starts at `first`. */
  const sum = (first: number, load: number): ReducedOutput => {
    const term = (row: Float64Array, at: number, x: Float64Array): number => {
      let value = -load * row[at + 2 * n];
      for (let m = 0; m < n; m++) value += row[at + first + m] * x[m];
      return value;
    };
    return (x, mu) => {
      let value = unsplit ? term(unsplit(context.variables.unflatten(mu)), 0, x) : 0;
      for (let q = 0; q < factors.length; q++) value += factors[q](mu) * term(rows, q * width, x);
      return value;
    };
  };
  return (): Reduced => {
    const linear = sum(0, 1);
    const nonlinear = forces && internalForce(forces, context);
    return {
      value: nonlinear ? (x, mu) => linear(x, mu) + nonlinear(x, mu) : linear,
      rate: context.isTransient ? { of: sum(n, 0), order: rateOrder } : undefined,
    };
  };
}
