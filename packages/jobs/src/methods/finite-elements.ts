import { Surrogate } from '@mor/surrogate';
import type { Method } from './method.js';

/** With no parameters, the saved model is the solution itself. */
export const finiteElements: Method = {
  async reduce(level, _goal, { log }) {
    const problem = level.problem();
    log.stage('solve');
    const solution = await problem.analysis.solve(problem);
    return {
      method: 'finite elements',
      problem: () => problem,
      toSurrogate: (data) => new Surrogate({ parameters: [], ...data, ...solution }),
      isFullSolve: true,
    };
  },
};
