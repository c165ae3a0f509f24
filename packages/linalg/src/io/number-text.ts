import { InputError } from '@mor/core';

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
/** Fortran writes D for E, and leaves the letter out of an exponent of three digits. */
const FORTRAN = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[dDqQ]([-+]?\d+)|(?<=\.\d+)([-+]\d{3}))$/;
const SPECIAL = /^([-+]?)(?:(nan)|inf|infinity)$/i;

/** The value of a number as C, Python, MATLAB or Fortran print it. Undefined for other text, or if it overflows. */
export function parseNumber(text: string): number | undefined {
  const whole = parseDigits(text);
  if (whole !== undefined) return whole;
  if (DECIMAL.test(text)) return finite(Number(text));
  if (text.includes('\u2212')) return parseNumber(text.replaceAll('\u2212', '-'));
  const fortran = FORTRAN.exec(text);
  if (fortran) return finite(Number(`${fortran[1]}e${fortran[2] ?? fortran[3]}`));
  const special = SPECIAL.exec(text);
  if (!special) return undefined;
  return special[2] ? NaN : Number(`${special[1]}Infinity`);
}

/** The shortest text that reads back as the same number, here and in C. */
export function formatNumber(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
  return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
}

/** The lines as one string, each with its end. */
export function joinLines(lines: Iterable<string>): string {
  const all = [...lines, ''];
  try {
    return all.join('\n');
  } catch (cause) {
    throw new InputError('The text is longer than a string can be. Write it with saveMatrix.', { cause });
  }
}

/** Quotes a piece of a file for a message. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

/** A short cut for indices, which are most of a sparse file. Fifteen digits add up exactly. */
function parseDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 15) return undefined;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = 10 * value + digit;
  }
  return value;
}

function finite(value: number): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}
