import { InputError } from './errors.js';
import { didYouMean } from './suggest.js';

/** Refuses unknown keys, since a misspelt one would silently change the result. `noun` says what a key stands for. */
export function checkKeys(owner: string, noun: string, given: object, known: readonly string[]): void {
  const isRecord = typeof given === 'object' && given !== null && !Array.isArray(given);
  const unknown = isRecord ? unknownKey(given, known) : undefined;
  if (isRecord && unknown === undefined) return;
  const list = known.join(', ');
  // An instance of some class here is a value that was passed by position.
  if (unknown === undefined || (given.constructor && given.constructor.name !== 'Object')) {
    throw new InputError(`${owner} takes its ${noun}s by name, in one object: { ${list} }.`);
  }
  throw new InputError(`${owner} has no ${noun} "${unknown}". It takes ${list}.${didYouMean(unknown, known)}`);
}

/** It allocates nothing, since calls in inner loops check their options too. */
function unknownKey(given: object, known: readonly string[]): string | undefined {
  for (const key in given) if (!known.includes(key) && Object.hasOwn(given, key)) return key;
  return undefined;
}

/** Refuses options that `owner` does not have, and anything but an object of options. */
export function checkOptions(owner: string, options: object, known: readonly string[]): void {
  checkKeys(owner, 'option', options, known);
}

/** Refuses a value that is not one of `choices`. */
export function checkChoice<Choice extends string>(
  what: string,
  value: string,
  choices: readonly Choice[],
): asserts value is Choice {
  if (choices.some((choice) => choice === value)) return;
  const list = choices.map((choice) => `"${choice}"`).join(' or ');
  throw new InputError(`${what} must be ${list}, not "${value}".${didYouMean(String(value), choices)}`);
}
