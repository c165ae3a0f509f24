import type { PgdProblem } from '@mor/neurom';
import { DEFAULT_TOLERANCE, type Method, METHOD_KEY, moreModes, numbered, startTraining } from './method.js';

const NONLINEAR_TOLERANCE = 1e-3;
/** A nonlinear PGD solves on a grid over all parameters, which outgrows any budget beyond this many. */
const MAX_NONLINEAR_PARAMETERS = 3;

/** Proper generalised decomposition (Ammar, Mokdad, Chinesta and Keunings, 2006). */
export const pgd: Method = {
  refuses({ model, space, analysis }) {
    if (!analysis.energy) return `minimises an energy, which a ${analysis.kind} problem does not have`;
    if (model.linear || space.parameters.dimension <= MAX_NONLINEAR_PARAMETERS) return undefined;
    return `takes at most ${MAX_NONLINEAR_PARAMETERS} parameters with a nonlinear law`;
  },

  async reduce(level, goal, { toml, log, host: { sweep } }) {
    const problem = level.problem();
    const { model, mesh, components, space } = problem;
    const { tolerance = model.linear ? DEFAULT_TOLERANCE : NONLINEAR_TOLERANCE } = goal;
    startTraining('pgd', problem, tolerance, log);
    const { NeuROM, trainPgd } = await import('@mor/neurom');
    const network = new NeuROM(mesh ?? model.order, space, { components });
    const { history, unstable } = toml.at(METHOD_KEY, () =>
      trainPgd(network, problem as PgdProblem, { ...goal, tolerance, sweep, onProgress: log.onProgress }),
    );
    return {
      method: 'pgd',
      problem: () => problem,
      toSurrogate: (data) => network.toSurrogate(data),
      history: numbered(history),
      tolerance: { value: tolerance, cure: moreModes(goal) },
      unstable,
    };
  },
};
