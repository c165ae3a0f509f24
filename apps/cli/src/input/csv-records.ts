import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '@mor/core';
import { decodeLines } from '@mor/core/internal';
import { fileError } from '@mor/core/node';
import { CsvError, parse } from 'csv-parse/sync';

/** A row that holds anything. `line` is where it ends. */
export interface TextRow {
  readonly line: number;
  readonly cells: string[];
}

const PIECE_BYTES = 2 ** 16;
const LF = 0x0a;

/** A quote that is still open after this many lines is taken for a mistake. */
const MAX_QUOTED_LINES = 20_000;

/** The lines of a text file, some at a time. The file is read once, so it may be a pipe. */
export function* readLines(file: string): Generator<string[], undefined> {
  const held: Uint8Array[] = [];
  let isWide = false;
  for (const piece of readPieces(file)) {
    // In UTF-16, which shows by its zeros, that byte need not end a line. Such a file is decoded whole.
    isWide ||= piece.includes(0);
    const end = isWide ? 0 : piece.lastIndexOf(LF) + 1;
    if (end > 0) yield [...decodeLines(Buffer.concat([...held.splice(0), piece.subarray(0, end)]), file)];
    held.push(piece.subarray(end));
  }
  let lines: string[] = [];
  const rest = decodeLines(Buffer.concat(held.splice(0)), file);
  for (const line of rest) {
    if (lines.push(line) < 2048) continue;
    yield lines;
    lines = [];
  }
  yield lines;
}

function* readPieces(file: string): Generator<Uint8Array, undefined> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (;;) {
      const piece = Buffer.allocUnsafe(PIECE_BYTES);
      const length = readSync(descriptor, piece);
      if (length === 0) return;
      yield piece.subarray(0, length);
    }
  } catch (cause) {
    throw fileError('read', file, cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Splits batches of lines into batches of rows. A quoted cell may run over several lines. */
export function* splitBatches(
  batches: Iterable<string[]>,
  delimiter: string,
  file: string,
): Generator<TextRow[], undefined> {
  let open: string[] = [];
  let before = 0;
  let last = 0;
  for (const batch of batches) {
    const lines = open.concat(batch);
    const { rows, whole } = splitLines(lines, delimiter, before);
    open = whole ? [] : lines;
    if (whole) {
      before += lines.length;
      yield rows;
    } else last = rows.at(-1)?.line ?? before;
    if (open.length > MAX_QUOTED_LINES + batch.length) break;
  }
  if (open.length > 0)
    throw new InputError('this is not valid CSV: a quote is never closed. Close the quote.', { file, line: last + 1 });
}

/** The rows of some lines, which follow `before` others. If a quote is left open, they are not `whole`. */
export function splitLines(
  lines: readonly string[],
  delimiter: string,
  before = 0,
): { rows: TextRow[]; whole: boolean } {
  const rows: TextRow[] = [];
  const add = (cells: string[], line: number): null => {
    if (cells.some(Boolean)) rows.push({ line: before + line, cells: delimiter === ' ' ? words(cells) : cells });
    return null;
  };
  // Only quotes need a parser, and it takes several times as long.
  if (!lines.some((line) => /["\u200b\ufeff]/.test(line))) {
    lines.forEach((line, i) => add(line.split(delimiter).map(trimmed), i + 1));
    return { rows, whole: true };
  }
  try {
    parse(lines.join('\n'), {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      on_record: (record: string[], { lines: line }) => add(record.map(unquoted), line),
    });
    return { rows, whole: true };
  } catch (error) {
    if (error instanceof CsvError) return { rows, whole: false };
    throw error;
  }
}

function trimmed(cell: string): string {
  return cell.trim();
}

function unquoted(cell: string): string {
  return trimmed(cell.replace(/[\u200b\ufeff]/g, '')).replace(/^"(.*)"$/, '$1');
}

/** The cells of a row that spaces separate. A unit in brackets stays with the name before it. */
function words(cells: readonly string[]): string[] {
  const joined: string[] = [];
  for (const cell of cells.filter(Boolean)) {
    const last = joined.at(-1) ?? '';
    const continues = /[([][^)\]]*$/.test(last) && cells.some((each) => /[)\]]/.test(each));
    if (continues || (/^[([]/.test(cell) && /^\p{L}/u.test(last))) joined[joined.length - 1] += ` ${cell}`;
    else joined.push(cell);
  }
  return joined;
}
