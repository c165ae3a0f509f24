import { InstationaryModel, StationaryModel } from '@mor/models';
import type { ProjectionMethod } from '@mor/reductors';
import { DEFAULT_TOLERANCE, type Method, METHOD_KEY, moreModes, numbered, startTraining } from './method.js';

/** Galerkin projection, on a basis from a greedy search, from the POD of batches of solutions, or from residuals. */
export function projection(method: ProjectionMethod): Method {
  return {
    refuses: ({ model }) => (model.linear ? undefined : 'projects a linear model, and this law is nonlinear'),

    async reduce(level, goal, { toml, log, host: { sweep } }) {
      const problem = level.problem();
      const { tolerance = DEFAULT_TOLERANCE, maxModes, seed } = goal;
      const { model, coercivityBound, space } = problem;
      const { onProgress } = log;
      log.stage('train');
      const { checkableReduction } = await import('@mor/reductors/internal');
      const product = model.products.energy_0;
      const options = { method, tolerance, maxModes, seed, sweep, product, onProgress };
      const reduction = toml.at(METHOD_KEY, () =>
        checkableReduction({ model, coercivityBound }, space, options, (name) =>
          startTraining(name, problem, tolerance, log),
        ),
      );
      return {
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
      };
    },
  };
}
