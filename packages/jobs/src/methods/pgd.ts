import type { NeuROM, PgdProblem, TrainingStep } from '@mor/neurom';
import { withWideRangesLogarithmic } from '../accuracy/search-samples.js';
import {
  type Aim,
  DEFAULT_TOLERANCE,
  firstAim,
  type Method,
  METHOD_KEY,
  moreModes,
  numbered,
  ownModes,
  type Reduction,
  startTraining,
} from './method.js';

const NONLINEAR_TOLERANCE = 1e-3;
/** For the sake of outputs, training aims at most this factor below the tolerance. */
const REACH = { linear: 1000, nonlinear: 100 };
/** A nonlinear PGD solves on a grid over all parameters, which outgrows any budget beyond this many. */
const MAX_NONLINEAR_PARAMETERS = 3;

/** Proper generalised decomposition (Ammar, Mokdad, Chinesta and Keunings, 2006). */
export const pgd: Method = {
  refuses({ model, space, analysis, temperature }) {
    if (temperature) return 'does not reduce thermoelasticity';
    if (!analysis.energy) return `minimises an energy, which a ${analysis.kind} problem does not have`;
    if (model.linear || space.parameters.dimension <= MAX_NONLINEAR_PARAMETERS) return undefined;
    return `takes at most ${MAX_NONLINEAR_PARAMETERS} parameters with a nonlinear law`;
  },

  async reduce(level, goal, { toml, log, host: { sweep } }) {
    const problem = level.problem();
    const { model, mesh, components } = problem;
    // The mean energy and the grids would otherwise neglect the low decades of a wide range.
    const space = goal.refineParameters ? withWideRangesLogarithmic(problem.space) : problem.space;
    const { tolerance = model.linear ? DEFAULT_TOLERANCE : NONLINEAR_TOLERANCE } = goal;
    startTraining('pgd', problem, tolerance, log);
    const { NeuROM, trainPgd } = await import('@mor/neurom');
    const first = firstAim(goal, tolerance);
    const { refineParameters, seed } = goal;
    const options = { maxModes: ownModes(goal), refineParameters, seed, sweep, onProgress: log.onProgress };
    const blank = (): NeuROM => new NeuROM(mesh ?? model.order, space, { components });
    const train = (network: NeuROM, aim: Aim, before: readonly TrainingStep[]): Reduction => {
      const { history: steps, unstable } = toml.at(METHOD_KEY, () =>
        trainPgd(network, problem as PgdProblem, { ...options, ...aim }),
      );
      const history = [...before, ...steps];
      // A nonlinear model is fitted anew. A linear one keeps its modes, and gains more.
      const again = (next: Aim): Reduction =>
        model.linear ? train(copyOf(network), next, history) : train(blank(), next, []);
      return {
        method: 'pgd',
        problem: () => problem,
        toSurrogate: (data) => network.toSurrogate(data),
        history: numbered(history),
        tolerance: { value: tolerance, cure: moreModes(goal) },
        training: {
          aim: aim.tolerance,
          finest: first / (model.linear ? REACH.linear : REACH.nonlinear),
          cure: model.linear
            ? 'Name no method, so that the model is projected.'
            : 'Narrow the ranges, or tighten tolerance.',
          again,
        },
        unstable,
      };
    };
    const copyOf = (network: NeuROM): NeuROM => {
      const copy = blank();
      copy.initFromPrevious(network);
      return copy;
    };
    return train(blank(), { tolerance: first, samples: [] }, []);
  },
};
