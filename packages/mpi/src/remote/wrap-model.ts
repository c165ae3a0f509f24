import { checkOptions, InputError } from '@mor/core';
import { type ErrorEstimator, InstationaryModel, type Model, type ModelOptions, StationaryModel } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { ObjectId } from '../loop/object-id.js';
import { MPIModel, MPIVisualizer } from './model.js';
import * as onRanks from './model-functions.js';
import { itself } from './operator-functions.js';
import { MPIVectorSpace } from './space.js';
import { type SpaceTypeOption, wrapBetween, wrapSpace } from './wrap-operator.js';

/** Options of `mpiWrapModel`. */
export interface WrapModelOptions extends SpaceTypeOption {
  /**
   * With true, the default, the result is a `StationaryModel` or an `InstationaryModel` of wrapped operators, as
   * reductors need. With false it is an `MPIModel`, which leaves the whole solve to the local models.
   */
  readonly useWith?: boolean | undefined;
}

/** The model on rank 0 that stands for one model on each rank. It needs `localModels` for as long as it is used. */
export function mpiWrapModel(localModels: ObjectId<Model>, options: WrapModelOptions & { useWith: false }): MPIModel;
export function mpiWrapModel(
  localModels: ObjectId<StationaryModel>,
  options?: SpaceTypeOption & { useWith?: true | undefined },
): StationaryModel;
export function mpiWrapModel(
  localModels: ObjectId<InstationaryModel>,
  options?: SpaceTypeOption & { useWith?: true | undefined },
): InstationaryModel;
export function mpiWrapModel(localModels: ObjectId<Model>, options?: WrapModelOptions): Model;
export function mpiWrapModel(id: ObjectId<Model>, options: WrapModelOptions = {}): Model {
  checkOptions('mpiWrapModel', options, ['spaceType', 'useWith']);
  const { spaceType = MPIVectorSpace, useWith = true } = options;
  const { loop } = id;
  const own = loop.call(itself<Model>, id);
  const space = wrapSpace(loop.manage(onRanks.solutionSpaceOf, id), spaceType);
  const part = (name: onRanks.PartName): ObjectId<Operator> => loop.manage(onRanks.partOf, id, name);
  const square = (operator: ObjectId<Operator>): Operator => wrapBetween(operator, space, space);
  const vector = (name: onRanks.PartName): Operator => wrapBetween(part(name), undefined, space);
  const common: ModelOptions = {
    products: Object.fromEntries(
      Object.keys(own.products).map((name) => [name, square(loop.manage(onRanks.productOf, id, name))]),
    ),
    outputFunctional: own.outputFunctional && wrapBetween(part('outputFunctional'), space, undefined),
    errorEstimator: own.errorEstimator && wrapEstimator(id, space, own.errorEstimator),
    visualizer: own.visualizer && new MPIVisualizer(id),
    // The local model's cache holds local parts.
    cache: undefined,
  };
  if (!useWith) return new MPIModel(id, space, common);

  if (!(own instanceof StationaryModel || own instanceof InstationaryModel)) {
    throw new InputError(
      `${own.name} is neither a StationaryModel nor an InstationaryModel. Wrap it with { useWith: false }.`,
    );
  }
  const parts = {
    ...common,
    operator: square(part('operator')),
    rhs: vector('rhs'),
    lifting: own.lifting && vector('lifting'),
  };
  if (own instanceof StationaryModel) return own.with(parts);
  return own.with({ ...parts, mass: square(part('mass')), initialData: vector('initialData') });
}

function wrapEstimator(id: ObjectId<Model>, space: MPIVectorSpace, own: ErrorEstimator): ErrorEstimator {
  const { loop } = id;
  const estimator: ErrorEstimator = {
    estimateError: (U, mu) => space.withLocalArrays(U, (local) => loop.call(onRanks.estimateError, id, local, mu)),
  };
  if (!own.estimateOutputError) return estimator;
  return {
    ...estimator,
    estimateOutputError: (U, mu) =>
      space.withLocalArrays(U, (local) => loop.call(onRanks.estimateOutputError, id, local, mu)),
  };
}
