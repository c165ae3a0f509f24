import { solveSums } from './small-systems.js';

/** The terms that one pass adds. */
const GROUP = 6;

/** Sums small square matrices with weights that change, as a reduced model does at each new μ. Nothing is allocated. */
export class DenseSum {
  /** Where each entry that is summed lies in the result. */
  private readonly places: Int32Array;
  /** For each group of terms, those entries, interleaved. */
  private readonly groups: Float64Array[] = [];
  /** The terms that are not zero. One that held the Dirichlet rows is, after projection. */
  private readonly active: number[];
  private readonly weights: Float64Array;
  /** For `solveMany`: the entries of all terms, interleaved. */
  private interleaved: Float64Array | undefined;

  /** The terms are n × n and row-major. With `symmetric`, only the lower triangle is read and written. */
  constructor(
    private readonly n: number,
    private readonly terms: readonly Float64Array[],
    readonly symmetric: boolean,
  ) {
    const places = (this.places = new Int32Array(symmetric ? (n * (n + 1)) / 2 : n * n));
    for (let i = 0, k = 0; i < n; i++) for (let j = 0; j < (symmetric ? i + 1 : n); j++) places[k++] = i * n + j;
    this.active = terms.flatMap((a, term) => (a.some((value) => value !== 0) ? [term] : []));
    this.active.forEach((index, term) => {
      const a = terms[index];
      if (term % GROUP === 0) this.groups.push(new Float64Array(GROUP * places.length));
      const group = this.groups[this.groups.length - 1];
      for (let k = 0; k < places.length; k++) group[GROUP * k + (term % GROUP)] = a[places[k]];
    });
    this.weights = new Float64Array(GROUP * this.groups.length);
  }

  /** Writes Σ weight × term to `out`. Weights beyond the number of terms are ignored. */
  combine(given: Float64Array, out: Float64Array): void {
    const { places, groups, active, weights } = this;
    for (let k = 0; k < active.length; k++) weights[k] = given[active[k]];
    if (groups.length === 0) out.fill(0);
    for (let g = 0; g < groups.length; g++) {
      const e = groups[g];
      const w0 = weights[GROUP * g];
      const w1 = weights[GROUP * g + 1];
      const w2 = weights[GROUP * g + 2];
      const w3 = weights[GROUP * g + 3];
      const w4 = weights[GROUP * g + 4];
      const w5 = weights[GROUP * g + 5];
      // `| 0` spares the checks for overflow.
      for (let k = 0, p = 0; k < places.length; k++, p = (p + GROUP) | 0) {
        const first = w0 * e[p] + w1 * e[(p + 1) | 0] + w2 * e[(p + 2) | 0];
        const sum = first + (w3 * e[(p + 3) | 0] + w4 * e[(p + 4) | 0] + w5 * e[(p + 5) | 0]);
        if (g === 0) out[places[k]] = sum;
        else out[places[k]] += sum;
      }
    }
  }

  /**
   * Solves with `count` sums, several times faster for each than one by one. `weights` holds one for each term, and
   * `b` a right-hand side, for one system after another; the solutions replace `b`. Returns false, and leaves `b`
   * undefined, unless all sums are symmetric and clearly definite and all solutions are finite.
   */
  solveMany(count: number, weights: Float64Array, b: Float64Array): boolean {
    if (!this.symmetric) return false;
    const { n, terms } = this;
    return solveSums(n, terms.length, (this.interleaved ??= this.interleave()), count, weights, b);
  }

  private interleave(): Float64Array {
    const { places, terms } = this;
    const entries = new Float64Array(places.length * terms.length);
    terms.forEach((a, term) => places.forEach((place, k) => (entries[k * terms.length + term] = a[place])));
    return entries;
  }
}
