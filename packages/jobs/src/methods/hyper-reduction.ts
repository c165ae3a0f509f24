import type { Errors } from '@mor/reductors/internal';
import { Surrogate } from '@mor/surrogate';
import { withWideRangesLogarithmic } from '../accuracy/search-samples.js';
import { kernelProblem, transientKernelProblem } from './kernel-problem.js';
import {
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

/** Outputs then get 0.3 %. */
const DEFAULT_TOLERANCE = 3e-4;
/** The limits of the factor by which a further training lowers its aims. */
const TIGHTENING = { least: 0.5, most: 0.1 };
const BRANCHES = 'An error of 1 or more can mean two stable states, as in a snap-through: keep the ranges to one.';
/** Smaller nodal errors are those of Newton's method. */
const FINEST = 1e-8;
/** The stress at a point errs by a few times its mean error, which so gets this share of its tolerance. */
const FLUX_SHARE = 0.3;

/** Galerkin projection of nonlinear equations, with energy-conserving sampling and weighting (Farhat, Chapman and Avery, 2015). */
export function hyperReduction(method: 'greedy' | 'pod'): Method {
  return {
    refuses({ kernelForm, model }) {
      if (model.times && method === 'greedy') return 'does not reduce a transient nonlinear problem';
      return kernelForm ? undefined : 'needs a nonlinear law that a model file can name, and this one is code';
    },

    async reduce(level, goal, { toml, log, host: { sweep } }) {
      const problem = level.problem();
      const { tolerance = DEFAULT_TOLERANCE, seed } = goal;
      startTraining(method, problem, tolerance, log);
      const { HyperReduction, TransientHyperReduction } = await import('@mor/reductors/internal');
      const space = withWideRangesLogarithmic(problem.space);
      const options = { method, maxModes: ownModes(goal), seed, sweep, onProgress: log.onProgress };
      const training = toml.at(METHOD_KEY, () =>
        problem.model.times
          ? new TransientHyperReduction(transientKernelProblem(problem), space, options)
          : new HyperReduction(kernelProblem(problem), space, options),
      );
      const resultOf = (aims: Errors): Reduction => {
        const model = training.train(aims);
        const reached = Math.min(aims.nodal, training.history.at(-1)!.error);
        return {
          method,
          problem: () => problem,
          toSurrogate: (data) =>
            new Surrogate({ parameters: [], ...data, basis: model.basis, map: model.map, times: problem.model.times }),
          guess: (mu) => ('solve' in model ? model.solve(mu) : undefined),
          failed: [...training.failed],
          history: numbered(training.history),
          tolerance: { value: tolerance, cure: `${moreModes(goal)} ${BRANCHES}` },
          training: {
            aim: aims.nodal,
            finest: FINEST,
            cure: 'Narrow the ranges, or loosen output_tolerance.',
            again({ tolerance, samples }) {
              const factor = Math.min(TIGHTENING.least, Math.max(TIGHTENING.most, tolerance / reached || 0));
              training.tighten(factor, samples);
              return resultOf({ nodal: factor * aims.nodal, flux: factor * Math.min(aims.flux, training.fluxError) });
            },
          },
        };
      };
      return resultOf({ nodal: firstAim(goal, tolerance), flux: FLUX_SHARE * outputToleranceOf(goal, tolerance) });
    },
  };
}
