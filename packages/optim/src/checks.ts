import { ComputationError, InputError } from '@mor/core';

const RULES = {
  'a positive number': (value: number) => value > 0,
  'zero or more': (value: number) => value >= 0,
  'at least 0 and below 1': (value: number) => value >= 0 && value < 1,
  'a positive whole number': (value: number) => Number.isInteger(value) && value > 0,
  'a whole number, zero or more': (value: number) => Number.isInteger(value) && value >= 0,
};

/** Returns a setting if it is finite and follows the rule. */
export function checked(name: string, value: number, rule: keyof typeof RULES): number {
  if (Number.isFinite(value) && RULES[rule](value)) return value;
  throw new InputError(`${name} must be ${rule}, not ${value}.`);
}

/** Refuses a starting point from which no step can be taken. */
export function checkStart(value: number, gradientNorm: number): void {
  if (Number.isFinite(value) && Number.isFinite(gradientNorm)) return;
  throw new ComputationError(
    `At the starting point the objective is ${value} and its gradient has norm ${gradientNorm}. Start where both are finite.`,
  );
}
