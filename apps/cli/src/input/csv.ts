import { didYouMean, InputError } from '@mor/core';
import { readText } from '@mor/core/node';
import { CsvError, parse } from 'csv-parse/sync';

/** A column to look for, under any of its names. */
export interface Column {
  readonly names: readonly string[];
  readonly optional?: boolean;
}

export interface NumberRow {
  readonly line: number;
  /** One per column asked for; `undefined` for an optional column that the file lacks. */
  readonly values: (number | undefined)[];
}

interface TextRow {
  readonly line: number;
  readonly cells: string[];
}

/** A semicolon comes first so that a single column of decimal commas stays one column. */
const DELIMITERS = [';', '\t', ',', '|', ' '];
const MAX_TITLE_ROWS = 50;

/** Reads columns of numbers from a CSV file as spreadsheets save it. Other columns, titles and empty rows are passed over. */
export function readColumns(file: string, columns: readonly Column[]): NumberRow[] {
  const text = readText(file);
  const found = DELIMITERS.flatMap((delimiter) =>
    split(text, delimiter, file, MAX_TITLE_ROWS).map((header) => {
      const positions = locate(header, columns);
      return { delimiter, header, positions, score: positions.filter((position) => position >= 0).length };
    }),
  );
  const best = found.reduce((a, b) => (b.score > a.score ? b : a), found[0]);
  if (!best) throw new InputError(`the file is empty. It needs a header row, such as ${headerOf(columns)}.`, { file });
  const { delimiter, header, positions } = best;
  const missing =
    columns.find((column, c) => positions[c] < 0 && !column.optional) ?? (best.score === 0 ? columns[0] : undefined);
  if (missing) {
    const near = didYouMean(missing.names[0], header.cells) ? ' Check the spelling.' : '';
    throw new InputError(
      `no column is named "${missing.names[0]}".${near} The header row should read ${headerOf(columns)}.`,
      { file, line: header.line },
    );
  }
  const twice = positions.find(
    (position) => position >= 0 && header.cells.lastIndexOf(header.cells[position]) !== position,
  );
  if (twice !== undefined)
    throw new InputError(`two columns are named "${header.cells[twice]}". Remove one.`, { file, line: header.line });

  const rows = split(text, delimiter, file).filter(
    ({ line, cells }) => line > header.line && cells.join() !== header.cells.join(),
  );
  if (rows.length === 0) throw new InputError('there are no rows under the header.', { file, line: header.line });
  const mark = decimalMark(
    rows.flatMap(({ cells }) => positions.map((position) => cells[position] ?? '')),
    delimiter,
    header.cells.length,
  );
  return rows.map(({ line, cells }) => {
    if (cells.slice(header.cells.length).some(Boolean)) {
      throw new InputError(
        'this row has more cells than the header. With decimal commas, separate cells with semicolons.',
        { file, line },
      );
    }
    const read = (position: number): number => {
      const value = toNumber(cells[position] ?? '', mark);
      if (Number.isFinite(value)) return value;
      const advice = `Write plain numbers such as 1234${mark}5, with no units or thousands separators.`;
      throw new InputError(`column "${header.cells[position]}" holds "${cells[position] ?? ''}". ${advice}`, {
        file,
        line,
      });
    };
    return { line, values: positions.map((position) => (position < 0 ? undefined : read(position))) };
  });
}

/** The rows that hold anything. With `limit`, only the first few, and none if they do not parse. */
function split(text: string, delimiter: string, file: string, limit?: number): TextRow[] {
  const rows: TextRow[] = [];
  try {
    parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      to_line: limit,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) =>
          cell
            .replace(/[\u200b\ufeff]/g, '')
            .trim()
            .replace(/^"(.*)"$/, '$1'),
        );
        // A spreadsheet's errors, such as #N/A, are no comments.
        const comment = !limit && /^#(\s|$)/.test(cells[0]);
        if (!comment && cells.some(Boolean))
          rows.push({ line: lines, cells: delimiter === ' ' ? cells.filter(Boolean) : cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (!limit)
      throw new InputError(`this is not valid CSV: ${error.message}. Close the quote.`, { file, cause: error });
  }
  return rows;
}

/** Letter case is ignored unless it tells two columns apart. */
function locate({ cells }: TextRow, columns: readonly Column[]): number[] {
  const names = cells.map((cell, i) => (i === 0 ? cell.replace(/^#\s*/, '') : cell));
  const exact = columns.map((column) => names.findIndex((name) => column.names.includes(name)));
  return columns.map((column, c) =>
    exact[c] >= 0
      ? exact[c]
      : names.findIndex(
          (name, i) => !exact.includes(i) && column.names.some((each) => each.toLowerCase() === name.toLowerCase()),
        ),
  );
}

/** `1,234` and `1.234` can each be a thousand, so only other cells, or else the delimiter, decide. */
function decimalMark(cells: readonly string[], delimiter: string, width: number): string {
  const telling = cells.find((cell) => /^[^.,]*[.,][^.,]*$/.test(cell) && !/^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell));
  if (telling) return telling.includes(',') ? ',' : '.';
  return delimiter === ';' && width > 1 ? ',' : '.';
}

function toNumber(cell: string, mark: string): number {
  const plain = cell.replace(/^'/, '').replace(/[−–]/g, '-');
  if (plain.includes(mark === '.' ? ',' : '.')) return NaN;
  const text = plain.replace(',', '.');
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

function headerOf(columns: readonly Column[]): string {
  return columns.map((column) => column.names[0]).join(',');
}
