const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
/** Fortran writes D for E, and leaves the letter out of an exponent of three digits. */
const FORTRAN = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[dDqQ]([-+]?\d+)|(?<=\.\d+)([-+]\d{3}))$/;
const SPECIAL = /^([-+]?)(?:(nan)|inf|infinity)$/i;

/** The value of a number as C, Python, MATLAB or Fortran print it. Undefined for other text, or if it overflows. */
export function parseNumber(text: string): number | undefined {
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

/** Quotes a piece of a file for a message. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

function finite(value: number): number | undefined {
  return Number.isFinite(value) ? value : undefined;
}
