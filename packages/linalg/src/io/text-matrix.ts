import { checkOptions, InputError } from '@mor/core';
import { decodeLines } from '@mor/core/internal';
import { matrix } from '../matrix.js';
import { flatten, mapParts, type Writable } from './matrix-data.js';
import { formatNumber, joinLines, parseNumber, quote } from './number-text.js';
import type { FileOption, MatrixData } from './types.js';

interface Row {
  readonly line: number;
  readonly text: string;
}

const STARTS_WITH_NUMBER = /^[\s"',;|(]*(?:[-+\u2212]?[.,]?\d|[-+]?(?:nan|inf|infinity)\b)/i;
/** With a comma as the decimal mark, this could also be a whole number with its thousands marked. */
const THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;
/** Signs of what parts the cells. */
const CLUES = {
  semicolon: /;\s*[^\s;]/,
  bar: /\|/,
  quotedCells: /"\s*,|,\s*"/,
  tab: /[^\s,] *\t *[^\s,]/,
  spaceBetweenNumbers: /[\d.] +[-+.\d]/,
  comma: /,/,
  blankBetweenDigits: /\d\s+[-+]?\d/,
};

/**
 * Reads a table of numbers, one row to a line, as NumPy, MATLAB, Fortran and spreadsheets write it.
 * Cells are parted by blanks, commas, semicolons or bars; where commas do not part them, they may be decimal marks.
 * Comments after `#` or `%`, empty rows, and titles above the numbers are passed over. `(1+2j)` is complex.
 */
export function readTextMatrix(bytes: Uint8Array, options: FileOption = {}): MatrixData {
  checkOptions('readTextMatrix', options, ['file']);
  const { file } = options;
  // The file is read twice, since its rows as strings could outgrow the heap.
  const { titles, first, count, clues } = survey(rowsOf(bytes, file));
  if (!first)
    throw new InputError('no line starts with a number. Save the numbers alone, without row labels.', { file });
  const split = cellSplitter(clues);
  const cols = split(first.text).length;
  for (const { line, text } of titles) {
    const cells = split(text);
    if (cells.length === cols && cells.some((cell) => parseNumber(cell) !== undefined)) {
      throw new InputError(`${quote(cells[0])} is not a number. Correct it, or start a title with #.`, { file, line });
    }
  }

  // Later rows may be too short, and no cell takes less than a byte.
  const re = new Float64Array(Math.min(count * cols, bytes.length));
  let im: Float64Array | undefined;
  let at = 0;
  const marks = new DecimalMarks(file);
  for (const { line, text } of rowsOf(bytes, file)) {
    if (line < first.line) continue;
    const cells = split(text);
    if (cells.length !== cols) {
      const fault = `this row has ${cells.length} cells, but line ${first.line} has ${cols}`;
      throw new InputError(`${fault}. Give every row the same number, and start other lines with #.`, { file, line });
    }
    for (const cell of cells) {
      const plain = marks.withPoint(cell, line);
      const value = parseNumber(plain) ?? parseComplex(plain);
      if (value === undefined) {
        const fault = cell ? `${quote(cell)} is not a number. Correct it` : 'a cell is empty. Write 0 in it';
        throw new InputError(`${fault}, or start the line with #.`, { file, line });
      }
      if (typeof value === 'number') re[at] = value;
      else [re[at], (im ??= new Float64Array(re.length))[at]] = value;
      at++;
    }
  }
  marks.check();
  return mapParts({ re, im }, (part) => matrix(count, cols, part));
}

/** What parts the cells of a row that is written. */
type Delimiter = ' ' | ',' | ';' | '\t';

/** Writes every entry, zeros too, as text that loses no digit and that `numpy.loadtxt` reads. */
export function writeTextMatrix(data: Writable, options: { delimiter?: Delimiter | undefined } = {}): string {
  checkOptions('writeTextMatrix', options, ['delimiter']);
  return joinLines(textMatrixLines(data, options.delimiter));
}

/** The lines of that text, one at a time. */
export function* textMatrixLines(data: Writable, delimiter: Delimiter = ' '): Generator<string> {
  const { rows, cols, parts } = flatten(data, { dense: true });
  if (rows * cols === 0) throw new InputError(`Text cannot hold a ${rows} × ${cols} matrix. Use .npy, .mtx or .mat.`);
  const [re, im] = parts;
  const cell = (k: number): string =>
    im ? `(${formatNumber(re[k])}${formatNumber(im[k]).replace(/^(?!-)/, '+')}j)` : formatNumber(re[k]);
  for (let i = 0; i < rows; i++) yield Array.from({ length: cols }, (_, j) => cell(i * cols + j)).join(delimiter);
}

/** The lines that hold anything, without their comments. */
function* rowsOf(bytes: Uint8Array, file: string | undefined): Generator<Row> {
  let line = 0;
  for (const whole of decodeLines(bytes, file)) {
    line++;
    // "5%" and "#N/A" are faulty cells, not comments.
    const text = whole.replace(/(?:^|\s)(?:%|#(?![A-Z/0]+[!?]|N\/A)).*/, '');
    if (/[^\s,;|"]/.test(text)) yield { line, text };
  }
}

/** The rows above the numbers, the first row of numbers and their count, and which of `CLUES` they show. */
function survey(rows: Iterable<Row>): { titles: Row[]; first: Row | undefined; count: number; clues: Set<RegExp> } {
  const titles: Row[] = [];
  const clues = new Set<RegExp>();
  const patterns = Object.values(CLUES);
  let first: Row | undefined;
  let count = 0;
  for (const row of rows) {
    if (!first && !STARTS_WITH_NUMBER.test(row.text)) {
      titles.push(row);
      continue;
    }
    first ??= row;
    count++;
    for (const pattern of patterns) if (!clues.has(pattern) && pattern.test(row.text)) clues.add(pattern);
  }
  return { titles, first, count, clues };
}

/** Finds what parts the cells. Delimiters at the end of a line part nothing. */
function cellSplitter(clues: ReadonlySet<RegExp>): (text: string) => string[] {
  let delimiter: string | RegExp = /\s+/;
  if (clues.has(CLUES.semicolon)) delimiter = ';';
  else if (clues.has(CLUES.bar)) delimiter = '|';
  // A comma inside quotes is a decimal mark.
  else if (clues.has(CLUES.quotedCells)) delimiter = /(?<!"[-+]?\d{1,20}),/;
  else if (clues.has(CLUES.tab) && !clues.has(CLUES.spaceBetweenNumbers)) delimiter = '\t';
  else if (clues.has(CLUES.comma) && !clues.has(CLUES.blankBetweenDigits)) delimiter = ',';
  return (text) => {
    let end = text.length;
    while (end > 0 && /[\s,;|]/.test(text[end - 1])) end--;
    const cells = text
      .slice(0, end)
      .trim()
      .split(delimiter)
      .map((cell) =>
        cell
          .trim()
          .replace(/^(["'])(.*)\1$/, '$2')
          .trim(),
      );
    while (cells.at(-1) === '') cells.pop();
    return cells;
  };
}

/** Turns decimal commas into points, and refuses a file in which they could mark thousands. */
class DecimalMarks {
  private comma?: { cell: string; line: number };
  private point = false;
  private certain = false;

  constructor(private readonly file: string | undefined) {}

  withPoint(cell: string, line: number): string {
    this.point ||= cell.includes('.');
    if (!cell.includes(',')) return cell;
    this.comma ??= { cell, line };
    this.certain ||= !THOUSANDS.test(cell);
    return cell.replace(',', '.');
  }

  check(): void {
    if (!this.comma || (this.certain && !this.point)) return;
    const fault = `the comma in ${quote(this.comma.cell)} could mark decimals, thousands or the end of a cell`;
    throw new InputError(`${fault}. Save the numbers with decimal points only.`, {
      file: this.file,
      line: this.comma.line,
    });
  }
}

/** Reads `(1+2j)`, `1-2i` or `2j`. Older NumPy wrote `1+-2j`. */
function parseComplex(cell: string): [number, number] | undefined {
  const text = cell.replace(/^\((.*)\)$/, '$1').replace('+-', '-');
  if (!/[ij]$/.test(text)) return undefined;
  const sign = text.search(/(?<=[^eEdD])[-+]/);
  const [re, im] = [sign < 0 ? 0 : parseNumber(text.slice(0, sign)), parseNumber(text.slice(Math.max(0, sign), -1))];
  return re === undefined || im === undefined ? undefined : [re, im];
}
