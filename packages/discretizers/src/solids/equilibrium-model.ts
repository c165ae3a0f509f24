import { type Evaluation, type Products, StationaryModel } from '@mor/models';
import type { VectorArray } from '@mor/vectorarrays';

/** A stationary model that leaves the solve to its operator, which takes load steps and checks stability. */
export class EquilibriumModel<P extends Products> extends StationaryModel<P> {
  protected override computeSolution({ mu, initialGuess }: Evaluation): VectorArray {
    return this.operator.applyInverse(this.rhs.asRangeArray(mu), mu, { initialGuess });
  }
}
