import { decodeText, InputError, type Place } from '@mor/core';

/** Lines of data, and where the first of them is. */
interface Lines {
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

/** A keyword line of a deck with its data. */
export interface Card {
  /** In capitals and without blanks, as are the names of the parameters. */
  readonly keyword: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly place: Place;
  readonly data: Lines[];
}

/** The most files that a deck may include, and the most characters in all, with parts counted for each instance. */
const MAX_INCLUDES = 10_000;
export const MAX_CHARACTERS = 2 ** 30;

/** The cards whose data may be in the file that their parameter INPUT names. */
const WITH_INPUT = ['INCLUDE', 'NODE', 'ELEMENT', 'NSET', 'ELSET'];

/** Splits a deck and the files that it includes into cards. Files that a step includes are not opened. */
export async function readCards(path: string, read: (path: string) => Promise<Uint8Array>): Promise<Card[]> {
  const cards: Card[] = [];
  let includes = 0;
  let characters = 0;
  let isInStep = false;

  async function split(file: string, bytes: Uint8Array, parents: readonly string[]): Promise<void> {
    const text = decodeText(bytes, { file });
    if ((characters += text.length) > MAX_CHARACTERS)
      throw new InputError('with what it includes, the deck is longer than 1 GiB. Export it as .msh.', { file: path });
    const starred = /^[^\S\n]*\*.*(?:\n|$)/gm;
    let at = 0;
    let line = 1;
    const passTo = (end: number): void => {
      for (at = text.indexOf('\n', at); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) line++;
      at = end;
    };
    for (;;) {
      const match = starred.exec(text);
      const end = match?.index ?? text.length;
      if (end > at) cards.at(-1)?.data.push({ text: text.slice(at, end), file, line });
      if (!match) return;
      passTo(end);
      const place = { file, line };
      const isComment = match[0].trimStart().startsWith('**');
      if (!isComment) starred.lastIndex = endOfKeyword(text, end, starred.lastIndex);
      passTo(starred.lastIndex);
      if (isComment) continue;
      const card = parseKeyword(text.slice(end, at), place);
      isInStep = card.keyword === 'STEP' || (isInStep && card.keyword !== 'ENDSTEP');
      if (card.keyword !== 'INCLUDE') cards.push(card);
      if (isInStep || !WITH_INPUT.includes(card.keyword)) continue;
      if (card.keyword === 'INCLUDE' || card.parameters.has('INPUT')) await include(card, [...parents, file]);
    }
  }

  async function include(card: Card, parents: readonly string[]): Promise<void> {
    const name = required(card, 'INPUT').replaceAll('\\', '/');
    if (++includes > MAX_INCLUDES)
      throw new InputError(`the deck includes more than ${MAX_INCLUDES} files. Join some of them.`, card.place);
    // Solvers look beside the main deck. People also expect a file to be found beside the one that names it.
    const beside = (file: string): string => file.replace(/[^/\\]*$/, '') + name.replace(/^(\.\/)+/, '');
    const candidates = /^(\/|[a-z]:)/i.test(name) ? [name] : [beside(path), beside(parents.at(-1)!)];
    for (const file of new Set(candidates)) {
      if (parents.includes(file)) throw new InputError(`${file} includes itself. Remove this line.`, card.place);
      const bytes = await read(file).catch(() => undefined);
      if (bytes) return split(file, bytes, parents);
    }
    throw new InputError(
      `cannot read ${candidates[0]}, which this line includes. Put the file there, with the same letter case, or remove the line if it holds no part of the mesh.`,
      card.place,
    );
  }

  await split(path, await read(path), []);
  return cards;
}

/** A keyword line goes on after a comma, unless data follow. */
function endOfKeyword(text: string, start: number, end: number): number {
  const more = /[^\S\n]*(?:[a-z][a-z ]*=|(?:generate|internal|unsorted)[^\S\n]*(?:,|$)).*\n?/imy;
  for (more.lastIndex = end; text.slice(start, end).trimEnd().endsWith(',') && more.test(text); end = more.lastIndex)
    start = end;
  return end;
}

function parseKeyword(text: string, place: Place): Card {
  const plain = (name: string): string => name.replace(/\s/g, '').toUpperCase();
  const [keyword, ...rest] = fieldsOf(text.trim().slice(1));
  const parameters = rest.map((field): [string, string] => {
    const [name, ...value] = field.split('=');
    return [plain(name), value.join('=').trim()];
  });
  return { keyword: plain(keyword ?? ''), parameters: new Map(parameters), place, data: [] };
}

/** The entries between commas, without quotes, and without the empty ones at the end. */
function fieldsOf(line: string): string[] {
  const fields = line.includes('"')
    ? Array.from(line.matchAll(/((?:"[^"]*"|[^,])*)(?:,|$)/g), (match) => match[1].replaceAll('"', ''))
    : line.split(',');
  for (let i = 0; i < fields.length; i++) fields[i] = fields[i].trim();
  while (fields.length > 0 && fields[fields.length - 1] === '') fields.pop();
  return fields;
}

/** Visits each line of data that is not empty. */
export function forEachLine({ data }: Card, visit: (fields: string[], place: Place) => void): void {
  for (const { text, file, line: first } of data) {
    for (let at = 0, line = first; at < text.length; line++) {
      const found = text.indexOf('\n', at);
      const end = found < 0 ? text.length : found;
      const fields = fieldsOf(text.slice(at, end));
      if (fields.length > 0) visit(fields, { file, line });
      at = end + 1;
    }
  }
}

/** The value of a parameter that a card must have. */
export function required({ keyword, parameters, place }: Card, name: string): string {
  const value = parameters.get(name);
  if (!value) throw new InputError(`*${keyword} lacks its ${name}. Add ", ${name}=…" to the line.`, place);
  return value;
}

/** A real number as Fortran reads it, where an empty field is 0. */
export function real(field: string, place: Place): number {
  const value = Number(field);
  // JavaScript would also take 0x10, 0b1 and 0o7.
  if (Number.isFinite(value) && !(field.charCodeAt(1) > 57 && /^0[xbo]/i.test(field))) return value;
  const [, digits, exponent] = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[de]|(?=[+-]))([+-]?\d+)$/i.exec(field) ?? [];
  const spelled = Number(`${digits}e${exponent}`);
  if (Number.isFinite(spelled)) return spelled;
  throw unexpected('a number', field, place);
}

/** The number of a node or an element, or undefined if the field holds something else. */
export function labelIn(field: string): number | undefined {
  let value = 0;
  for (let i = 0; i < field.length; i++) {
    const digit = field.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = 10 * value + digit;
  }
  return field.length > 0 && field.length <= 15 ? value : undefined;
}

/** The same, where nothing else is allowed. */
export function label(field: string, place: Place): number {
  const value = labelIn(field);
  if (value === undefined) throw unexpected('a whole number', field, place);
  return value;
}

function unexpected(expected: string, field: string, place: Place): InputError {
  const cure = field.startsWith('<')
    ? 'Parameters are not read: write its value in.'
    : 'Separate the entries of a line by commas, and start a comment with **.';
  return new InputError(`expected ${expected}, but found "${field.slice(0, 80)}". ${cure}`, place);
}
