import { decodeText, InputError } from '@mor/core';
import { matrix } from '../matrix.js';
import { flatten, mapParts, type Writable } from './matrix-data.js';
import { formatNumber, parseNumber, quote } from './number-text.js';
import type { FileOption, MatrixData } from './types.js';

interface Row {
  readonly line: number;
  readonly text: string;
}

const STARTS_WITH_NUMBER = /^[\s"',;|(]*(?:[-+\u2212]?[.,]?\d|[-+]?(?:nan|inf|infinity)\b)/i;
/** With a comma as the decimal mark, this could also be a whole number with its thousands marked. */
const THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/**
 * Reads a table of numbers, one row to a line, as NumPy, MATLAB, Fortran and spreadsheets write it.
 * Cells are parted by blanks, commas, semicolons or bars; where commas do not part them, they may be decimal marks.
 * Comments after `#` or `%`, empty rows, and titles above the numbers are passed over. `(1+2j)` is complex.
 */
export function readTextMatrix(bytes: Uint8Array, { file }: FileOption = {}): MatrixData {
  const rows = decodeText(bytes, { file })
    .split('\n')
    // "5%" and "#N/A" are faulty cells, not comments.
    .map((text, k): Row => ({ line: k + 1, text: text.replace(/(?:^|\s)(?:%|#(?![A-Z/0]+[!?]|N\/A)).*/, '') }))
    .filter(({ text }) => /[^\s,;|"]/.test(text));
  const first = rows.findIndex(({ text }) => STARTS_WITH_NUMBER.test(text));
  if (first < 0)
    throw new InputError('no line starts with a number. Save the numbers alone, without row labels.', { file });
  const body = rows.slice(first);
  const split = cellSplitter(body);
  const cols = split(body[0].text).length;
  for (const { line, text } of rows.slice(0, first)) {
    const cells = split(text);
    if (cells.length === cols && cells.some((cell) => parseNumber(cell) !== undefined)) {
      throw new InputError(`${quote(cells[0])} is not a number. Correct it, or start a title with #.`, { file, line });
    }
  }

  const [re, im]: number[][] = [[], []];
  let complex = false;
  const marks = new DecimalMarks(file);
  for (const { line, text } of body) {
    const cells = split(text);
    if (cells.length !== cols) {
      const fault = `this row has ${cells.length} cells, but line ${body[0].line} has ${cols}`;
      throw new InputError(`${fault}. Give every row the same number, and start other lines with #.`, { file, line });
    }
    for (const cell of cells) {
      const plain = marks.withPoint(cell, line);
      const value = parseNumber(plain) ?? parseComplex(plain);
      if (value === undefined) {
        const fault = cell ? `${quote(cell)} is not a number. Correct it` : 'a cell is empty. Write 0 in it';
        throw new InputError(`${fault}, or start the line with #.`, { file, line });
      }
      complex ||= typeof value !== 'number';
      re.push(typeof value === 'number' ? value : value[0]);
      im.push(typeof value === 'number' ? 0 : value[1]);
    }
  }
  marks.check();
  return mapParts({ re, im: complex ? im : undefined }, (part) => matrix(body.length, cols, new Float64Array(part)));
}

/** Writes every entry, zeros too, as text that loses no digit and that `numpy.loadtxt` reads. */
export function writeTextMatrix(
  data: Writable,
  { delimiter = ' ' }: { delimiter?: ' ' | ',' | ';' | '\t' | undefined } = {},
): string {
  const { rows, cols, parts } = flatten(data, { dense: true });
  if (rows * cols === 0) throw new InputError(`Text cannot hold a ${rows} × ${cols} matrix. Use .npy, .mtx or .mat.`);
  const [re, im] = parts;
  const cell = (k: number): string =>
    im ? `(${formatNumber(re[k])}${formatNumber(im[k]).replace(/^(?!-)/, '+')}j)` : formatNumber(re[k]);
  const row = (i: number): string => Array.from({ length: cols }, (_, j) => cell(i * cols + j)).join(delimiter);
  return Array.from({ length: rows }, (_, i) => `${row(i)}\n`).join('');
}

/** Finds what parts the cells. Delimiters at the end of a line part nothing. */
function cellSplitter(rows: Row[]): (text: string) => string[] {
  const has = (pattern: RegExp): boolean => rows.some(({ text }) => pattern.test(text));
  let delimiter: string | RegExp = /\s+/;
  if (has(/;\s*[^\s;]/)) delimiter = ';';
  else if (has(/\|/)) delimiter = '|';
  // A comma inside quotes is a decimal mark.
  else if (has(/"\s*,|,\s*"/)) delimiter = /(?<!"[-+]?\d{1,20}),/;
  else if (has(/[^\s,] *\t *[^\s,]/) && !has(/[\d.] +[-+.\d]/)) delimiter = '\t';
  else if (has(/,/) && !has(/\d\s+[-+]?\d/)) delimiter = ',';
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
