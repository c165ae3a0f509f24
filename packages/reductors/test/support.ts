import { expect } from '@jest/globals';
import {
  discretizeInstationaryCg,
  discretizeStationaryCg,
  InstationaryProblem,
  thermalBlockProblem,
} from '@mor/discretizers';
import { ExpressionFunction, ExpressionParameterFunctional } from '@mor/functions';
import { BlockVectorSpace, NdListVectorSpace, NdVectorSpace } from '@mor/vectorarrays';
import { DiskVectorSpace } from '@mor/vectorarrays/node';

export const xy = (text, parameters = {}) =>
  new ExpressionFunction(text, { dimDomain: 2, coordinates: ['x', 'y'], parameters });

/** A thermal block, in time if it has `initial` data, with the options of a certified reductor. */
export function thermalBlock({
  blocks = [2, 2],
  cells = [8, 8],
  weight = undefined,
  initial = undefined,
  ...time
} = {}) {
  const problem = thermalBlockProblem({ blocks }).with({ outputs: weight ? [{ kind: 'l2', weight: xy(weight) }] : [] });
  const { model: fom } = initial
    ? discretizeInstationaryCg(new InstationaryProblem({ stationaryPart: problem, initialData: xy(initial), T: 0.5 }), {
        cells,
        nt: 20,
        ...time,
      })
    : discretizeStationaryCg(problem, { cells });
  const product = fom.products.h1_0_semi;
  const coercivityEstimator = new ExpressionParameterFunctional('min(diffusion)', fom.parameters);
  return { fom, product, options: { product, coercivityEstimator }, space: problem.parameterSpace };
}

/** Calls `check` with a space of each kind of array. */
export function inEachKind(dim, check) {
  const disk = new DiskVectorSpace(dim, { memory: 64 * dim });
  const blocks = new BlockVectorSpace([new NdVectorSpace(1), new NdListVectorSpace(dim - 1)]);
  try {
    for (const space of [new NdVectorSpace(dim), new NdListVectorSpace(dim), blocks, disk]) check(space);
  } finally {
    disk.cleanup();
  }
}

export function expectClose(found, expected, rel = 1e-12, abs = 0) {
  const [a, b] = [found, expected].map((values) => (typeof values === 'number' ? [values] : Array.from(values)));
  // Values that pass are replaced by those expected, so that a failure shows only the others.
  expect(a.map((value, i) => (Math.abs(value - b[i]) <= abs + rel * Math.abs(b[i]) ? b[i] : value))).toEqual(b);
}

export function orthonormalityError(V, product = undefined) {
  return Math.max(
    0,
    ...V.gramian(product).data.map((value, p) => Math.abs(value - (p % (V.length + 1) === 0 ? 1 : 0))),
  );
}

export function linspace([low, high, count]) {
  return Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));
}
