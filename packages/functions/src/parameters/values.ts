import { type Complex, didYouMean, InputError } from '@mor/core';

/** Parameter values by name. Time is the parameter `t`. Complex values pass only through `evaluateComplex`. */
export type Mu = Readonly<Record<string, number | ArrayLike<number> | Complex | readonly Complex[]>>;

/** Tells a complex number from anything else. */
export function isComplex(value: unknown): value is Complex {
  return typeof value === 'object' && value !== null && 're' in value && 'im' in value;
}

/** The entries of one parameter, checked for presence, count and finiteness. */
export function entriesOf(mu: Mu | undefined, name: string, size: number): ArrayLike<number | Complex> {
  const value = mu?.[name];
  if (value === undefined) {
    const given = Object.keys(mu ?? {}).filter((key) => key !== name);
    const found = given.length > 0 ? ` Values were given for ${listNames(given)}.` : '';
    const example = `{ ${name}: ${size === 1 ? '1' : `[… ${size} numbers]`} }`;
    throw new InputError(`Parameter "${name}" has no value.${found} Pass it as in ${example}.`);
  }
  const isList = typeof value === 'object' && value !== null && 'length' in value;
  const entries: ArrayLike<number | Complex> = isList ? value : [value];
  if (entries.length !== size) {
    throw new InputError(`Parameter "${name}" takes ${size} value${size === 1 ? '' : 's'}, but got ${entries.length}.`);
  }
  for (let i = 0; i < size; i++) {
    const entry = entries[i];
    if (Number.isFinite(entry) || (isComplex(entry) && Number.isFinite(entry.re) && Number.isFinite(entry.im)))
      continue;
    const shown = typeof entry === 'number' ? entry : JSON.stringify(entry);
    throw new InputError(`Parameter "${entryName(name, i, size)}" must be a finite number, not ${shown}.`);
  }
  return entries;
}

/** How an expression spells one entry of a parameter. */
export function entryName(name: string, index: number, size: number): string {
  return size === 1 ? name : `${name}[${index}]`;
}

/** Quotes names for a message. */
export function listNames(names: readonly string[]): string {
  return names.map((name) => `"${name}"`).join(', ');
}

/** Refuses the first of `names` that is not `known`. */
export function checkNames(names: Iterable<string>, known: readonly string[]): void {
  for (const name of names) {
    if (known.includes(name)) continue;
    const list = known.length > 0 ? `The parameters are ${listNames(known)}.` : 'There are no parameters.';
    throw new InputError(`Unknown parameter "${name}". ${list}${didYouMean(name, known)}`);
  }
}
