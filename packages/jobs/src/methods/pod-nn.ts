import type { ReductionProblem } from '@mor/reductors';
import { type Method, METHOD_KEY, numbered, startTraining } from './method.js';

const DEFAULT_TOLERANCE = 1e-2;

/** A network from the parameters to the coefficients of a POD basis (Hesthaven and Ubbiali, 2018). */
export const podNn: Method = {
  async reduce(level, { tolerance = DEFAULT_TOLERANCE, maxModes, seed }, { toml, log, host: { sweep } }) {
    const problem = level.problem();
    startTraining('pod-nn', problem, tolerance, log);
    const { reduceByNetwork } = await import('@mor/reductors');
    const options = { tolerance, maxModes, seed, sweep, onProgress: log.onProgress };
    const reduction = toml.at(METHOD_KEY, () => reduceByNetwork(problem as ReductionProblem, problem.space, options));
    return {
      method: 'pod-nn',
      problem: () => problem,
      toSurrogate: (data) => reduction.toSurrogate(data),
      history: numbered(reduction.history),
      tolerance: { value: tolerance, cure: 'Loosen it, or use another method.' },
    };
  },
};
