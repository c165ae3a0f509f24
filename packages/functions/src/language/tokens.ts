import { InputError } from '@mor/core';

/** The most characters in an expression. */
export const MAX_LENGTH = 1_000_000;

/** The deepest nesting of brackets, signs and powers. */
export const MAX_NESTING = 200;

const EXCERPT = 40;

/** A mistake in the text of an expression. The message shows the text and points at the place. */
export class ExpressionError extends InputError {
  override name = 'ExpressionError';
  /** Counts characters of the expression from 1. */
  readonly column: number;
  /** What is wrong, without the place. */
  readonly reason: string;

  constructor(reason: string, text: string, offset: number) {
    const start = Math.max(0, offset - EXCERPT);
    const before = (start > 0 ? '…' : '') + text.slice(start, offset);
    const after = text.slice(offset, offset + EXCERPT) + (offset + EXCERPT < text.length ? '…' : '');
    const excerpt = (before + after).replace(/\p{Cc}/gu, ' ');
    super(`Column ${offset + 1} of the expression: ${reason}\n  ${excerpt}\n  ${' '.repeat(before.length)}^`);
    this.column = offset + 1;
    this.reason = reason;
  }
}

/** One word or symbol of an expression. */
export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly offset: number;
}

const KEYWORDS = ['and', 'or', 'not', 'if', 'else'];
const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{Nd}_]*`;
const NUMBER = String.raw`(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?`;
const SYMBOL = String.raw`\.\.\.|\*\*|//|[<>=!]=|&(?!&)|\|(?!\|)|[-+*/%@<>()[\],:.=~]`;

const ADVICE: readonly (readonly [string, string])[] = [
  ['^', 'Write a power with "**", as in x**2.'],
  ['²³', 'Write a power with "**", as in x**2.'],
  ['&', 'Write "and" in place of "&&".'],
  ['|', 'Write "or" in place of "||".'],
  ['!', 'Write "not" to negate a condition.'],
  ['?', 'Write a choice as "a if condition else b".'],
  ['−–—', 'Type a plain "-".'],
  ['×·⋅', 'Multiply with "*".'],
  ['≤≥', 'Write "<=" or ">=".'],
  ['{}', 'Group with ( ), and write vectors with [ ].'],
  ['°', 'Angles are in radians: write radians(30).'],
];

/** Whether an expression can refer to something by this name. */
export function isName(name: string): boolean {
  return new RegExp(`^${NAME}$`, 'u').test(name) && !KEYWORDS.includes(name);
}

/** Splits an expression into tokens, the last of which is of kind `end`. */
export function tokenize(text: string): Token[] {
  if (typeof text !== 'string')
    throw new InputError(`An expression must be a string, not a value of type ${typeof text}.`);
  if (text.length > MAX_LENGTH) {
    throw new ExpressionError(`An expression may have at most ${MAX_LENGTH} characters.`, text, MAX_LENGTH);
  }
  const pattern = new RegExp(`\\s+|(${NUMBER})|(${NAME})|(${SYMBOL})`, 'uy');
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length; offset = pattern.lastIndex) {
    const match = pattern.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(offset)!);
      const advice = ADVICE.find(([characters]) => characters.includes(character))?.[1] ?? 'Remove it.';
      const shown = /\p{C}/u.test(character) ? `The invisible character U+${hex(character)}` : `"${character}"`;
      throw new ExpressionError(`${shown} has no meaning here. ${advice}`, text, offset);
    }
    const [word, number, name, symbol] = match;
    if (number) tokens.push({ kind: 'number', text: word, offset });
    else if (name && !KEYWORDS.includes(name)) tokens.push({ kind: 'name', text: word, offset });
    else if (name || symbol) tokens.push({ kind: 'symbol', text: word, offset });
  }
  tokens.push({ kind: 'end', text: '', offset: text.length });
  return tokens;
}

function hex(character: string): string {
  return character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
}
