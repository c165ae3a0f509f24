import { ConstantMap } from '@mor/surrogate';
import type { Analysis } from './analysis.js';

/** The course in time from an initial state. */
export const transient: Analysis = {
  kind: 'transient',
  describes: (model) => model.times !== undefined,
  async solve({ model, exactModel = model }) {
    // The states of a trajectory are nearly dependent, so few modes hold them all to rounding.
    const { modes, coefficients } = (await import('@mor/reductors')).pod(exactModel.solve(), { rtol: 1e-13 });
    return { basis: modes.toNdarray(), map: new ConstantMap(coefficients), times: model.times };
  },
};
