import { InstationaryModel, StationaryModel } from '@mor/models';
import type { ProjectionMethod } from '@mor/reductors';
import type { CheckableReduction } from '@mor/reductors/internal';
import { acrossJumps } from '../accuracy/search-samples.js';
import {
  DEFAULT_TOLERANCE,
  firstAim,
  type Method,
  METHOD_KEY,
  moreModes,
  numbered,
  outputToleranceOf,
  ownModes,
  type Reduction,
  startTraining,
} from './method.js';

/** Smaller nodal errors are those of rounding. */
const FINEST = 1e-11;
/** The error of a stress or flux is a few times that in the energy norm, which so gets this share of its tolerance. */
const ENERGY_SHARE = 0.2;
/** Training looks at up to so many states of data with a moving jump. */
const JUMP_SAMPLES = 400;

/** Galerkin projection, on a basis from a greedy search, from the POD of batches of solutions, or from residuals. */
export function projection(method: ProjectionMethod): Method {
  return {
    refuses: ({ model }) => (model.linear ? undefined : 'projects a linear model, and this law is nonlinear'),

    async reduce(level, goal, { toml, log, host: { sweep } }) {
      const problem = level.problem();
      const { tolerance = DEFAULT_TOLERANCE, seed } = goal;
      const { model, coercivityBound, space } = problem;
      const { onProgress } = log;
      log.stage('train');
      const { checkableReduction } = await import('@mor/reductors/internal');
      const product = model.products.energy_0;
      const aim = firstAim(goal, tolerance);
      const hard = acrossJumps(problem, JUMP_SAMPLES, -1);
      const stressTarget = problem.mesh ? ENERGY_SHARE * outputToleranceOf(goal, tolerance) : Infinity;
      const options = {
        stressTarget,
        method,
        hard,
        sparesBound: problem.interpolated.length > 0,
        tolerance: aim,
        maxModes: ownModes(goal),
        seed,
        sweep,
        product,
        onProgress,
      };
      const resultOf = (reduction: CheckableReduction, aim: number): Reduction => ({
        method: reduction.method,
        solveExactly(samples) {
          const { exactModel = model } = problem;
          const hasEquations = exactModel instanceof StationaryModel || exactModel instanceof InstationaryModel;
          return hasEquations ? reduction.solveExactly(exactModel, samples, { onProgress }) : undefined;
        },
        reference: () => reduction.reference({ parameters: problem.data.parameters }),
        problem: () => problem,
        toSurrogate: (data) => reduction.toSurrogate(data),
        history: numbered(reduction.history),
        tolerance: { value: tolerance, cure: moreModes(goal) },
        training: {
          aim,
          finest: FINEST,
          cure: 'Narrow the ranges, or loosen output_tolerance.',
          again: (next) => resultOf(reduction.tightened(next.tolerance, next.samples), next.tolerance),
        },
      });
      const onStart = (name: string): void => startTraining(name, problem, tolerance, log);
      return resultOf(
        toml.at(METHOD_KEY, () => checkableReduction({ model, coercivityBound }, space, options, onStart)),
        aim,
      );
    },
  };
}
