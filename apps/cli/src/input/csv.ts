import { InputError } from '@mor/core';
import { type Column, findHeader, HEAD_LINES, type Header } from './csv-header.js';
import { readLines, splitBatches, type TextRow } from './csv-records.js';

export interface NumberRow extends TextRow {
  /** One for each of the columns asked for that the file has. */
  readonly values: number[];
}

/** A table whose rows are read as they are asked for, some at a time, and only once. */
export interface NumberTable {
  readonly header: Header;
  readonly batches: Iterable<NumberRow[]>;
}

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;
/** `1,234` and `1.234` can each be a thousand. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads columns of numbers from a CSV file as spreadsheets save it. Other columns, titles and empty rows are passed over. */
export function readColumns(file: string, columns: readonly Column[], warn: (warning: string) => void): NumberTable {
  const lines = readLines(file);
  let head: string[] = [];
  while (head.length < HEAD_LINES) {
    const { done, value } = lines.next();
    if (done) break;
    head = head.concat(value);
  }
  const header = findHeader(head, columns, file);
  function* allLines(): Generator<string[]> {
    yield head;
    yield* lines;
  }
  const rows = dataRows(splitBatches(allLines(), header.delimiter, file), header, file, warn);
  return { header, batches: numberRows(rows, header, file) };
}

/** The number in a cell with either decimal mark, or NaN. */
export function numberIn(cell = ''): number {
  return toNumber(cell, cell.includes(',') ? ',' : '.');
}

/** Leaves out titles, comments, and the header wherever it is repeated. */
function* dataRows(
  batches: Iterable<TextRow[]>,
  { line: headerLine, cells: names, units, positions }: Header,
  file: string,
  warn: (warning: string) => void,
): Generator<TextRow[]> {
  const repeats = (cells: string[], of: string[] | undefined): boolean =>
    cells[0] === of?.[0] && cells.join() === of.join();
  // `# 1` labels a case. `# 3 more, from May` does so only if numbers follow.
  const isNumbered = (cells: string[]): boolean =>
    /^#\s+\d/.test(cells[0]) &&
    (/^#\s+\d+$/.test(cells[0])
      ? cells.slice(1).some(Boolean)
      : positions.some((at) => Number.isFinite(numberIn(cells[at]))));
  let warned = false;
  const isData = ({ line, cells }: TextRow): boolean => {
    if (line <= headerLine || repeats(cells, names) || repeats(cells, units?.cells)) return false;
    // A spreadsheet's errors, such as #N/A, are no comments.
    if (!cells[0].startsWith('#') || !/^#(\s|$)/.test(cells[0])) return true;
    const hasLabel = !positions.includes(0) && cells.length > 1;
    if (hasLabel && isNumbered(cells)) return true;
    if (hasLabel && !warned && positions.every((at) => at < 0 || Number.isFinite(numberIn(cells[at])))) {
      warn(`${file}:${line}: rows such as "${cells[0]}" are taken for comments. If they are cases, remove the #.`);
      warned = true;
    }
    return false;
  };
  for (const rows of batches) yield rows.filter(isData);
}

/** The first cell whose mark cannot separate thousands decides the decimal mark, or else the delimiter does. */
function* numberRows(batches: Iterable<TextRow[]>, header: Header, file: string): Generator<NumberRow[]> {
  const positions = header.positions.filter((at) => at >= 0);
  const usual = header.delimiter === ';' && header.cells.length > 1 ? ',' : '.';
  let mark: string | undefined;
  let waiting: TextRow[][] = [];
  let count = 0;
  for (const rows of batches) {
    count += rows.length;
    const cells = mark ? [] : rows.flatMap((row) => positions.map((at) => row.cells[at] ?? ''));
    mark ??= /[.,]/.exec(cells.find((cell) => /^[^.,]*[.,][^.,]*$/.test(cell) && !AMBIGUOUS.test(cell)) ?? '')?.[0];
    waiting.push(rows);
    if (!mark && (waiting.length > 1 || cells.some((cell) => AMBIGUOUS.test(cell) && !cell.includes(usual)))) continue;
    // Once a cell is read with the usual mark, the other cannot be the file's.
    if (!mark && cells.some((cell) => cell.includes(usual))) mark = usual;
    for (const batch of waiting) yield batch.map((row) => toRow(row, header, positions, mark ?? usual, file));
    waiting = [];
  }
  for (const batch of waiting) yield batch.map((row) => toRow(row, header, positions, usual, file));
  if (count === 0) throw new InputError('there are no rows under the header.', { file, line: header.line });
}

function toRow({ line, cells }: TextRow, header: Header, positions: number[], mark: string, file: string): NumberRow {
  if (cells.length > header.cells.length && cells.slice(header.cells.length).some(Boolean)) {
    throw new InputError(
      'this row has more cells than the header. With decimal commas, separate cells with semicolons.',
      { file, line },
    );
  }
  const values = positions.map((at) => {
    const value = toNumber(cells[at] ?? '', mark);
    if (Number.isFinite(value)) return value;
    const advice = `Write plain numbers such as 1234${mark}5, with no thousands separators. A unit goes in the header, in brackets.`;
    throw new InputError(`column "${header.cells[at]}" holds "${cells[at] ?? ''}". ${advice}`, { file, line });
  });
  return { line, cells, values };
}

function toNumber(cell: string, mark: string): number {
  if (mark === '.' && NUMBER.test(cell)) return Number(cell);
  const plain = cell.replace(/^'/, '').replace(/[−–]/g, '-');
  if (plain.includes(mark === '.' ? ',' : '.')) return NaN;
  const text = plain.replace(',', '.');
  return NUMBER.test(text) ? Number(text) : NaN;
}
