import { InputError, type Place } from '@mor/core';

/** A line `key: value`, `key = value` or just `key`. */
export interface IniEntry {
  readonly key: string;
  readonly value: string | undefined;
  readonly place: Place;
}

/** A header `[name]` and the entries under it. */
export interface IniSection {
  readonly name: string;
  readonly entries: IniEntry[];
  readonly place: Place;
}

/** A semicolon before a number is more likely a list with decimal commas than a comment, so it stays. */
const COMMENT = /^\s*[#;]|\s#|\s;(?!\s*[-+.\d])/;
/** A colon, but not that of a drive as in C:\data. */
const COLON = /(?<!(?:^|[\s"'=])[A-Za-z]):|:(?![\\/])/;
/** An equals sign, but not that of a comparison. */
const EQUALS = /(?<![<>!=])=(?!=)/;

/** Reads INI text. An indented line that is no `key: value` continues the value above it. */
export function parseIni(text: string, { file }: { file?: string | undefined } = {}): IniSection[] {
  const sections: IniSection[] = [];
  let entryIndent = 0;
  text.split('\n').forEach((raw, index) => {
    const place = { file, line: index + 1 };
    const comment = raw.search(COMMENT);
    const line = (comment < 0 ? raw : raw.slice(0, comment)).trim();
    if (line === '') return;
    if (line.startsWith('[')) {
      if (!line.endsWith(']'))
        throw new InputError('a section header is a name in brackets, alone on its line.', place);
      sections.push({ name: line.slice(1, -1).trim(), entries: [], place });
      return;
    }
    const entries = sections.at(-1)?.entries;
    if (!entries) throw new InputError('this line is in no section. Start it with # if it is a comment.', place);

    const indent = raw.length - raw.trimStart().length;
    const separator = [line.search(COLON), line.search(EQUALS)].find((position) => position >= 0);
    const above = entries.at(-1);
    if (separator === undefined && above?.value !== undefined && indent > entryIndent) {
      entries[entries.length - 1] = { ...above, value: above.value === '' ? line : `${above.value} ${line}` };
      return;
    }
    const key = unquote(line.slice(0, separator));
    if (key === '') throw new InputError('this entry has no name. Write it as name: value.', place);
    entries.push({ key, value: separator === undefined ? undefined : unquote(line.slice(separator + 1)), place });
    entryIndent = indent;
  });
  return sections;
}

function unquote(text: string): string {
  return text.trim().replace(/^["'“‘]([^"“”]*)["'”’]$/, '$1');
}
