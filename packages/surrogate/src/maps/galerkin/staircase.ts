import { gemm, matrix, type Matrix } from '@mor/linalg';

/** So many columns are summed in one pass of plain loops, or in one matrix product. */
const GROUP = 8;
const BAND = 64;
/** From so many combinations on, the matrix product repays the copies that it makes. */
const MANY = 8;

/** Some columns, from the first row that reaches them on. */
interface Strip {
  readonly start: number;
  readonly entries: Matrix;
}

/**
 * The squared norms of combinations of some rows. Each is summed column by column and only then squared, so nothing
 * cancels in the squares. Where the rows get longer as they go, the zeros at their ends cost nothing.
 */
export class Staircase {
  private readonly lengths: number[];
  private groups: Strip[] | undefined;
  private bands: Strip[] | undefined;
  private product = new Float64Array(0);

  constructor(private readonly rows: readonly Float64Array[]) {
    this.lengths = rows.map((row) => {
      let length = row.length;
      while (length > 0 && row[length - 1] === 0) length--;
      return length;
    });
  }

  /** `factors` holds `count` combinations, one after another, with one factor for each row. */
  squares(count: number, factors: Float64Array, out: Float64Array): void {
    const width = this.rows.length;
    if (count < MANY) {
      for (let i = 0; i < count; i++) out[i] = this.square(factors, i * width);
      return;
    }
    if (this.product.length < count * BAND) this.product = new Float64Array(count * BAND);
    const { product } = this;
    const all = matrix(count, width, factors.subarray(0, count * width));
    out.fill(0, 0, count);
    for (const { start, entries } of (this.bands ??= this.strips(BAND))) {
      const columns = entries.shape[1];
      gemm(all.lo(0, start), entries, matrix(count, columns, product.subarray(0, count * columns)));
      for (let i = 0, p = 0; i < count; i++) {
        let sum = 0;
        for (const end = p + columns; p < end; p++) sum += product[p] * product[p];
        out[i] += sum;
      }
    }
  }

  private square(factors: Float64Array, offset: number): number {
    const groups = (this.groups ??= this.strips(GROUP));
    const end = offset + this.rows.length;
    let sum = 0;
    for (let group = 0; group < groups.length; group++) {
      const entries = groups[group].entries.data;
      let r0 = 0,
        r1 = 0,
        r2 = 0,
        r3 = 0,
        r4 = 0,
        r5 = 0,
        r6 = 0,
        r7 = 0;
      // `| 0` spares the checks for overflow.
      for (let k = offset + groups[group].start, p = 0; k < end; k++, p = (p + GROUP) | 0) {
        const factor = factors[k];
        r0 += factor * entries[p];
        r1 += factor * entries[(p + 1) | 0];
        r2 += factor * entries[(p + 2) | 0];
        r3 += factor * entries[(p + 3) | 0];
        r4 += factor * entries[(p + 4) | 0];
        r5 += factor * entries[(p + 5) | 0];
        r6 += factor * entries[(p + 6) | 0];
        r7 += factor * entries[(p + 7) | 0];
      }
      sum += r0 * r0 + r1 * r1 + r2 * r2 + r3 * r3 + r4 * r4 + r5 * r5 + r6 * r6 + r7 * r7;
    }
    return sum;
  }

  /** The last strip is cut to the next multiple of `GROUP`. */
  private strips(width: number): Strip[] {
    const { rows, lengths } = this;
    const rank = lengths.reduce((most, length) => Math.max(most, length), 0);
    return Array.from({ length: Math.ceil(rank / width) }, (_, strip) => {
      const first = strip * width;
      const columns = Math.min(width, GROUP * Math.ceil((rank - first) / GROUP));
      const start = lengths.findIndex((length) => length > first);
      const entries = matrix(rows.length - start, columns);
      for (let k = start; k < rows.length; k++) {
        const [row, at, end] = [rows[k], (k - start) * columns - first, Math.min(lengths[k], first + columns)];
        for (let j = first; j < end; j++) entries.data[at + j] = row[j];
      }
      return { start, entries };
    });
  }
}
