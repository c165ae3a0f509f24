import { InputError } from '@mor/core';

/** Returns `value` if it is a whole number of at least 1. */
export function checkCount(name: string, value: number): number {
  if (Number.isSafeInteger(value) && value >= 1) return value;
  throw new InputError(`${name} must be a whole number of at least 1, not ${value}.`);
}

/** Whether `value` is a list of two finite numbers. */
export function isPair(value: unknown): value is readonly [number, number] {
  return Array.isArray(value) && value.length === 2 && value.every((entry) => Number.isFinite(entry));
}
