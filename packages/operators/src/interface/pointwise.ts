import type { ParameterFunctional } from '@mor/functions';

/** One evaluation of a formula, whose value times `weight` goes to an entry of the result. */
export interface PointwiseSite {
  /** The place of that entry among those that were asked for. */
  readonly row: number;
  readonly weight: number;
  /** The entry of the argument that is the state, or the state itself. */
  readonly state: number | ParameterFunctional;
  /** Three components. */
  readonly normal: readonly number[];
}

/** Some entries of an operator's result, as sums of one formula of the state `x[0]` and a normal `x[1]` to `x[3]`. */
export interface PointwiseForm {
  readonly formula: string;
  readonly sites: readonly PointwiseSite[];
}
