import { checkOptions, InputError } from '@mor/core';
import { ExpressionFunction } from '@mor/functions';
import type { Domain } from './domain.js';
import { CircleDomain, LineDomain, RectDomain, TorusDomain } from './grid-domains.js';
import { InstationaryProblem } from './instationary-problem.js';
import { StationaryProblem } from './stationary-problem.js';

/** What the Burgers problems in one and two dimensions share. */
export interface BurgersOptions {
  /** A sine wave between 0 and 1 (the default), or a box of height 1. */
  readonly initialDataType?: 'sin' | 'bump' | undefined;
  /** The range of the parameter `exponent`, by default [1, 2]. */
  readonly range?: readonly [number, number] | undefined;
}

/**
 * ∂u/∂t + ∂(v |u|^exponent)/∂x = 0 on [0, 2] until T = 0.3, with v = 1 by default.
 * With `circle: false` the ends are not glued: u is given on the left, and leaves on the right.
 */
export function burgersProblem(
  options: BurgersOptions & { readonly v?: number | undefined; readonly circle?: boolean | undefined } = {},
): InstationaryProblem {
  checkOptions('burgersProblem', options, ['v', 'circle', 'initialDataType', 'range']);
  const { v = 1, circle = true } = options;
  const domain = circle ? new CircleDomain([0, 2]) : new LineDomain([0, 2], { right: 'outflow' });
  return burgers(domain, [v], options);
}

/**
 * ∂u/∂t + div(v |u|^exponent) = 0 on [0, 2] × [0, 1] until T = 0.3, with v = (vx, vy) = (1, 1) by default.
 * With `torus: false` the sides are not glued: u is given on the left and at the bottom, and leaves by the others.
 */
export function burgersProblem2d(
  options: BurgersOptions & {
    readonly vx?: number | undefined;
    readonly vy?: number | undefined;
    readonly torus?: boolean | undefined;
  } = {},
): InstationaryProblem {
  checkOptions('burgersProblem2d', options, ['vx', 'vy', 'torus', 'initialDataType', 'range']);
  const { vx = 1, vy = 1, torus = true } = options;
  const corners = [
    [0, 0],
    [2, 1],
  ] as const;
  const domain = torus ? new TorusDomain(corners) : new RectDomain(corners, { right: 'outflow', top: 'outflow' });
  return burgers(domain, [vx, vy], options);
}

function burgers(
  domain: Domain,
  velocity: number[],
  { initialDataType = 'sin', range = [1, 2] }: BurgersOptions,
): InstationaryProblem {
  if (initialDataType !== 'sin' && initialDataType !== 'bump') {
    throw new InputError(`initialDataType must be "sin" or "bump", not "${String(initialDataType)}".`);
  }
  if (!velocity.every(Number.isFinite))
    throw new InputError(`The velocity must be finite, not ${velocity.join(', ')}.`);
  const ofU = (text: string): ExpressionFunction =>
    new ExpressionFunction(`${text} * [${velocity.join(', ')}]`, {
      dimDomain: 1,
      coordinates: ['u'],
      parameters: { exponent: 1 },
    });
  const wave = velocity.map((_, axis) => `sin(2 * pi * x[${axis}])`).join(' * ');
  const initial = initialDataType === 'sin' ? `0.5 * (${wave} + 1)` : '(x[0] >= 0.5) * (x[0] <= 1)';
  return new InstationaryProblem({
    stationaryPart: new StationaryProblem({
      domain,
      nonlinearAdvection: ofU('abs(u)**exponent'),
      nonlinearAdvectionDerivative: ofU('exponent * abs(u)**(exponent - 1) * sign(u)'),
      dirichletData: initialDataType === 'sin' ? 0.5 : 0,
    }),
    initialData: new ExpressionFunction(initial, { dimDomain: domain.dimension }),
    T: 0.3,
    parameterRanges: { exponent: [range[0], range[1]] },
    name: 'Burgers',
  });
}
