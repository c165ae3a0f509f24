import type { Mu } from '@mor/functions';
import type { Mesh } from '@mor/mesh';

/** Parameter values for a message, such as `E = 0.001, theta = 6.29`. */
export function describeMu(mu: Mu): string {
  return Object.entries(mu)
    .map(
      ([name, value]) =>
        `${name} = ${typeof value === 'number' ? short(value) : Array.from(value as ArrayLike<number>, short).join(' ')}`,
    )
    .join(', ');
}

/** ` at E = 0.001`, or nothing if there are no parameters. */
export function atMu(mu: Mu): string {
  return Object.keys(mu).length > 0 ? ` at ${describeMu(mu)}` : '';
}

/** A number with the digits that a message needs. */
export function short(value: number): number {
  return Number(value.toPrecision(4));
}

/** A share as a percentage of two digits, such as `4.5 %`. */
export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(2))} %`;
}

/** The sides of the box around a mesh. */
export function extentOf(mesh: Mesh): number[] {
  const [low, high] = mesh.bounds();
  return high.map((value, k) => value - low[k]);
}
