import type { DataFunction } from '@mor/functions';
import { CsrMatrix } from '@mor/linalg';
import { sampleCount, search, type Source, Stencil } from './stencil.js';

/** Adds `weight` times component `component` of a coefficient at its point number `point` to an entry. */
export type AddEntry = (row: number, column: number, weight: number, point: number, component?: number) => void;

/** Collects the terms of a {@link Stencil}. */
export class StencilBuilder {
  private readonly sources: Source[] = [];
  private readonly rowOf: number[] = [];
  private readonly columnOf: number[] = [];
  private readonly sampleOf: number[] = [];
  private readonly weightOf: number[] = [];
  private sampleCount = 0;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
  ) {}

  /** Starts a term that is linear in the values of `coefficient` at `points`. */
  term(name: string, coefficient: DataFunction, points: Float64Array): AddEntry {
    const [start, size] = [this.sampleCount, coefficient.size];
    const source = { name, coefficient, points };
    this.sources.push(source);
    this.sampleCount += sampleCount(source);
    return (row, column, weight, point, component = 0) => {
      if (weight === 0) return;
      this.rowOf.push(row);
      this.columnOf.push(column);
      this.sampleOf.push(start + point * size + component);
      this.weightOf.push(weight);
    };
  }

  build(): Stencil {
    const { rowOf, columnOf, weightOf } = this;
    const pattern = CsrMatrix.fromTriplets(this.rows, this.columns, rowOf, columnOf, weightOf);
    const { rowPointers, columns } = pattern;
    const entryOf = rowOf.map((row, t) => search(columns, columnOf[t], rowPointers[row], rowPointers[row + 1]));
    const weights = CsrMatrix.fromTriplets(pattern.nnz, this.sampleCount, entryOf, this.sampleOf, weightOf);
    return new Stencil(pattern, weights, this.sources).withUsedPoints();
  }
}

/** The stencil of the terms that `fill` adds. */
export function buildStencil(rows: number, columns: number, fill: (builder: StencilBuilder) => void): Stencil {
  const builder = new StencilBuilder(rows, columns);
  fill(builder);
  return builder.build();
}
