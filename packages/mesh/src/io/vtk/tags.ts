import { decodeText } from '@mor/core';
import type { Scanner } from '../scanner.js';

/** An XML element. Its content stays in the bytes of the file, which may be large, and need not be text. */
export interface Tag {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Tag[];
  /** Where its content starts. */
  readonly start: number;
  /** Just after its closing tag. */
  end: number;
}

const [OPEN, CLOSE, QUOTE, APOSTROPHE, DASH] = [60, 62, 34, 39, 45];
const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** The elements of a VTK file. It stops at `AppendedData`, which no parser of XML could read. */
export function parseTags(scanner: Scanner): Tag[] {
  const { bytes } = scanner;
  const open: Tag[] = [{ name: '', attributes: new Map(), children: [], start: 0, end: 0 }];
  for (let at = bytes.indexOf(OPEN); at >= 0; at = bytes.indexOf(OPEN, at)) {
    const start = at;
    const isComment = bytes[at + 2] === DASH && bytes[at + 3] === DASH;
    at = isComment ? endOfComment(bytes, at) : endOfTag(bytes, at);
    if (at < 0) break;
    if (isComment) continue;
    const text = decodeText(bytes.subarray(start + 1, at - 1), { file: scanner.file });
    const [, slash, name] = /^(\/?)([^\s/]*)/.exec(text)!;
    if (/^[?!]/.test(name)) continue;
    if (slash) {
      if (open.length === 1 || open.at(-1)!.name !== name)
        throw scanner.error(`</${name}> closes no element. ${scanner.cure}`, start);
      open.pop()!.end = at;
      continue;
    }
    const tag = { name, attributes: attributesOf(text), children: [], start: at, end: at };
    open.at(-1)!.children.push(tag);
    if (name === 'AppendedData') return open[0].children;
    if (!text.endsWith('/')) open.push(tag);
  }
  if (open.length > 1) throw scanner.error(`the file ends within <${open.at(-1)!.name}>. Copy it again.`, bytes.length);
  return open[0].children;
}

/** Where the text that an element starts with ends. */
export function endOfText(bytes: Uint8Array, start: number): number {
  const end = bytes.indexOf(OPEN, start);
  return end < 0 ? bytes.length : end;
}

function endOfTag(bytes: Uint8Array, start: number): number {
  for (let at = start, quote = 0; at < bytes.length; at++) {
    if (quote === 0 && bytes[at] === CLOSE) return at + 1;
    if (bytes[at] === quote) quote = 0;
    else if (quote === 0 && (bytes[at] === QUOTE || bytes[at] === APOSTROPHE)) quote = bytes[at];
  }
  return -1;
}

function endOfComment(bytes: Uint8Array, start: number): number {
  let at = bytes.indexOf(CLOSE, start);
  while (at >= 0 && !(bytes[at - 1] === DASH && bytes[at - 2] === DASH)) at = bytes.indexOf(CLOSE, at + 1);
  return at < 0 ? -1 : at + 1;
}

function attributesOf(text: string): Map<string, string> {
  const unescape = (entity: string, name: string): string => {
    const code = Number(name.replace(/^#/, '0'));
    return ENTITIES.get(name) ?? (code <= 0x10ffff ? String.fromCodePoint(code) : entity);
  };
  const pairs = text.matchAll(/\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g);
  return new Map(
    Array.from(pairs, ([, name, double, single]) => [name, (double ?? single).replace(/&(#?\w+);/g, unescape)]),
  );
}
