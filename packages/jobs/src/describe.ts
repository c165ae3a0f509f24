import type { Mu } from '@mor/functions';

/** Parameter values for a message, such as `E = 0.001, theta = 6.29`. */
export function describeMu(mu: Mu): string {
  const short = (value: number): number => Number(value.toPrecision(4));
  return Object.entries(mu)
    .map(
      ([name, value]) =>
        `${name} = ${typeof value === 'number' ? short(value) : Array.from(value as ArrayLike<number>, short).join(' ')}`,
    )
    .join(', ');
}
