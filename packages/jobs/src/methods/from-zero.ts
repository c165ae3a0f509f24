import { withConstantMode } from '@mor/surrogate/internal';
import { zeroTemperature } from '../accuracy/given-temperatures.js';
import { withStepsOf } from '../accuracy/time/choose-steps.js';
import type { FullProblem } from '../problem.js';
import type { Method, Reduction } from './method.js';

/**
 * Trains on temperatures less one that the job gives, and adds that back as a constant mode.
 * So the tolerance is one of differences, and kelvin and Celsius give the same model.
 */
export function fromZero(method: Method): Method {
  return {
    async reduce(level, goal, run) {
      const problem = level.problem();
      const zero = goal.maxModes > 1 ? zeroTemperature(problem) : 0;
      const discretized = zero === 0 ? undefined : problem.lowered?.(zero);
      if (!discretized) return method.reduce(level, goal, run);
      const lowered = withStepsOf(problem, { ...problem, ...discretized });
      const rest = { ...goal, reservedModes: 1 };
      return raised(await method.reduce({ ...level, problem: () => lowered }, rest, run), problem, zero);
    },
  };
}

function raised(reduction: Reduction, problem: FullProblem, zero: number): Reduction {
  const { training, history } = reduction;
  return {
    ...reduction,
    problem: () => problem,
    toSurrogate: (data) => withConstantMode(reduction.toSurrogate(data), zero),
    solveExactly(samples) {
      const solved = reduction.solveExactly?.(samples);
      return solved && { ...solved, solution: (index) => solved.solution(index).map((value) => value + zero) };
    },
    guess: (mu) => reduction.guess?.(mu)?.map((value) => value + zero),
    ...(reduction.reference && { reference: () => withConstantMode(reduction.reference!(), zero) }),
    history: history?.map((step) => ({ ...step, modes: step.modes! + 1 })),
    training: training && { ...training, again: (aim) => raised(training.again(aim), problem, zero) },
  };
}
