// Units in the headings of a table. They are labels: nothing is converted.

const PREFIXED = '[GMkcmµμun]?(?:m|s|g|N|Nm|Pa|W|J|K|Hz|bar|rad)';
const TIMES = 'secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|yrs?|years?';
const OTHERS = 'mK|m[2²]K|kgK|[°º] ?[CFK]?|deg ?[CF]?|degrees?|C|F|in|ft|lbf?|[pk]si|t|rpm|%';
const FACTOR = `\\(?(?:${PREFIXED}|${TIMES}|${OTHERS})(?:\\^?-?\\d|[⁻¹²³]+)?\\)?`;
const KNOWN = new RegExp(`^(?:1/)?${FACTOR}(?:[ /*·.-]${FACTOR})*$`);
const TIME = new RegExp(`^(?:[mµμun]?s|${TIMES})$`, 'i');
/** Digits in square brackets are an index. */
const BRACKETED = /\(((?:[^()]|\([^()]*\))*)\)$|\[(?!\d+\])([^[\]]*)\]$/;

/** A heading that may have a unit. */
export interface Heading {
  readonly name: string;
  readonly unit?: string | undefined;
}

/** Splits `time (s)`, `x [mm]` and, where the unit is a usual one, `x/mm`, `time_s` or `E in MPa`. */
export function splitUnit(cell: string): Heading {
  const bracket = BRACKETED.exec(cell);
  if (bracket) return { name: cell.slice(0, bracket.index).trim(), unit: (bracket[1] ?? bracket[2]).trim() };
  for (const { index, 0: separator } of cell.matchAll(/ in | *[/_] *|, | /g)) {
    const unit = cell.slice(index + separator.length);
    // After a name, one letter is more often an index, as in `k_s`.
    const isIndex = separator === '_' && unit.length === 1 && !/^time$/i.test(cell.slice(0, index));
    if (KNOWN.test(unit) && !isIndex) return { name: cell.slice(0, index), unit };
  }
  return { name: cell };
}

/** The unit that a cell holds, if it is one in brackets, a usual one, or a dash for none. */
export function unitIn(cell: string): string | undefined {
  const [, inner] = /^[([](.*)[)\]]$/.exec(cell) ?? [];
  // Accountants write a negative number in brackets.
  if (inner !== undefined) return inner === '1' || !/^[-+]?[\d.,]+$/.test(inner) ? inner.trim() : undefined;
  return KNOWN.test(cell) || /^[-–]$/.test(cell) ? cell : undefined;
}

export function isTimeUnit(unit: string): boolean {
  return TIME.test(unit);
}
