import { type Loop, loopOf, type Step } from './loops.js';

/** Whole and half exponents up to this size go by products. */
const MAX_PRODUCT = 16;
/** Up to this exponent, the series is cut off below rounding. */
const MAX_SERIES = 6;

/** The loop for a step `a ** b` in which one exponent serves all points. It picks a method by that exponent's value. */
export function powerLoop(step: Step): Loop {
  const [multiply, general] = [loopOf('*'), loopOf('**')];
  const { to, a, b } = step;
  const square: Step = { to, a, b: a, c: a, maskA: -1, maskB: -1, maskC: 0 };
  let series: PowerSeries | undefined;
  return (n) => {
    const p = b[0];
    if (p === 2) multiply(n, square);
    else if (p === 1) to.set(a);
    else if (Number.isInteger(2 * p) && Math.abs(p) <= MAX_PRODUCT) byProducts(to, a, n, p);
    else if (Math.abs(p) <= MAX_SERIES) (series ??= new PowerSeries(a)).apply(to, n, p);
    else general(n, step);
  };
}

function byProducts(to: Float64Array, from: Float64Array, n: number, p: number): void {
  const whole = Math.abs(p) | 0;
  const half = !Number.isInteger(p);
  for (let i = 0; i < n; i++) {
    const x = from[i];
    let value = half ? Math.sqrt(x) : 1;
    for (let k = 0; k < whole; k++) value *= x;
    to[i] = p < 0 ? 1 / value : value;
  }
}

/**
 * Raises a register to one exponent p, several times faster than `Math.pow` and within a few units of rounding.
 * With x = 2^k c (1 + r), -64 <= k < 64 and c = 1 + j / 256, x^p is two table entries times a binomial series in r.
 */
class PowerSeries {
  private exponent = NaN;
  private readonly words: Int32Array;
  /** Which half of a double holds its sign, exponent and leading digits. */
  private readonly high = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;
  /** (2^k)^p at 64 + k, and c^p at 128 + j. They are filled in on demand, and are 0 until then. */
  private readonly powers = new Float64Array(128 + 257);
  /** 1 / 2^k and 1 / c, in the same places. */
  private readonly inverses = this.powers.map((_, at) => 1 / baseAt(at));

  constructor(private readonly from: Float64Array) {
    this.words = new Int32Array(from.buffer, from.byteOffset, 2 * from.length);
  }

  apply(to: Float64Array, n: number, p: number): void {
    const { from, words, powers, inverses, high } = this;
    if (p !== this.exponent) powers.fill(0);
    this.exponent = p;
    const c2 = (p * (p - 1)) / 2;
    const c3 = (c2 * (p - 2)) / 3;
    const c4 = (c3 * (p - 3)) / 4;
    const c5 = (c4 * (p - 4)) / 5;
    const c6 = (c5 * (p - 5)) / 6;
    const atZero = p > 0 ? 0 : Infinity;
    for (let i = 0; i < n; i++) {
      const x = from[i];
      const word = words[(i << 1) | high];
      // The sign bit makes this negative, so the range test also catches negative numbers.
      const octave = (word >> 20) - (1023 - 64);
      if (octave >>> 7 !== 0) {
        to[i] = x === 0 ? atZero : x ** p;
        continue;
      }
      const j = ((word & 0xfffff) + 0x800) >> 12;
      let base = powers[octave] * powers[128 + j];
      if (base === 0) base = this.tabulate(octave) * this.tabulate(128 + j);
      const r = (x * inverses[octave] - (1 + j / 256)) * inverses[128 + j];
      const r2 = r * r;
      to[i] = base + base * (r * p + r2 * (c2 + r * c3 + r2 * (c4 + r * c5 + r2 * c6)));
    }
  }

  private tabulate(at: number): number {
    return (this.powers[at] ||= baseAt(at) ** this.exponent);
  }
}

function baseAt(at: number): number {
  return at < 128 ? 2 ** (at - 64) : 1 + (at - 128) / 256;
}
