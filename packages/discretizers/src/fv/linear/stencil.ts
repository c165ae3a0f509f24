import { type DataFunction, type Mu, type ParameterFunctional, Parameters } from '@mor/functions';
import { CsrMatrix } from '@mor/linalg';
import { gatherPoints, sample } from '../sampling.js';

/** A coefficient and the points where it is needed. `name` is what errors call it. */
export interface Source {
  readonly name: string;
  readonly coefficient: DataFunction;
  readonly points: Float64Array;
}

/** A stencil as a sum of fixed matrices, and a rest whose coefficients do not separate. */
export interface SeparatedStencil {
  readonly constant: CsrMatrix;
  readonly terms: { readonly matrix: CsrMatrix; readonly coefficient: ParameterFunctional }[];
  readonly rest: Stencil | undefined;
}

/**
 * A matrix whose entries are linear in the values of some coefficients at some points.
 * Every linear term of a finite volume scheme is one, so assembly, separation and restriction are written once.
 */
export class Stencil {
  readonly parameters: Parameters;
  /** Where the samples of each source start. */
  private readonly starts = [0];

  /** `weights` takes the samples of all sources, one after the other, to the entries of `pattern`. */
  constructor(
    readonly pattern: CsrMatrix,
    private readonly weights: CsrMatrix,
    private readonly sources: readonly Source[],
  ) {
    this.parameters = Parameters.merge(...sources.map(({ coefficient }) => coefficient.parameters));
    for (const source of sources) this.starts.push(this.starts[this.starts.length - 1] + sampleCount(source));
  }

  /** Whether `separate` leaves no rest. */
  get isSeparable(): boolean {
    return this.sources.every(({ coefficient }) => coefficient.parameters.dimension === 0 || coefficient.separate());
  }

  assemble(mu?: Mu): CsrMatrix {
    const samples = new Float64Array(this.weights.cols);
    this.sources.forEach(({ name, coefficient, points }, s) => {
      samples.set(sample(name, coefficient, points, mu), this.starts[s]);
    });
    return this.pattern.withValues(this.weights.multiply(samples));
  }

  /** Assembles all that can be assembled without knowing the parameters. */
  separate(): SeparatedStencil {
    const constantSamples = new Float64Array(this.weights.cols);
    const terms: SeparatedStencil['terms'] = [];
    const isSeparable = this.sources.map(({ name, coefficient, points }, s) => {
      if (coefficient.parameters.dimension === 0) {
        constantSamples.set(sample(name, coefficient, points), this.starts[s]);
        return true;
      }
      const parts = coefficient.separate();
      for (const part of parts ?? []) {
        const samples = new Float64Array(this.weights.cols);
        samples.set(sample(name, part.function, points), this.starts[s]);
        terms.push({ matrix: this.compactMatrix(samples), coefficient: part.coefficient });
      }
      return parts !== undefined;
    });
    const rest = isSeparable.includes(false) ? this.onlySources(isSeparable.map((done) => !done)) : undefined;
    return { constant: this.compactMatrix(constantSamples), terms, rest };
  }

  /** Some rows, on the columns that they use. The result's size does not depend on the rest of the matrix. */
  restricted(rows: ArrayLike<number>): { stencil: Stencil; columns: Int32Array } {
    const part = this.pattern.selectRows(rows);
    const entries: number[] = [];
    for (const row of Array.from(rows)) {
      for (let p = this.pattern.rowPointers[row]; p < this.pattern.rowPointers[row + 1]; p++) entries.push(p);
    }
    const columns = distinct(part.columns);
    const local = part.columns.map((column) => search(columns, column));
    const pattern = new CsrMatrix(part.rows, columns.length, part.rowPointers, local, part.values);
    return { stencil: new Stencil(pattern, this.weights.selectRows(entries), this.sources).withUsedPoints(), columns };
  }

  /** The same matrix, without the points that no entry depends on. Data need not be defined there. */
  withUsedPoints(): Stencil {
    const { rows, rowPointers, columns, values } = this.weights;
    const used = distinct(columns);
    const renumbered = new Int32Array(used.length);
    let [next, start] = [0, 0];
    const sources = this.sources.map((source, s) => {
      const size = source.coefficient.size;
      const kept: number[] = [];
      for (; next < used.length && used[next] < this.starts[s + 1]; next++) {
        const index = used[next] - this.starts[s];
        if (kept.at(-1) !== Math.floor(index / size)) kept.push(Math.floor(index / size));
        renumbered[next] = start + (kept.length - 1) * size + (index % size);
      }
      start += kept.length * size;
      return { ...source, points: gatherPoints(source.points, source.coefficient.dimDomain, kept) };
    });
    const newColumns = columns.map((index) => renumbered[search(used, index)]);
    return new Stencil(this.pattern, new CsrMatrix(rows, start, rowPointers, newColumns, values), sources);
  }

  private onlySources(isKept: readonly boolean[]): Stencil {
    const samples = this.sources.flatMap((source, s) =>
      isKept[s] ? Array.from({ length: sampleCount(source) }, (_, i) => this.starts[s] + i) : [],
    );
    const weights = this.weights.transpose().selectRows(samples).transpose();
    return new Stencil(
      this.pattern,
      weights,
      this.sources.filter((_, s) => isKept[s]),
    );
  }

  /** A term that lives on a part of the domain stores only that part. */
  private compactMatrix(samples: Float64Array): CsrMatrix {
    const { rows, cols, rowPointers, columns } = this.pattern;
    const values = this.weights.multiply(samples);
    const pointers = new Int32Array(rows + 1);
    const keptColumns = new Int32Array(values.length);
    let count = 0;
    for (let row = 0; row < rows; row++) {
      for (let p = rowPointers[row]; p < rowPointers[row + 1]; p++) {
        if (values[p] === 0) continue;
        keptColumns[count] = columns[p];
        values[count++] = values[p];
      }
      pointers[row + 1] = count;
    }
    return new CsrMatrix(rows, cols, pointers, keptColumns.slice(0, count), values.slice(0, count));
  }
}

/** How many numbers a source gives. */
export function sampleCount({ coefficient, points }: Source): number {
  return (points.length / coefficient.dimDomain) * coefficient.size;
}

/** Each value once, ascending. */
function distinct(values: Int32Array): Int32Array {
  return values
    .slice()
    .sort()
    .filter((value, i, sorted) => i === 0 || value !== sorted[i - 1]);
}

/** The position of `value` in an ascending stretch of `sorted`. */
export function search(sorted: Int32Array, value: number, low = 0, high = sorted.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
