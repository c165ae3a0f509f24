import { didYouMean, InputError } from '@mor/core';

/** Refuses unknown keys, since a misspelt one would silently change the problem. */
export function checkKeys(owner: string, noun: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(
    `${owner} has no ${noun} "${unknown}". It takes ${known.join(', ')}.${didYouMean(unknown, known)}`,
  );
}

/** Returns `value` if it is a whole number of at least 1. */
export function checkCount(name: string, value: number): number {
  if (Number.isSafeInteger(value) && value >= 1) return value;
  throw new InputError(`${name} must be a whole number of at least 1, not ${value}.`);
}

/** Whether `value` is a list of two finite numbers. */
export function isPair(value: unknown): value is readonly [number, number] {
  return Array.isArray(value) && value.length === 2 && value.every((entry) => Number.isFinite(entry));
}
