// Igor Pavlov's LZMA: copies of earlier bytes and literal ones, under an adaptive binary range coder.

/** Probabilities have 11 bits, and start at one half. */
const probabilities = (count: number): Uint16Array => new Uint16Array(count).fill(1024);

class RangeDecoder {
  private range = 0xffffffff;
  private code = 0;
  private at = 1;

  constructor(private readonly packed: Uint8Array) {
    while (this.at < 5) this.code = this.code * 256 + (packed[this.at++] ?? 0);
  }

  /** Whether the data ended where, and as, an encoder ends them. */
  isFinished(): boolean {
    return this.at === this.packed.length && this.code === 0;
  }

  bit(model: Uint16Array, index: number): number {
    const bound = (this.range >>> 11) * model[index];
    const bit = this.code < bound ? 0 : 1;
    if (bit === 0) {
      this.range = bound;
      model[index] += (2048 - model[index]) >> 5;
    } else {
      this.range -= bound;
      this.code -= bound;
      model[index] -= model[index] >> 5;
    }
    this.normalize();
    return bit;
  }

  /** Bits of even odds, the highest first. */
  direct(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      this.range >>>= 1;
      const bit = this.code < this.range ? 0 : 1;
      this.code -= bit * this.range;
      value = 2 * value + bit;
      this.normalize();
    }
    return value;
  }

  /** Bits that each have a probability for every value of those before, the highest first. */
  tree(model: Uint16Array, offset: number, count: number): number {
    let node = 1;
    for (let i = 0; i < count; i++) node = 2 * node + this.bit(model, offset + node);
    return node - (1 << count);
  }

  /** The same, the lowest first. */
  reversedTree(model: Uint16Array, offset: number, count: number): number {
    const forward = this.tree(model, offset, count);
    let value = 0;
    for (let i = 0; i < count; i++) value = 2 * value + ((forward >> i) & 1);
    return value;
  }

  private normalize(): void {
    if (this.range >= 1 << 24) return;
    this.range *= 256;
    this.code = this.code * 256 + (this.packed[this.at++] ?? 0);
  }
}

class LengthModel {
  private readonly choice = probabilities(2);
  private readonly short = probabilities(16 * 8);
  private readonly medium = probabilities(16 * 8);
  private readonly long = probabilities(256);

  decode(input: RangeDecoder, phase: number): number {
    if (!input.bit(this.choice, 0)) return 2 + input.tree(this.short, 8 * phase, 3);
    if (!input.bit(this.choice, 1)) return 10 + input.tree(this.medium, 8 * phase, 3);
    return 18 + input.tree(this.long, 0, 8);
  }
}

/** The states from this one on follow a copy. */
const AFTER_COPY = 7;

/** What the decoder has learnt, which carries over from one chunk to the next. */
export class LzmaDecoder {
  private state = 0;
  /** The last four, the latest first. */
  private readonly distances = [1, 1, 1, 1];
  private readonly contextBits: number;
  private readonly literalMask: number;
  private readonly phaseMask: number;
  private readonly literals: Uint16Array;
  private readonly isCopy = probabilities(12 * 16);
  private readonly isRepeat = probabilities(12);
  private readonly isOlder = probabilities(12 * 3);
  private readonly isLong = probabilities(12 * 16);
  private readonly slots = probabilities(4 * 64);
  private readonly nearBits = probabilities(128);
  private readonly lowBits = probabilities(16);
  private readonly newLength = new LengthModel();
  private readonly repeatLength = new LengthModel();

  /** `properties` is (5 pb + lp) 9 + lc. */
  constructor(properties: number) {
    const positionBits = Math.floor(properties / 9) % 5;
    this.contextBits = properties % 9;
    this.literalMask = (1 << positionBits) - 1;
    this.phaseMask = (1 << Math.floor(properties / 45)) - 1;
    this.literals = probabilities(0x300 << (this.contextBits + positionBits));
  }

  /** Fills `out` from `start` to its end, and says whether the data were sound. */
  decode(packed: Uint8Array, out: Uint8Array, start: number): boolean {
    const input = new RangeDecoder(packed);
    for (let at = start; at < out.length;) {
      const phase = at & this.phaseMask;
      if (!input.bit(this.isCopy, 16 * this.state + phase)) {
        out[at] = this.literal(input, out, at++);
        continue;
      }
      const end = at + this.copyLength(input, phase);
      const distance = this.distances[0];
      if (distance > at || end > out.length) return false;
      for (; at < end; at++) out[at] = out[at - distance];
    }
    return input.isFinished();
  }

  private literal(input: RangeDecoder, out: Uint8Array, at: number): number {
    const { state, contextBits } = this;
    const previous = at > 0 ? out[at - 1] : 0;
    const offset = 0x300 * (((at & this.literalMask) << contextBits) + (previous >> (8 - contextBits)));
    // After a copy, the byte that it would have gone on with is a guide, for as long as the bits agree.
    let isGuided = state >= AFTER_COPY;
    const guide = isGuided ? out[at - this.distances[0]] : 0;
    let node = 1;
    for (let i = 7; i >= 0; i--) {
      const expected = (guide >> i) & 1;
      const bit = input.bit(this.literals, offset + (isGuided ? 0x100 * (1 + expected) : 0) + node);
      isGuided &&= bit === expected;
      node = 2 * node + bit;
    }
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
    return node & 0xff;
  }

  /** Decodes a copy, and puts its distance first. */
  private copyLength(input: RangeDecoder, phase: number): number {
    const { state, distances } = this;
    if (!input.bit(this.isRepeat, state)) {
      const length = this.newLength.decode(input, phase);
      distances.copyWithin(1, 0)[0] = 1 + this.distance(input, length);
      this.state = state < AFTER_COPY ? 7 : 10;
      return length;
    }
    let age = 0;
    while (age < 3 && input.bit(this.isOlder, 3 * state + age)) age++;
    if (age === 0 && !input.bit(this.isLong, 16 * state + phase)) {
      this.state = state < AFTER_COPY ? 9 : 11;
      return 1;
    }
    const distance = distances[age];
    distances.copyWithin(1, 0, age)[0] = distance;
    this.state = state < AFTER_COPY ? 8 : 11;
    return this.repeatLength.decode(input, phase);
  }

  private distance(input: RangeDecoder, length: number): number {
    const slot = input.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** bits;
    if (slot < 14) return base + input.reversedTree(this.nearBits, base - slot, bits);
    return base + 16 * input.direct(bits - 4) + input.reversedTree(this.lowBits, 0, 4);
  }
}
