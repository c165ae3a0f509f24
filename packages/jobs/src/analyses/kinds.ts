import type { FullProblem } from '../problem.js';
import type { Analysis } from './analysis.js';
import { steady } from './steady.js';
import { transient } from './transient.js';

const ANALYSES: readonly Analysis[] = [steady, transient];

/** The analysis that a model stands for. */
export function analysisOf(model: FullProblem['model']): Analysis {
  return ANALYSES.find((analysis) => analysis.describes(model))!;
}
