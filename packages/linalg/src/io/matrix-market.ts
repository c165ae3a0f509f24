import { checkOptions, didYouMean, InputError } from '@mor/core';
import { decodeLines } from '@mor/core/internal';
import { matrix } from '../matrix.js';
import { expandPointers, flatten, mapParts, sparseBuilder, type Writable } from './matrix-data.js';
import { formatNumber, joinLines, parseNumber, quote } from './number-text.js';
import type { FileOption, MatrixData } from './types.js';

/** The numbers that make one value. */
const FIELDS: Readonly<Record<string, number>> = {
  real: 1,
  double: 1,
  integer: 1,
  'unsigned-integer': 1,
  complex: 2,
  pattern: 0,
};
/** The signs that the real and the imaginary part take across the diagonal. */
const MIRRORS: Readonly<Record<string, readonly [number, number] | undefined>> = {
  general: undefined,
  symmetric: [1, 1],
  'skew-symmetric': [-1, -1],
  hermitian: [1, -1],
};

/** Splits at blanks. For ASCII, this loop is quicker than a regular expression. */
function wordsOf(text: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 32;
    if (code > 32 && code < 127) continue;
    if (code !== 32 && code !== 9) return text.match(/\S+/g) ?? [];
    if (at > start) words.push(text.slice(start, at));
    start = at + 1;
  }
  return words;
}

/** The lines of a file, as words. Errors name the line that was read last. */
class Lines {
  private line = 0;

  constructor(
    private readonly source: Iterator<string, undefined>,
    private readonly file: string | undefined,
  ) {}

  /** The next line that is neither blank nor, unless it is the banner, a comment. */
  next({ banner = false } = {}): string[] | undefined {
    for (let text = this.source.next().value; text !== undefined; text = this.source.next().value) {
      this.line++;
      const words = wordsOf(text);
      if (words.length > 0 && (banner || words[0][0] !== '%')) return words;
    }
    return undefined;
  }

  number(word: string): number {
    const value = parseNumber(word);
    if (value !== undefined) return value;
    const cure = word.includes(',') ? 'Write decimal points, and spaces between numbers.' : 'Correct it.';
    return this.fail(`${quote(word)} is not a number. ${cure}`);
  }

  whole(word: string, what: string, low: number, high: number): number {
    const value = this.number(word);
    if (Number.isInteger(value) && value >= low && value <= high) return value;
    return this.fail(`${what} must be a whole number from ${low} to ${high}, not ${quote(word)}.`);
  }

  choose(word: string, what: string, known: string[]): string {
    if (known.includes(word)) return word;
    return this.fail(
      `the ${what} is ${quote(word)}, but must be one of ${known.join(', ')}.${didYouMean(word, known)}`,
    );
  }

  fail(message: string): never {
    throw new InputError(message, { file: this.file, line: Math.max(1, this.line) });
  }
}

/** Reads a Matrix Market file of any field and symmetry. The coordinate format gives a sparse matrix. */
export function readMatrixMarket(bytes: Uint8Array, options: FileOption = {}): MatrixData {
  checkOptions('readMatrixMarket', options, ['file']);
  const { file } = options;
  const lines: Lines = new Lines(decodeLines(bytes, file), file);
  const { sparse, parts, mirror, rows, cols, count } = readHeader(lines);
  const width = parts + (sparse ? 2 : 0);
  // The size line may promise more than the file can hold.
  const room = Math.min(count, Math.ceil(bytes.length / (2 * width))) * (mirror ? 2 : 1);
  const [i, j] = [new Int32Array(room), new Int32Array(room)];
  const [re, im] = [new Float64Array(room), new Float64Array(parts === 2 ? room : 0)];
  let stored = 0;
  const add = (row: number, col: number, real: number, imaginary: number): void => {
    i[stored] = row;
    j[stored] = col;
    re[stored] = real;
    if (parts === 2) im[stored] = imaginary;
    stored++;
  };
  // An array lists its columns from the top, or from the diagonal, or from just below it.
  const top = (col: number): number => (mirror ? col + (mirror[0] < 0 ? 1 : 0) : 0);
  let [row, col] = [top(0) - 1, 0];
  let above = false;
  let below = false;
  for (let k = 0; k < count; k++) {
    const words =
      lines.next() ??
      lines.fail(`the file ends after ${k} of its ${count} entries. Copy it again, or correct the size line.`);
    if (words.length !== width)
      lines.fail(`an entry needs ${width} numbers on its line, but this has ${words.length}.`);
    if (sparse) {
      row = lines.whole(words[0], 'the row', 1, rows) - 1;
      col = lines.whole(words[1], 'the column', 1, cols) - 1;
    } else if (++row === rows) row = top(++col);
    const real = parts === 0 ? 1 : lines.number(words[width - parts]);
    const imaginary = parts === 2 ? lines.number(words[width - 1]) : 0;
    add(row, col, real, imaginary);
    if (!mirror) continue;
    above ||= row < col;
    below ||= row > col;
    if (row !== col) add(col, row, mirror[0] * real, mirror[1] * imaginary);
    else if ((mirror[0] < 0 && real !== 0) || (mirror[1] < 0 && imaginary !== 0)) {
      lines.fail('this diagonal entry breaks the symmetry that the first line declares. Correct one of them.');
    }
  }
  if (lines.next()) lines.fail(`there are more entries than the ${count} that the size line declares. Correct it.`);
  const indices = { i: i.subarray(0, stored), j: j.subarray(0, stored) };
  if (above && below) refuseBothTriangles(indices.i, indices.j, file);
  const values = mapParts({ re, im: parts === 2 ? im : undefined }, (part) => part.subarray(0, stored));
  if (sparse) return sparseBuilder({ file })(rows, cols, { ...indices, ...values });
  return mapParts(values, (part) => {
    const M = matrix(rows, cols);
    part.forEach((value, k) => (M.data[i[k] * cols + j[k]] = value));
    return M;
  });
}

