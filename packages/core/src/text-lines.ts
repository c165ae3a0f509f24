// Text of any length. A JavaScript string ends at 512 MiB, so these never make one of a whole file.
import { decodeAs, markedEncoding } from './text.js';

const PIECE_BYTES = 2 ** 20;
const LF = 0x0a;
const CR = 0x0d;

/** The lines of a file that `decodeText` would accept but for its size, without their ends. */
export function* decodeLines(bytes: Uint8Array, file: string | undefined): Generator<string, undefined> {
  const encoding = markedEncoding(bytes);
  for (let start = 0; start < bytes.length;) {
    const end = lineEndAfter(bytes, start + PIECE_BYTES, encoding);
    const lines = decodeAs(encoding, bytes.subarray(start, end), file).split('\n');
    if (lines.at(-1) === '') lines.pop();
    yield* lines;
    start = end;
  }
}

/** The lines in UTF-8, each with its end. */
export function encodeLines(lines: Iterable<string>): Uint8Array {
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < PIECE_BYTES) continue;
    pieces.push(encoder.encode(text));
    text = '';
  }
  pieces.push(encoder.encode(text));
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** Where the first line that starts after `from` does so. */
function lineEndAfter(bytes: Uint8Array, from: number, encoding: string | undefined): number {
  const width = encoding?.startsWith('utf-16') ? 2 : 1;
  const low = encoding === 'utf-16be' ? 1 : 0;
  let previous = 0;
  for (let at = from; at < bytes.length; at += width) {
    const unit = width === 1 ? bytes[at] : bytes[at + low] | (bytes[at + 1 - low] << 8);
    if (unit === LF) return at + width;
    if (previous === CR && unit !== CR) return at;
    previous = unit;
  }
  return bytes.length;
}
