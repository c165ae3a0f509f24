/** Makes any text safe inside an element or a quoted attribute of HTML or XML. */
export function escapeMarkup(text: string): string {
  // XML has no way to write most control characters.
  return text.replace(/[^\P{Cc}\t\n\r]/gu, '\uFFFD').replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

/** A number for people to read: at most `digits` significant digits, and an exponent if it is very large or small. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return '–';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const text =
    size === 0 || (size >= 1e-3 && size < 1e6) ? String(rounded) : rounded.toExponential().replace('e+', 'e');
  return text.replaceAll('-', '−');
}

/** The significant digits that tell numbers up to `size` apart when they differ by `step`. */
export function digitsFor(size: number, step: number): number {
  const digits = Math.floor(Math.log10(size)) - Math.floor(Math.log10(step) + 1e-9) + 1;
  return Number.isFinite(digits) ? Math.min(15, Math.max(1, digits)) : 4;
}

/** A name with its unit, if it has one. */
export function withUnit(name: string, unit: string | undefined): string {
  return unit ? `${name} (${unit})` : name;
}
