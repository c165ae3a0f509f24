import type { Mu, ParameterSpace } from '@mor/functions';
import { StationaryModel } from '@mor/models';
import type { SurrogateData } from '@mor/surrogate';
import type { Scales } from './accuracy/scales.js';
import type { Analysis } from './analyses/analysis.js';
import type { Discretized } from './study.js';

/** The full model that a job describes, from a mesh or from matrices. */
export interface FullProblem
  extends Pick<Discretized, 'model' | 'interpolated'>, Partial<Omit<Discretized, 'model' | 'interpolated'>> {
  readonly space: ParameterSpace;
  readonly analysis: Analysis;
  /** Why its time steps miss the job's tolerance, if they do. */
  readonly missedSteps?: string | undefined;
  /** What the errors of its quantities are judged against, where its own mesh cannot tell. */
  readonly scales?: Scales | undefined;
  /** What the saved model holds besides its basis and its map. */
  readonly data: Partial<Omit<SurrogateData, 'basis' | 'map'>>;
}

/** The solution with the true data, time after time if it is transient. Newton's method starts from a steady `guess`. */
export function solveExactly({ model, exactModel = model }: FullProblem, mu: Mu, guess?: Float64Array): Float64Array {
  const values = model.parameters.pick(mu);
  if (!guess || !(exactModel instanceof StationaryModel)) return exactModel.solve(values).toNdarray().data;
  const initialGuess = model.solutionSpace.fromArrays([guess]);
  return exactModel.operator.applyInverse(exactModel.rhs.asRangeArray(values), values, { initialGuess }).toArray();
}
