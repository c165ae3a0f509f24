import { ComputationError, InputError } from '@mor/core';
import { ByStepLength, SDIRK2 } from '@mor/core/internal';
import { InversionError, ZeroOperator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { isFinite, vectorEvaluator } from '../interface/operands.js';
import { type Equation, ThetaStep } from './step.js';
import { type EulerStep, ownSteps, type TimeProblem, type TimeStepper } from './steppers.js';

/** The factorisations that are kept: so many at least and at most, and between those for so many unknowns in all. */
const KEPT = { least: 2, most: 32, unknowns: 200_000 };

/**
 * Steps of any lengths by the diagonally implicit Runge-Kutta method of Alexander (1977). It has second order, and
 * damps what it cannot resolve. Data are taken inside the steps, so they may jump where one step meets the next.
 */
export class Sdirk2TimeStepper implements TimeStepper {
  readonly #times: Float64Array;

  /** `times` are the ends of the steps. They increase from 0 to the model's final time. */
  constructor(times: ArrayLike<number>) {
    this.#times = Float64Array.from(times);
    const increases = this.#times.every((time, k) => (k === 0 ? time === 0 : time > times[k - 1] && time < Infinity));
    if (!increases || times.length < 2)
      throw new InputError('The times of an Sdirk2TimeStepper must be two or more, and increase from 0.');
  }

  times(T: number, numValues?: number): Float64Array {
    const times = this.#times;
    if (T !== times.at(-1))
      throw new InputError(`The steps end at ${times.at(-1)}, but the final time is ${T}. Make the two equal.`);
    if (numValues !== undefined && numValues !== times.length)
      throw new InputError(`An Sdirk2TimeStepper keeps all its ${times.length} states. Leave out numValues.`);
    return times.slice();
  }

  solve(problem: TimeProblem): VectorArray {
    const times = this.times(problem.T, problem.numValues);
    const total = times.length - 1;
    const euler = eulerSteps(problem);
    let u = problem.initialData.asRangeArray(problem.muAt(0));
    if (!isFinite(u)) throw new InputError('The initial data are not finite.');
    const states = u.space.empty({ reserve: times.length }).append(u);
    for (let k = 1; k <= total; k++) {
      const dt = SDIRK2.gamma * (times[k] - times[k - 1]);
      const [first, second] = SDIRK2.stageTimes(times[k - 1], times[k]);
      const [before, stage] = [u, euler(u, first, dt)];
      u = euler(before, second, dt, stage);
      before.release();
      stage.release();
      states.append(u);
      problem.onProgress?.({ stage: 'time steps', done: k, total });
    }
    return states;
  }
}

/** The implicit Euler steps of a problem. */
export function eulerSteps(problem: TimeProblem): EulerStep {
  const own = ownSteps(problem);
  if (own) return own;
  const euler = plainSteps(problem);
  return (u, time, dt, stage) => {
    if (!stage) return euler(u, time, dt);
    const led = stage.sub(u).scal(SDIRK2.lead).axpy(1, u);
    const next = euler(led, time, dt);
    led.release();
    return next;
  };
}

function plainSteps(problem: TimeProblem): EulerStep {
  const { operator, mass, rhs, muAt, newton } = problem;
  const rhsAt = rhs instanceof ZeroOperator ? undefined : vectorEvaluator(rhs);
  const room = Math.floor(KEPT.unknowns / operator.source.dim);
  const steps = new ByStepLength<ThetaStep>(Math.max(KEPT.least, Math.min(KEPT.most, room)));
  return (u, time, dt) => {
    const mu = muAt(time);
    const inside: Equation = { operator: operator.assemble(mu), rhs: rhsAt?.(mu) };
    const step = steps.get(dt, () => new ThetaStep(1, dt, newton, operator.solver));
    try {
      const next = step.advance(u, { mass: mass.assemble(mu), inside, end: () => inside });
      if (isFinite(next)) return next;
    } catch (error) {
      if (error instanceof InversionError) error.message = `At t = ${Number(time.toPrecision(12))}: ${error.message}`;
      throw error;
    }
    throw new ComputationError(`The solution is not finite at t = ${Number(time.toPrecision(12))}. Check the data.`);
  };
}