/** Writes a Matrix Market file that loses no digit: coordinates for a sparse matrix, else an array. */
export function writeMatrixMarket(data: Writable): string {
  return joinLines(matrixMarketLines(data));
}

/** The lines of that file, one at a time. */
export function* matrixMarketLines(data: Writable): Generator<string> {
  const { rows, cols, parts, pattern } = flatten(data, { transpose: true });
  const [re, im] = parts;
  yield `%%MatrixMarket matrix ${pattern ? 'coordinate' : 'array'} ${im ? 'complex' : 'real'} general`;
  yield `${rows} ${cols}${pattern ? ` ${re.length}` : ''}`;
  const columnOf = pattern ? expandPointers(pattern.rowPointers, cols, re.length) : [];
  for (let k = 0; k < re.length; k++) {
    const place = pattern ? `${pattern.columns[k] + 1} ${columnOf[k] + 1} ` : '';
    yield `${place}${formatNumber(re[k])}${im ? ` ${formatNumber(im[k])}` : ''}`;
  }
}

interface Header {
  sparse: boolean;
  parts: number;
  mirror: readonly [number, number] | undefined;
  rows: number;
  cols: number;
  count: number;
}

function readHeader(lines: Lines): Header {
  const banner = (lines.next({ banner: true }) ?? []).map((word) => word.toLowerCase());
  if (banner.length !== 5 || !/^%%?matrixmarket$/.test(banner[0])) {
    lines.fail('a Matrix Market file starts with a line such as "%%MatrixMarket matrix coordinate real general".');
  }
  lines.choose(banner[1], 'object', ['matrix']);
  const sparse = lines.choose(banner[2], 'format', ['coordinate', 'array']) === 'coordinate';
  const parts = FIELDS[lines.choose(banner[3], 'field', Object.keys(FIELDS))];
  const mirror = MIRRORS[lines.choose(banner[4], 'symmetry', Object.keys(MIRRORS))];
  if (!sparse && parts === 0) lines.fail('a pattern has no values for an array. Use the coordinate format.');
  const sizes = lines.next() ?? [];
  if (sizes.length !== (sparse ? 3 : 2)) {
    lines.fail(
      `expected the size line, with the numbers of ${sparse ? 'rows, columns and entries' : 'rows and columns'}.`,
    );
  }
  const [rows, cols, listed] = sizes.map((word) => lines.whole(word, 'a size', 0, 2 ** 31 - 2));
  if (mirror && rows !== cols) lines.fail(`a ${banner[4]} matrix must be square, not ${rows} × ${cols}.`);
  const count = sparse ? listed : mirror ? (rows * (rows + mirror[0])) / 2 : rows * cols;
  return { sparse, parts, mirror, rows, cols, count };
}

/** Either triangle may stand for both. An entry listed on both sides would be counted twice. */
function refuseBothTriangles(i: Int32Array, j: Int32Array, file: string | undefined): void {
  // Sorted by these keys, an entry above the diagonal comes straight after its twin below.
  const keys = new BigUint64Array(i.length);
  let count = 0;
  // An entry off the diagonal is followed by its mirror image.
  for (let k = 0; k < i.length; k += i[k] === j[k] ? 1 : 2) {
    keys[count++] = (BigInt(Math.max(i[k], j[k])) << 32n) | BigInt(2 * Math.min(i[k], j[k]) + Number(i[k] < j[k]));
  }
  const twin = keys
    .subarray(0, count)
    .sort()
    .find((key, k) => k > 0 && (key ^ keys[k - 1]) === 1n);
  if (twin === undefined) return;
  const row = Number(twin >> 32n) + 1;
  const col = Number(BigInt.asUintN(32, twin) >> 1n) + 1;
  const fault = `it declares a symmetry, but lists both (${row}, ${col}) and (${col}, ${row})`;
  throw new InputError(`${fault}. List one triangle, or declare it general.`, { file });
}
