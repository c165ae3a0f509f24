import { InputError } from '@mor/core';

/** Refuses a tolerance that is negative or not a number. */
export function checkTolerances(tolerances: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(tolerances)) {
    if (value === undefined || (typeof value === 'number' && value >= 0)) continue;
    throw new InputError(`${name} must be 0 or more, not ${value}.`);
  }
}

/** Refuses a limit that is neither a count nor infinite. */
export function checkLimits(limits: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(limits)) {
    if (value === undefined || value === Infinity || (Number.isInteger(value) && value >= 0)) continue;
    throw new InputError(`${name} must be a whole number, 0 or more, not ${value}.`);
  }
}

/** Refuses a value that is not one of `choices`. */
export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new InputError(`${name} must be ${choices.map((choice) => `"${choice}"`).join(' or ')}, not "${value}".`);
}
