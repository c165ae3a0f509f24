import { didYouMean, InputError } from '@mor/core';
import { splitLines, type TextRow } from './csv-records.js';
import { type Heading, isTimeUnit, splitUnit, unitIn } from './csv-units.js';

/** A column to look for, under any of its names. */
export interface Column {
  readonly names: readonly string[];
  readonly optional?: boolean;
  /** Then `T` with a unit that is not one of time is something else. */
  readonly isTime?: boolean;
}

/** The header of a table, and where the columns asked for are. */
export interface Header extends TextRow {
  readonly delimiter: string;
  /** One per cell, with its unit from the cell or from the row below. */
  readonly headings: readonly Heading[];
  /** One per column asked for; -1 for an optional one that the file lacks. */
  readonly positions: readonly number[];
  /** The row of units under it, if there is one. */
  readonly units: TextRow | undefined;
}

/** A semicolon comes first so that a single column of decimal commas stays one column. */
const DELIMITERS = [';', '\t', ',', '|', ' '];
const MAX_TITLE_LINES = 50;

/** How many lines `findHeader` wants, if the file has them. */
export const HEAD_LINES = MAX_TITLE_LINES + 5;

/** Finds the row that names the most of the columns, and its delimiter. */
export function findHeader(lines: readonly string[], columns: readonly Column[], file: string): Header {
  const found = DELIMITERS.flatMap((delimiter) => {
    const { rows } = splitLines(lines.slice(0, HEAD_LINES), delimiter);
    return rows.flatMap((row, r) => {
      if (row.line > MAX_TITLE_LINES || (delimiter === ' ' && isSplitByMistake(row, rows.at(r + 1)))) return [];
      const header = asHeader(row, rows.at(r + 1), delimiter, columns);
      return [{ header, score: scoreOf(header, columns) }];
    });
  });
  const wanted = columns.map((column) => column.names[0]).join(',');
  if (found.length === 0)
    throw new InputError(`the file is empty. It needs a header row, such as ${wanted}.`, { file });
  const { header, score } = found.reduce((a, b) => (b.score > a.score ? b : a));
  const { cells, headings, positions, line } = header;
  const missing = columns.find((column, c) => positions[c] < 0 && !column.optional) ?? (score === 0 && columns[0]);
  if (missing) {
    const near = didYouMean(missing.names[0], cells) ? ' Check the spelling.' : '';
    throw new InputError(`no column is named "${missing.names[0]}".${near} The header row should read ${wanted}.`, {
      file,
      line,
    });
  }
  columns.forEach(({ names }, c) => {
    const at = positions[c];
    if (at < 0) return;
    const isBare = headings[at].name === cells[at] || names.includes(cells[at]);
    const isTwin = (cell: string, i: number): boolean =>
      i !== at && (isBare ? cell === cells[at] : headings[i].name === headings[at].name);
    if (cells.some(isTwin))
      throw new InputError(`two columns are named "${isBare ? cells[at] : headings[at].name}". Remove one.`, {
        file,
        line,
      });
  });
  return header;
}

/** Whether a cell of a header names a column, in any letter case and with any unit. */
export function answersTo(
  { cells, headings }: Pick<Header, 'cells' | 'headings'>,
  at: number,
  column: Column,
): boolean {
  const { name, unit } = headings[at];
  if (column.isTime && name === 'T' && unit !== undefined && !isTimeUnit(unit)) return false;
  return column.names.some((each) => [cells[at], name].some((text) => text.toLowerCase() === each.toLowerCase()));
}

function asHeader(row: TextRow, below: TextRow | undefined, delimiter: string, columns: readonly Column[]): Header {
  const cells = row.cells.map((cell, i) => (i === 0 ? cell.replace(/^#\s*/, '') : cell));
  // NumPy starts a header with a hash, which spaces make a cell of its own.
  if (delimiter === ' ' && row.cells[0] === '#' && below?.cells.length === cells.length - 1) cells.shift();
  let headings = cells.map(splitUnit);
  const under = locate(cells, headings, columns).flatMap((at) => below?.cells[at] || []);
  const units = under.length > 0 && under.every((cell) => unitIn(cell) !== undefined) ? below : undefined;
  if (units) headings = headings.map(({ name, unit }, i) => ({ name, unit: unit ?? unitIn(units.cells[i] ?? '') }));
  return { line: row.line, cells, delimiter, headings, positions: locate(cells, headings, columns), units };
}

/** A whole cell comes before a name with a unit, and letter case is ignored unless it tells two columns apart. */
function locate(cells: string[], headings: readonly Heading[], columns: readonly Column[]): number[] {
  const positions = columns.map(() => -1);
  const tests: ((at: number, column: Column) => boolean)[] = [
    (at, { names }) => names.includes(cells[at]),
    (at, { names }) => names.includes(headings[at].name),
    (at, column) => headings[at].name === cells[at] && answersTo({ cells, headings }, at, column),
    (at, column) => answersTo({ cells, headings }, at, column),
  ];
  for (const test of tests) {
    columns.forEach((column, c) => {
      if (positions[c] < 0) positions[c] = cells.findIndex((_, at) => !positions.includes(at) && test(at, column));
    });
  }
  return positions;
}

/** Of two rows that name as many columns, one with units may be a title, such as `Load (case 1)`. */
function scoreOf({ cells, headings, positions }: Header, columns: readonly Column[]): number {
  const found = positions.filter((at) => at >= 0);
  const bare = found.filter((at) => headings[at].name === cells[at]);
  return found.length + bare.length / (columns.length + 1);
}

/** Spaces find a column `load` in `load case,note`, whose rows they leave in one piece. */
function isSplitByMistake({ cells }: TextRow, below: TextRow | undefined): boolean {
  const separators = /[,;\t|]/;
  return cells.some((cell) => separators.test(cell)) && (below?.cells.some((cell) => separators.test(cell)) ?? false);
}
