import { InputError } from './errors.js';

/** A seeded stream of random numbers (xoshiro128**), the same on every platform. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed = 0) {
    if (!Number.isSafeInteger(seed)) throw new InputError(`A seed must be a whole number, not ${seed}.`);
    // Hashing keeps the streams of neighbouring seeds unrelated.
    let counter = (seed | 0) ^ Math.imul(Math.floor(seed / 2 ** 32), 0x632be5ab);
    for (let i = 0; i < 4; i++) {
      let z = (counter = (counter + 0x9e3779b9) | 0);
      z = Math.imul(z ^ (z >>> 16), 0x85ebca6b);
      z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
      this.state[i] = z ^ (z >>> 16);
    }
  }

  /** Uniform in [low, high). */
  uniform(low = 0, high = 1): number {
    const unit = ((this.next() >>> 5) * 2 ** 26 + (this.next() >>> 6)) / 2 ** 53;
    return low + (high - low) * unit;
  }

  /** Standard normal. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** One of 0, 1, …, count - 1. */
  integer(count: number): number {
    return Math.floor(this.uniform(0, count));
  }

  /** The numbers 0, 1, …, count - 1 in random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private next(): number {
    const s = this.state;
    const result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return result;
  }
}

function rotate(bits: number, by: number): number {
  return (bits << by) | (bits >>> (32 - by));
}
