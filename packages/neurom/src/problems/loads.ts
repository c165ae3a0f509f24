/** NeuROM's weight per volume, ρg, in N/mm³. */
export const WEIGHT = 9.81e-6;

/** Gravity turned by `theta` in the x-y plane and by `phi` about the x axis, each a parameter's name. */
export function gravity(dimension: number, theta?: string, phi?: string): string[] {
  const down = theta ? `${WEIGHT} * cos(${theta})` : `${WEIGHT}`;
  const x = theta ? `${WEIGHT} * sin(${theta})` : '0';
  return (phi ? [x, `-${down} * cos(${phi})`, `${down} * sin(${phi})`] : [x, `-${down}`, '0']).slice(0, dimension);
}

/** The centre and height of each Gaussian in g(x), from which the bar's load −g″ and its solution derive. */
const BUMPS = [
  [2.5, 1],
  [7.5, 2],
];

/** The load per length on NeuROM's bar, as an expression of x. */
export const BAR_LOAD = BUMPS.map(
  ([c, h]) => `${h} * (2 * pi - 4 * pi**2 * (x - ${c})**2) * exp(-pi * (x - ${c})**2)`,
).join(' + ');

/** g at the point `x`, which is a name or in brackets. */
export function barPotential(x: string): string {
  return `(${BUMPS.map(([c, h]) => `${h} * exp(-pi * (${x} - ${c})**2)`).join(' + ')})`;
}

/** g′, as an expression of x. */
export const BAR_SLOPE = BUMPS.map(([c, h]) => `${-2 * h} * pi * (x - ${c}) * exp(-pi * (x - ${c})**2)`).join(' + ');
