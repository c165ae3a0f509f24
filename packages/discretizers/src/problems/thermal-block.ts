import { checkOptions, InputError } from '@mor/core';
import { ExpressionFunction, LincombFunction, ProjectionParameterFunctional } from '@mor/functions';
import { checkCount, isPair } from './checks.js';
import { RectDomain } from './grid-domains.js';
import { StationaryProblem } from './stationary-problem.js';

/** The layout of a thermal block. */
export interface ThermalBlockOptions {
  /** The number of blocks in x and in y, by default [3, 3]. */
  readonly blocks?: readonly [number, number] | undefined;
  /** The range of each conductivity, by default [0.1, 1]. */
  readonly range?: readonly [number, number] | undefined;
}

/**
 * -div(D grad u) = 1 on the unit square, with u = 0 on its boundary. The square is cut into equal blocks, and
 * D is entry `i + blocks[0] * j` of the parameter `diffusion` in column i from the left and row j from the bottom.
 */
export function thermalBlockProblem(options: ThermalBlockOptions = {}): StationaryProblem {
  checkOptions('thermalBlockProblem', options, ['blocks', 'range']);
  const { blocks = [3, 3], range = [0.1, 1] } = options;
  if (!isPair(blocks)) throw new InputError('blocks must be two numbers: the blocks in x and in y, such as [3, 2].');
  if (!isPair(range) || !(range[0] > 0 && range[0] <= range[1])) {
    throw new InputError(`range must be [low, high] with 0 < low ≤ high, not ${JSON.stringify(range)}.`);
  }
  const [columns, rows] = blocks.map((count) => checkCount('blocks', count));
  const size = columns * rows;
  const indicators = Array.from({ length: size }, (_, index) => {
    const factors = [...strip('x[0]', index % columns, columns), ...strip('x[1]', Math.floor(index / columns), rows)];
    return new ExpressionFunction(factors.join(' * ') || '1', { dimDomain: 2 });
  });
  const conductivities = indicators.map((_, index) => new ProjectionParameterFunctional('diffusion', { size, index }));
  return new StationaryProblem({
    domain: new RectDomain(),
    diffusion: new LincombFunction(indicators, conductivities),
    rhs: 1,
    parameterRanges: [range[0], range[1]],
    name: `ThermalBlock(${columns}×${rows})`,
  });
}

/** The conditions for being in one of `count` strips. The outer strips are open, so every point is in exactly one. */
function strip(coordinate: string, index: number, count: number): string[] {
  return [
    ...(index > 0 ? [`(${coordinate} >= ${index / count})`] : []),
    ...(index < count - 1 ? [`(${coordinate} < ${(index + 1) / count})`] : []),
  ];
}
