import type { ReductionProblem } from '@mor/reductors';
import { firstAim, type Method, METHOD_KEY, numbered, ownModes, type Reduction, startTraining } from './method.js';

const DEFAULT_TOLERANCE = 1e-2;
/** Each decade costs several times the samples and the training, so outputs get at most this factor. */
const REACH = 30;
const NONLINEAR_CURE = 'Narrow the ranges, or keep to 3 parameters, for which "pgd" is more accurate.';

/** A network from the parameters to the coefficients of a POD basis (Hesthaven and Ubbiali, 2018). */
export const podNn: Method = {
  refuses: ({ temperature }) => temperature && 'does not reduce thermoelasticity',

  async reduce(level, goal, { toml, log, host: { sweep } }) {
    const problem = level.problem();
    const { tolerance = DEFAULT_TOLERANCE, seed } = goal;
    startTraining('pod-nn', problem, tolerance, log);
    const { reduceByNetwork } = await import('@mor/reductors');
    const first = firstAim(goal, tolerance);
    const train = (aim: number): Reduction => {
      const options = { tolerance: aim, maxModes: ownModes(goal), seed, sweep, onProgress: log.onProgress };
      const reduction = toml.at(METHOD_KEY, () => reduceByNetwork(problem as ReductionProblem, problem.space, options));
      return {
        method: 'pod-nn',
        problem: () => problem,
        toSurrogate: (data) => reduction.toSurrogate(data),
        history: numbered(reduction.history),
        tolerance: { value: tolerance, cure: 'Loosen it, or use another method.' },
        training: {
          aim,
          finest: first / REACH,
          cure: problem.model.linear ? 'Name no method, so that the model is projected.' : NONLINEAR_CURE,
          again: (next) => train(next.tolerance),
        },
      };
    };
    return train(first);
  },
};
