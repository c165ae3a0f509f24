/** Whole and half exponents up to this size go by products. */
const MAX_PRODUCT = 16;
/** Up to this exponent, the series is cut off below rounding. */
const MAX_SERIES = 6;
const STEP_BITS = 8;
const STEPS = 2 ** STEP_BITS;
/** The table covers 2^-OCTAVES <= x < 2^OCTAVES. */
const OCTAVES = 64;

/**
 * Raises many numbers to one exponent p, several times faster than `Math.pow` and within a few units of rounding.
 * With x = 2^k c (1 + r) and c on a grid, x^p is two table entries times a short binomial series in r.
 */
export class Power {
  private exponent = NaN;
  /** Which half of a double holds its exponent. */
  private readonly high = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;
  private readonly words: Int32Array;
  /** Pairs of 2^-k and (2^k)^p. Powers are filled in on demand, and are 0 until then. */
  private readonly octaves = new Float64Array(4 * OCTAVES);
  /** Pairs of 1 / c and c^p. */
  private readonly steps = new Float64Array(2 * STEPS + 2);

  constructor(private readonly heap: Float64Array) {
    this.words = new Int32Array(heap.buffer, heap.byteOffset, 2 * heap.length);
  }

  /** heap[to + i] = heap[from + i] ** p for i < count. */
  apply(to: number, from: number, count: number, p: number): void {
    const { heap } = this;
    if (p === 2) for (let i = 0; i < count; i++) heap[to + i] = heap[from + i] * heap[from + i];
    else if (p === 1) heap.copyWithin(to, from, from + count);
    else if (Number.isInteger(2 * p) && Math.abs(p) <= MAX_PRODUCT) this.byProducts(to, from, count, p);
    else if (Math.abs(p) <= MAX_SERIES) this.bySeries(to, from, count, p);
    else for (let i = 0; i < count; i++) heap[to + i] = heap[from + i] ** p;
  }

  private byProducts(to: number, from: number, count: number, p: number): void {
    const { heap } = this;
    const whole = Math.abs(p) | 0;
    const half = !Number.isInteger(p);
    for (let i = 0; i < count; i++) {
      const x = heap[from + i];
      let value = half ? Math.sqrt(x) : 1;
      for (let k = 0; k < whole; k++) value *= x;
      heap[to + i] = p < 0 ? 1 / value : value;
    }
  }

  private bySeries(to: number, from: number, count: number, p: number): void {
    const { heap, words, octaves, steps, high } = this;
    if (p !== this.exponent) {
      this.exponent = p;
      octaves.fill(0);
      steps.fill(0);
    }
    const c2 = (p * (p - 1)) / 2;
    const c3 = (c2 * (p - 2)) / 3;
    const c4 = (c3 * (p - 3)) / 4;
    const c5 = (c4 * (p - 4)) / 5;
    const c6 = (c5 * (p - 5)) / 6;
    const atZero = p > 0 ? 0 : Infinity;
    for (let i = 0; i < count; i++) {
      const x = heap[from + i];
      const word = words[2 * (from + i) + high];
      // The sign bit makes k negative, so this one test also catches negative numbers.
      const k = 2 * ((word >> 20) - 1023 + OCTAVES);
      if (k < 0 || k >= 4 * OCTAVES) {
        heap[to + i] = x === 0 ? atZero : x ** p;
        continue;
      }
      const j = ((word & 0xfffff) + (1 << (19 - STEP_BITS))) >> (20 - STEP_BITS);
      if (octaves[k + 1] === 0 || steps[2 * j + 1] === 0) this.tabulate(k, j);
      const r = (x * octaves[k] - (1 + j / STEPS)) * steps[2 * j];
      const r2 = r * r;
      const series = r * p + r2 * (c2 + r * c3 + r2 * (c4 + r * c5 + r2 * c6));
      const base = octaves[k + 1] * steps[2 * j + 1];
      heap[to + i] = base + base * series;
    }
  }

  private tabulate(k: number, j: number): void {
    const { octaves, steps, exponent } = this;
    if (octaves[k + 1] === 0) {
      octaves[k] = 2 ** (OCTAVES - k / 2);
      octaves[k + 1] = (1 / octaves[k]) ** exponent;
    }
    if (steps[2 * j + 1] === 0) {
      steps[2 * j] = 1 / (1 + j / STEPS);
      steps[2 * j + 1] = (1 + j / STEPS) ** exponent;
    }
  }
}
