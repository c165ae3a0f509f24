import type { Mu } from '@mor/functions';
import { type ErrorIndicator, sweepIndicator } from '../greedy/weak-greedy.js';
import type { Sweep } from '../sweep.js';

/** A parameter value, and the indicator of the error there. */
export interface Candidate {
  readonly mu: Mu;
  indicator: number;
}

/** So many candidates are looked at again at first, and no fewer in one task. */
const FIRST_LOOK = 16;

/** The values among which a greedy search picks. They are kept in the order of their latest indicators, largest first. */
export class Candidates {
  #list: Candidate[];

  constructor(
    samples: readonly Mu[],
    private readonly sweep: Sweep,
  ) {
    this.#list = samples.map((mu) => ({ mu, indicator: Infinity }));
  }

  /**
   * The candidate with the largest indicator. Errors seldom grow with the basis, so those whose old indicator is
   * below the best new one are passed over.
   */
  worst(indicator: ErrorIndicator): Candidate {
    const list = this.#list;
    let best = list[0];
    for (let start = 0, count = FIRST_LOOK; start < list.length; start += count, count *= 2) {
      if (start > 0 && list[start].indicator <= best.indicator) break;
      const group = list.slice(start, start + count);
      this.#update(group, indicator);
      for (const candidate of group) if (candidate.indicator > best.indicator) best = candidate;
    }
    this.#sort();
    return best;
  }

  /** Replaces the easier candidates by `samples`, and looks at all again. Returns them, the worst first. */
  renew(samples: readonly Mu[], indicator: ErrorIndicator): readonly Candidate[] {
    const fresh = samples.map((mu) => ({ mu, indicator: 0 }));
    this.#list = [...this.#list.slice(0, Math.ceil(samples.length / 4)), ...fresh];
    this.#update(this.#list, indicator);
    this.#sort();
    return this.#list;
  }

  #update(group: readonly Candidate[], indicator: ErrorIndicator): void {
    const values = sweepIndicator(
      this.sweep,
      group.map(({ mu }) => mu),
      indicator,
      FIRST_LOOK,
    );
    // Many corners tie. Fewer digits keep rounding, and with it the units, from choosing among them.
    group.forEach((candidate, i) => (candidate.indicator = Number(values[i].toPrecision(6))));
  }

  #sort(): void {
    this.#list.sort((a, b) => (a.indicator === b.indicator ? 0 : b.indicator - a.indicator));
  }
}
