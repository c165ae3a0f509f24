import { decodeText, InputError } from '@mor/core';

const [LF, CR, SPACE, DOLLAR, PLUS, MINUS, DOT, ZERO] = [10, 13, 32, 36, 43, 45, 46, 48];

/** The powers of ten that a double holds exactly. */
// prettier-ignore
const POWERS = [
  1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/** Names and keywords are cut to this many bytes. */
const MAX_WORD = 256;

const lenient = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

/** How the numbers of a binary file are stored. */
export interface BinaryLayout {
  readonly littleEndian: boolean;
  readonly sizeBytes: number;
}

/** Reads numbers and lines straight from the bytes of a mesh file, as text or in binary. */
export class Scanner {
  position = 0;
  /** Set for a binary file: `int`, `size` and `real` then read raw bytes. */
  binary: BinaryLayout | undefined;
  readonly bytes: Uint8Array;
  readonly file: string | undefined;
  /** What to do about a damaged file. */
  readonly cure: string;
  private readonly view: DataView;
  private readonly givesPlaces: boolean;

  constructor(
    bytes: Uint8Array,
    file: string | undefined,
    { givesPlaces = true, cure = 'Write the mesh again with Gmsh.' } = {},
  ) {
    this.cure = cure;
    this.givesPlaces = givesPlaces;
    this.bytes = bytes;
    this.file = file;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** An error at a position. Lines are counted only now. */
  error(message: string, position = this.position): InputError {
    const { bytes, file } = this;
    if (!this.givesPlaces) return new InputError(message, { file });
    if (this.binary) return new InputError(`at byte ${position}: ${message}`, { file });
    let line = 1;
    for (let i = 0; i < position; i++) if (bytes[i] === LF) line++;
    return new InputError(message, { file, line });
  }

  /** Moves to the next visible character, and says whether there is one. */
  skipBlanks(): boolean {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    this.position = at;
    return at < bytes.length;
  }

  /** The position at which the next record starts. */
  startRecord(): number {
    if (!this.binary) this.skipBlanks();
    return this.position;
  }

  /** In text, a record with a value too many or too few would shift all that follows. */
  endRecord(start: number): void {
    if (this.binary) return;
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] <= SPACE && bytes[at] !== LF) at++;
    if (at < bytes.length && bytes[at] !== LF) {
      throw this.error(`this line has too many or too few numbers. ${this.cure}`, start);
    }
  }

  /** The rest of the line, trimmed. The position moves to the start of the next. */
  line(): string {
    const { bytes, position } = this;
    const found = bytes.indexOf(LF, position);
    const end = found < 0 ? bytes.length : found;
    this.position = Math.min(end + 1, bytes.length);
    const text = bytes.subarray(position, end);
    if (text.includes(0))
      throw this.error('there is binary data where text was expected. The file is damaged.', position);
    return decodeText(text, { file: this.file }).trim();
  }

  /** As `line`, for one that may not be sound text. */
  restOfLine(): string {
    const { bytes, position } = this;
    const found = bytes.indexOf(LF, position);
    this.position = found < 0 ? bytes.length : found + 1;
    return lenient(bytes.subarray(position, Math.min(this.position, position + MAX_WORD))).trim();
  }

  /** The next run of visible characters, which is empty at the end of the file. */
  token(): string {
    this.skipBlanks();
    const { bytes, position: start } = this;
    const end = Math.min(bytes.length, start + MAX_WORD);
    while (this.position < end && bytes[this.position] > SPACE) this.position++;
    return lenient(bytes.subarray(start, this.position));
  }

  /** The next `count` bytes. */
  raw(count: number): Uint8Array {
    if (count < 0) throw this.error(`a count is negative. ${this.cure}`);
    return this.bytes.subarray(this.take(count), this.position);
  }

  /** Moves past the next `marker`, which starts with a dollar sign, and says whether there was one. */
  skipPast(marker: string): boolean {
    const { bytes } = this;
    const wanted = new TextEncoder().encode(marker);
    for (let at = bytes.indexOf(DOLLAR, this.position); at >= 0; at = bytes.indexOf(DOLLAR, at + 1)) {
      if (wanted.every((byte, i) => bytes[at + i] === byte) && !(bytes[at + wanted.length] > SPACE)) {
        this.position = at + wanted.length;
        return true;
      }
    }
    return false;
  }

  /** An integer written as text, whatever the mode. */
  textInt(): number {
    const { bytes } = this;
    const end = bytes.length;
    let at = this.position;
    while (at < end && bytes[at] <= SPACE) at++;
    const start = at;
    if (at < end && bytes[at] === MINUS) at++;
    const firstDigit = at;
    let value = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at === firstDigit || at - firstDigit > 15 || (at < end && bytes[at] > SPACE)) {
      throw this.unexpected('a whole number', start);
    }
    this.position = at;
    return firstDigit === start ? value : -value;
  }

  int(): number {
    return this.binary ? this.view.getInt32(this.take(4), this.binary.littleEndian) : this.textInt();
  }

  /** C's `size_t`. */
  size(): number {
    if (!this.binary) return this.textInt();
    const { littleEndian, sizeBytes } = this.binary;
    const at = this.take(sizeBytes);
    const first = this.view.getUint32(at, littleEndian);
    if (sizeBytes === 4) return first;
    const second = this.view.getUint32(at + 4, littleEndian);
    const [low, high] = littleEndian ? [first, second] : [second, first];
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  real(): number {
    return this.binary ? this.view.getFloat64(this.take(8), this.binary.littleEndian) : this.textReal();
  }

  /** Returns a count from a header, if the rest of the file is long enough for it. */
  backed(count: number, what: string): number {
    if (count >= 0 && 2 * count <= this.bytes.length - this.position + 1) return count;
    throw this.error(`the file cannot hold the ${count} ${what} that it announces. It is cut short or damaged.`);
  }

  private take(count: number): number {
    if (this.position + count > this.bytes.length) throw this.unexpected('more data', this.bytes.length);
    return (this.position += count) - count;
  }

  /** A real number written as text, whatever the mode. */
  textReal(): number {
    this.skipBlanks();
    const { bytes, position: start } = this;
    const end = bytes.length;
    const sign = start < end ? bytes[start] : 0;
    let at = sign === MINUS || sign === PLUS ? start + 1 : start;
    let mantissa = 0;
    let digits = 0;
    let digitsBeforeDot = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = mantissa * 10 + digit;
        digits++;
      } else if (bytes[at] === DOT && digitsBeforeDot < 0) digitsBeforeDot = digits;
      else break;
    }
    const decimals = digitsBeforeDot < 0 ? 0 : digits - digitsBeforeDot;
    // Both operands are exact, so the one division rounds as a full conversion would.
    if (digits > 0 && mantissa < 2 ** 53 && decimals < POWERS.length && !(at < end && bytes[at] > SPACE)) {
      this.position = at;
      return (sign === MINUS ? -mantissa : mantissa) / POWERS[decimals];
    }
    return this.generalReal(start);
  }

  private generalReal(start: number): number {
    const word = this.word(start);
    this.position = start + word.length;
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(word) && !(this.bytes[this.position] > SPACE))
      return Number(word);
    // Whether these are allowed is for the caller to say: empty entities have infinite boxes.
    if (/^[+-]?nan/i.test(word)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
    throw this.unexpected(word.includes(',') ? 'a number with a decimal point' : 'a number', start);
  }

  private word(start: number): string {
    const { bytes } = this;
    const end = Math.min(bytes.length, start + 80);
    let word = '';
    for (let at = start; at < end && bytes[at] > SPACE; at++) word += String.fromCharCode(bytes[at]);
    return word;
  }

  private unexpected(expected: string, start: number): InputError {
    if (start >= this.bytes.length) return this.error('the file ends early. Copy it again, or mesh again.', start);
    const cure = this.bytes[start] === DOLLAR ? 'The section is shorter than its header says.' : this.cure;
    return this.error(`expected ${expected}, but found "${this.word(start)}". ${cure}`, start);
  }
}

/** The bytes to scan: as they are if they are plain, which every binary file is, and else as UTF-8. */
export function plainBytes(bytes: Uint8Array, file: string | undefined): Uint8Array {
  const lineEnd = bytes.subarray(0, MAX_WORD).findIndex((byte) => byte === CR || byte === LF);
  const hasLoneCr = bytes[lineEnd] === CR && bytes[lineEnd + 1] !== LF;
  const isWide = bytes[0] === 0 || bytes[1] === 0;
  return bytes[0] >= 0x80 || isWide || hasLoneCr ? new TextEncoder().encode(decodeText(bytes, { file })) : bytes;
}
