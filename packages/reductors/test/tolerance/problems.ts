import { discretizeElasticity, discretizeHeat } from '@mor/discretizers';
import { ParameterSpace } from '@mor/functions';
import { rectangleMesh } from '@mor/mesh';
import { checkSurrogate } from '@mor/surrogate';

// prettier-ignore
const plate = (cells, length = 1) => rectangleMesh([[0, 0], [2 * length, length]], cells, { gridType: 'rect' });

export function spaceOf(ranges, logarithmic = []) {
  const sizes = Object.fromEntries(Object.keys(ranges).map((name) => [name, 1]));
  return new ParameterSpace(sizes, ranges, { logarithmic });
}

/** An expression that is `prefix0`, `prefix1`, … on a grid of blocks of the plate. */
function blocks(prefix, nx, ny, length = 1) {
  const inside = (x, i, width) => `(${x} >= ${i * width}) * (${x} < ${(i + 1) * width})`;
  const names = Array.from({ length: nx * ny }, (_, k) => `${prefix}${k}`);
  const terms = names.map(
    (name, k) =>
      `${name} * ${inside('x', k % nx, (2 * length) / nx)} * ${inside('y', Math.floor(k / nx), length / ny)}`,
  );
  return { names, text: terms.join(' + ') };
}

/** Blocks with a contrast of 1e3, two loads that pass through zero, and a wall temperature. */
export function heatBlocks({ nx = 2, ny = 1, cells = [16, 8], time = undefined, wall = [-1, 1] } = {}) {
  const { names, text } = blocks('k', nx, ny);
  const space = spaceOf({ ...Object.fromEntries(names.map((name) => [name, [0.1, 100]])), q: [-50, 50], wall });
  const problem = discretizeHeat({
    mesh: plate(cells),
    parameterSpace: space,
    materials: [{ conductivity: text, source: 'q * x' }],
    boundaries: [
      { group: 'left', temperature: time ? 'wall * (1 + y) * cos(3 * t)' : 'wall * (1 + y)' },
      { group: 'top', convection: { h: 2, ambient: 0 } },
    ],
    time,
  });
  return { problem, space };
}

/** A cantilever of several materials, in units in which its height is `length` and moduli are multiples of `stress`. */
export function cantilever({ nx = 3, ny = 1, cells = [12, 6], length = 1, stress = 1, contrast = 1e3 } = {}) {
  const { names, text } = blocks('E', nx, ny, length);
  const moduli = Object.fromEntries(names.map((name) => [name, [stress, contrast * stress]]));
  const space = spaceOf({ ...moduli, pull: [-stress, stress], push: [0, 1e-3 * stress] });
  const problem = discretizeElasticity({
    mesh: plate(cells, length),
    parameterSpace: space,
    plane: 'stress',
    materials: [{ E: text, nu: 0.3 }],
    boundaries: [
      { group: 'left', displacement: [0, 0] },
      { group: 'right', traction: ['pull', '-push'] },
    ],
  });
  return { problem, space };
}

/** The largest error at corners and at values drawn evenly, and evenly in the logarithm of what is positive. */
export function unseenError(surrogate, model, space, count = 30) {
  const positive = space.parameters.names.filter((name) => space.ranges[name][0] > 0);
  const samples = [
    ...space.corners({ limit: count, seed: 11 }),
    ...space.sampleRandomly(count, { seed: 12 }),
    ...new ParameterSpace(space.parameters, space.ranges, { logarithmic: positive }).sampleRandomly(count, {
      seed: 13,
    }),
  ];
  return checkSurrogate(surrogate, (mu) => model.solve(mu).toNdarray().data, samples).max;
}
