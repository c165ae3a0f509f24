import { InputError } from '@mor/core';
import { rowMajor } from '@mor/linalg';
import type { Modes } from '../combine.js';
import { checkFinite } from '../numbers.js';
import { type Course, rateAt } from './course.js';
import type { ReactionOutput, TestedResidual } from './data.js';
import { checkForces, internalForce } from './internal-force.js';
import { compileCoefficient, type OfCourse, type OutputContext, type Plan } from './plan.js';
import { type StoredCourse, storedCourses, sumOfKernels } from './tested-kernels.js';

/** The terms of one test function, at flat parameter values. */
interface Residual {
  /** For a state and its rate. */
  of(state: Float64Array, rate: Float64Array | undefined, mu: Float64Array): number;
  /** What it takes to get from the stated initial values to a state at once. */
  impulse(state: Float64Array, mu: Float64Array): number;
}

/** A reaction's residual for the modes of a model. */
export function residualOf({ residual }: ReactionOutput, modes: Modes): TestedResidual {
  return typeof residual === 'function' ? residual(modes) : residual;
}

/** A force or a power, from the residual of the equations. */
export function planReaction({ residual }: ReactionOutput, context: OutputContext): Plan {
  if (typeof residual !== 'function') return planResidual(residual, context);
  return () => planResidual(residual(context.modes), context)();
}

function planResidual(residual: TestedResidual, context: OutputContext): Plan {
  const { forces } = residual;
  const whole = sumOfTerms(residual, 'terms', context);
  if (context.isTransient) {
    if (forces) throw new InputError('it has internal forces, which a transient model cannot have.');
    const local = sumOfTerms(residual, 'local', context);
    const stored = residual.kernels?.some(({ isRate }) => isRate)
      ? sumOfKernels(residual.kernels, true, context)
      : undefined;
    return () => overSteps(whole, local, residual, stored && storedCourses(stored));
  }
  if (forces) checkForces(forces, context);
  return () => {
    const nonlinear = forces && internalForce(forces, context);
    return { value: (state, mu) => whole.of(state, undefined, mu) + (nonlinear?.(state, mu) ?? 0) };
  };
}

function sumOfTerms(residual: TestedResidual, part: 'terms' | 'local', context: OutputContext): Residual {
  const { coefficients, unsplit, [part]: terms } = residual;
  const n = context.modes.length;
  const width = 2 * n + 2;
  if (terms?.shape[0] !== coefficients.length || terms.shape[1] !== width)
    throw new InputError(`it needs "${part}" of shape (${coefficients.length}, ${width}) for ${n} modes.`);
  const rows = rowMajor(terms);
  checkFinite(rows, 'its terms');
  const factors = coefficients.map((text) => compileCoefficient(text, context));
  const nonlinear = sumOfKernels(residual.kernels ?? [], false, context);
  const sum = (mu: Float64Array, term: (row: Float64Array, at: number) => number): number => {
    let value = unsplit ? term(unsplit(part, context.variables.unflatten(mu)), 0) : 0;
    for (let q = 0; q < factors.length; q++) value += factors[q](mu) * term(rows, q * width);
    return value;
  };
  const times = (row: Float64Array, at: number, x: Float64Array): number => {
    let value = 0;
    for (let m = 0; m < n; m++) value += row[at + m] * x[m];
    return value;
  };
  return {
    of: (state, rate, mu) =>
      sum(mu, (row, at) => times(row, at, state) + (rate ? times(row, at + n, rate) : 0) - row[at + 2 * n]) +
      nonlinear(state, mu),
    impulse: (state, mu) => sum(mu, (row, at) => times(row, at + n, state) - row[at + 2 * n + 1]),
  };
}

/**
 * The `whole` test function keeps the balance of energy, but needs the very rate with which the equations hold. Only
 * implicit Euler has one, after its first step. Elsewhere the `local` one serves, which a poor rate hardly spoils.
 */
function overSteps(
  whole: Residual,
  local: Residual,
  { implicitEuler = false, startsWithJump }: TestedResidual,
  storedOver: StoredCourse | undefined,
): OfCourse {
  const isEuler = ({ hasOtherSteps }: Course): boolean => implicitEuler && !hasOtherSteps;
  return {
    step(course, step, atTime) {
      // A value that is infinite would come out as large as the cells are small. That of the first step stands in.
      const k = step === 0 && startsWithJump ? Math.min(1, course.times.length - 1) : step;
      const residual = isEuler(course) && k > 0 ? whole : local;
      const order = isEuler(course) ? 1 : 2;
      const storing = storedOver ? rateAt(storedOver(course, atTime), k, order)[0] : 0;
      return storing + residual.of(course.states[k], rateAt(course, k, order), atTime(course.times[k]));
    },
    // Each step counts with its end under implicit Euler, and else with its middle. Both allow data to jump between steps.
    integral(course, atTime) {
      const { times, states } = course;
      const back = isEuler(course) ? 0 : 0.5;
      let sum = whole.impulse(states[0], atTime(times[0])) + (storedOver?.(course, atTime).states.at(-1)![0] ?? 0);
      for (let k = 1; k < times.length; k++) {
        const length = times[k] - times[k - 1];
        const state = states[k].map((c, m) => c - back * (c - states[k - 1][m]));
        sum += length * whole.of(state, rateAt(course, k, 1), atTime(times[k] - back * length));
      }
      return sum;
    },
  };
}
