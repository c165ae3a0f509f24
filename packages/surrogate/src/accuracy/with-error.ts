import type { OutputError } from './data.js';

const MOST_DIGITS = 6;
/** Where an error is unknown, more digits than these would claim too much. */
const UNKNOWN_DIGITS = 4;

/** An output for people to read, such as `-5.9 ± 0.3`: the value has no more digits than its error supports. */
export function withError(value: number, { mesh, time, total, singular }: OutputError, unit?: string): string {
  const label = unit ? ` ${unit}` : '';
  if (total === null || mesh === null || time === null) return `${plain(value, UNKNOWN_DIGITS)} ± ?${label}`;
  const note = singular ? `${label}, singular` : label;
  if (total === 0) return `${plain(value, MOST_DIGITS)} ± 0${note}`;
  // An error that starts with 1 or 2 keeps a second digit, as in the Particle Data Group's rule.
  const leading = exponentOf(total);
  const place = total / 10 ** leading < 3 - 1e-9 ? leading - 1 : leading;
  const upper = Math.ceil(total / 10 ** place - 1e-9) * 10 ** place;
  const rounded = Math.round(value / 10 ** place) * 10 ** place;
  const digits = rounded === 0 ? 1 : exponentOf(rounded) - place + 1;
  if (digits > MOST_DIGITS) return `${plain(value, MOST_DIGITS)} ± ${plain(upper, 2)}${note}`;
  const error = withZeros(upper, exponentOf(upper) - place + 1, needsExponent(rounded) || needsExponent(upper));
  return `${withZeros(rounded, digits, needsExponent(rounded))} ± ${error}${note}`;
}

function exponentOf(value: number): number {
  return Number(value.toExponential(12).split('e')[1]);
}

/** With at most so many significant digits. */
function plain(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  return needsExponent(rounded) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** With just so many, since a last zero is significant. */
function withZeros(value: number, digits: number, hasExponent: boolean): string {
  if (value === 0) return '0';
  if (hasExponent) return value.toExponential(digits - 1).replace('e+', 'e');
  return value.toFixed(Math.max(0, digits - 1 - exponentOf(value)));
}

function needsExponent(value: number): boolean {
  return value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6);
}
