// What the ranks do for the models of rank 0.
import type { Mu } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import type { InstationaryModel, Model, SolveOptions, VisualizeOptions } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Communicator as World } from '../world/communicator.js';

/** The name of an operator of a model. */
export type PartName = 'operator' | 'rhs' | 'mass' | 'initialData' | 'lifting' | 'outputFunctional';

export function solutionSpaceOf(_: World, model: Model): VectorSpace {
  return model.solutionSpace;
}

export function partOf(_: World, model: Model, name: PartName): Operator {
  return (model as InstationaryModel)[name]!;
}

export function productOf(_: World, model: Model, name: string): Operator {
  return model.products[name];
}

export function solveModel(
  _: World,
  model: Model,
  mu: Mu,
  input: SolveOptions['input'],
  initialGuess: VectorArray | undefined,
): VectorArray {
  return model.solve(mu, { input, initialGuess });
}

export function solveDMu(
  _: World,
  model: Model,
  name: string,
  index: number,
  mu: Mu,
  input: SolveOptions['input'],
): VectorArray {
  return model.solveDMu(name, index, mu, { input });
}

export function outputOf(_: World, model: Model, mu: Mu, input: SolveOptions['input'], solution: VectorArray): Matrix {
  return model.compute(mu, { input, output: true, data: { solution } }).output!;
}

export function estimateError(_: World, model: Model, U: VectorArray, mu: Mu): Float64Array {
  return model.errorEstimator!.estimateError(U, mu, model);
}

export function estimateOutputError(_: World, model: Model, U: VectorArray, mu: Mu): Matrix {
  return model.errorEstimator!.estimateOutputError!(U, mu, model);
}

export function visualize(_: World, model: Model, U: VectorArray, options: VisualizeOptions): void {
  model.visualize(U, options);
}
