import { InputError, type Place, withPlace } from '@mor/core';
import { parse, TomlError } from 'smol-toml';

/** The way to a value: table names, keys and array indices. */
export type KeyPath = readonly PropertyKey[];

/** A parsed TOML file that can say where each of its keys is. */
export class TomlFile {
  readonly data: Record<string, unknown>;
  private readonly text: string;
  private readonly lines: Map<string, number>;

  constructor(
    readonly file: string,
    text: string,
  ) {
    this.text = withPlainSpaces(text);
    try {
      this.data = parse(this.text);
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      throw syntaxError(error, file, this.text.split('\n')[error.line - 1] ?? '');
    }
    this.lines = keyLines(this.text);
  }

  /** The line of a key or, if it is absent or inline, of the nearest table or key around it. */
  place(...path: KeyPath): Place {
    for (let depth = path.length; depth > 0; depth--) {
      const line = this.lines.get(path.slice(0, depth).join('\n'));
      if (line) return { file: this.file, line };
    }
    return { file: this.file };
  }

  /** The value of a key, as it is written. */
  value(...path: KeyPath): unknown {
    return valueAt(this.data, path);
  }

  /** A warning at a key. */
  message(path: KeyPath, message: string): string {
    return withPlace(message, this.place(...path));
  }

  /** An error at a key. */
  error(path: KeyPath, message: string): InputError {
    return new InputError(message, this.place(...path));
  }

  /** Runs `use`, and blames a key for any input error that has no place of its own. */
  at<T>(path: KeyPath, use: () => T): T {
    try {
      return use();
    } catch (error) {
      throw error instanceof InputError && error.place.file === undefined ? this.error(path, error.message) : error;
    }
  }

  /** Whether a value is written as `2` rather than `2.0`. */
  isInteger(...path: KeyPath): boolean {
    return typeof valueAt(parse(this.text, { integersAsBigInt: true }), path) === 'bigint';
  }
}

export function valueAt(data: unknown, path: KeyPath): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
}

/** Text copied from a page or a slide has no-break and invisible spaces. Only those in quotes can mean something. */
function withPlainSpaces(text: string): string {
  const token = /#.*|"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|([\p{Zs}\u200b\ufeff])/gu;
  return text.replace(token, (match, space?: string) => (!space ? match : /\p{Zs}/u.test(space) ? ' ' : ''));
}

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/[“”‘’]/, 'Replace the curly quotes with straight ones.'],
  [/=[^#]*[−–]\d/, 'Type the minus sign as a plain hyphen.'],
  [/"[^"]*\\/, 'Write paths with / or inside single quotes.'],
  [/=\s*(True|False|TRUE|FALSE)\b/, 'Write true and false in lower case.'],
  [/=\s*-?\d+,\d/, 'Write decimals with a point.'],
  [/[=,[]\s*-?(\.\d|\d+\.(?!\d))/, 'A decimal point needs a digit on both sides, as in 0.5 or 2.0.'],
  [/=\s*(?!true|false)[A-Za-z_]/, 'Put text and expressions in quotes.'],
];

function syntaxError(error: TomlError, file: string, source: string): InputError {
  const reason = error.message.split('\n')[0].replace('Invalid TOML document: ', '');
  const hint = HINTS.find(([pattern]) => pattern.test(source.replace(/#.*/, '')))?.[1];
  const message = [
    `this is not valid TOML: ${reason}.`,
    `  ${source.trim().slice(0, 120)}`,
    ...(hint ? [hint] : []),
  ].join('\n');
  return new InputError(message, { file, line: error.line, column: error.column, cause: error });
}

const KEY = /(?:[\w-]+|"[^"]*"|'[^']*')/.source;
const DOTTED = `${KEY}(?:\\s*\\.\\s*${KEY})*`;
const HEADER = new RegExp(`^\\s*(\\[\\[?)\\s*(${DOTTED})\\s*\\]\\]?\\s*(?:#|$)`);
const ASSIGNMENT = new RegExp(`^\\s*(${DOTTED})\\s*=`);

/** The parser keeps no positions. It has accepted the text, so a scan for headers and keys is enough. */
function keyLines(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  const counts = new Map<string, number>();
  const names = (dotted: string): string[] =>
    dotted.match(new RegExp(KEY, 'g'))!.map((key) => key.replace(/^["']|["']$/g, ''));
  let table: string[] = [];
  text.split('\n').forEach((source, index) => {
    const header = HEADER.exec(source);
    if (header) {
      table = [];
      names(header[2]).forEach((name, depth, all) => {
        table.push(name);
        const array = table.join('\n');
        if (header[1] === '[[' && depth === all.length - 1) counts.set(array, (counts.get(array) ?? 0) + 1);
        if (counts.has(array)) table.push(String(counts.get(array)! - 1));
      });
    }
    const assignment = ASSIGNMENT.exec(source);
    if (!header && !assignment) return;
    const path = [...table, ...(assignment ? names(assignment[1]) : [])];
    for (let depth = 1; depth <= path.length; depth++) {
      const key = path.slice(0, depth).join('\n');
      if (!lines.has(key)) lines.set(key, index + 1);
    }
  });
  return lines;
}
