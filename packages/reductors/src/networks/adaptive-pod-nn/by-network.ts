import { checkOptions } from '@mor/core';
import type { ParameterSpace } from '@mor/functions';
import type { FullModel } from '../../projection/dirichlet.js';
import { type AffineVector, affineVector, linearTerms } from '../../projection/terms.js';
import { surrogateOutputs } from '../../surrogate-data.js';
import { serialSweep } from '../../sweep.js';
import type { Reduction, ReductionOptions, ReductionProblem } from '../../tolerance/types.js';
import { checkRequest, MAX_MODES, REDUCTION_OPTIONS } from '../../tolerance/validation.js';
import { networkSurrogate } from '../surrogate.js';
import { loadStructure } from './loads.js';
import { NetworkSearch } from './search.js';
import { Solutions } from './solutions.js';
import { Superposition } from './superposition.js';

/** The share of the tolerance that the basis of the snapshots may miss. */
const SNAPSHOT_SHARE = 0.04;
/** Least squares by normal equations resolve no smaller error. */
const FINEST = 1e-7;
/** The snapshots' basis may have this factor more vectors than the result, and a few besides, but never too many. */
const ROOM = { factor: 2, spare: 20, most: 1000 };

/**
 * A POD basis and a network for its coefficients, whose relative nodal l2 error is within the tolerance all over
 * `space`. It learns from solutions alone, so the problem may be nonlinear or transient. Samples and neurons are
 * added until the tolerance holds on solutions that the network has not seen, or a limit on the effort is reached.
 * POD-NN is the method of Hesthaven and Ubbiali (2018).
 */
export function reduceByNetwork(
  problem: ReductionProblem,
  space: ParameterSpace,
  options: Omit<ReductionOptions, 'product'>,
): Reduction {
  checkOptions('reduceByNetwork', options, REDUCTION_OPTIONS);
  const { model, exactModel = model } = problem;
  const { maxModes: allModes = MAX_MODES, seed, sweep = serialSweep, onProgress } = options;
  checkRequest(model.parameters, space, options);
  const tolerance = Math.min(Math.max(options.tolerance, FINEST), 1);
  const lifting = savableLifting(model, allModes / 2);
  const liftingModes = lifting?.vectors.length ?? 0;
  const maxModes = allModes - liftingModes;
  const loads = loadStructure(model, space);
  const superposition = new Superposition(loads, space);
  const solutions = new Solutions(exactModel, {
    superposition,
    inputs: space.parameters.without(...space.parameters.without(...loads.inputs).names),
    lifting,
    accuracy: SNAPSHOT_SHARE * tolerance,
    limit: Math.min(ROOM.factor * maxModes + ROOM.spare, ROOM.most),
    sweep,
    onProgress,
  });
  const search = new NetworkSearch(solutions, {
    space,
    loads,
    superposition,
    tolerance,
    maxModes,
    liftingModes,
    seed,
    onProgress,
  });
  const { network, encoding } = search.run();

  const modes = lifting?.vectors.copy() ?? model.solutionSpace.empty();
  const used = encoding.modes.shape[1];
  modes.append(used > 0 ? solutions.basis.slice(0, used).lincomb(encoding.modes) : modes.space.zeros(1));
  solutions.basis.release();
  const { inputs, laws } = search.features;
  const factors = loads.factors.map((factor, q) => factor.mul(laws[loads.linear ? q : 0]));
  const contents = {
    parameters: model.parameters,
    parts: {
      network,
      inputs,
      factors,
      times: model.times,
      decoder: encoding.trajectories,
      lifting: lifting?.coefficients,
    },
    basis: modes.toNdarray({ copy: false }),
    outputs: () => surrogateOutputs(model.outputFunctional, modes),
  };
  return { history: search.history, toSurrogate: (data) => networkSurrogate(contents, space, data) };
}

/** The model's lifting, if it takes at most `most` modes and a file can hold it. Otherwise it is learned with the rest. */
function savableLifting({ lifting }: FullModel, most: number): AffineVector | undefined {
  const terms = lifting && linearTerms(lifting);
  if (!terms || terms.length === 0 || terms.length > most) return undefined;
  return terms.every(({ coefficient }) => coefficient.toExpression() !== undefined)
    ? affineVector(terms, lifting)
    : undefined;
}
