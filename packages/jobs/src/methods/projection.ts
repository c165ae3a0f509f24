import { DEFAULT_TOLERANCE, type Method, METHOD_KEY, moreModes, numbered, startTraining } from './method.js';

/** Galerkin projection, on a basis from a greedy search or from the POD of batches of solutions. */
export function projection(method: 'greedy' | 'pod'): Method {
  return {
    refuses: ({ model }) => (model.linear ? undefined : 'projects a linear model, and this law is nonlinear'),

    async reduce(level, goal, { toml, log, host: { sweep } }) {
      const problem = level.problem();
      const { model, coercivityBound, space } = problem;
      const { tolerance = DEFAULT_TOLERANCE, maxModes, seed } = goal;
      startTraining(method, problem, tolerance, log);
      const { reduceByProjection } = await import('@mor/reductors');
      const options = { method, tolerance, maxModes, seed, sweep, onProgress: log.onProgress };
      const reduction = toml.at(METHOD_KEY, () =>
        reduceByProjection({ model, coercivityBound }, space, { ...options, product: model.products.energy_0 }),
      );
      return {
        method,
        problem: () => problem,
        toSurrogate: (data) => reduction.toSurrogate(data),
        history: numbered(reduction.history),
        tolerance: { value: tolerance, cure: moreModes(goal) },
      };
    },
  };
}
