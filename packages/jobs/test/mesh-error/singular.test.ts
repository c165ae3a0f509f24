import { expect, test } from '@jest/globals';
import { at, box, ELL, filesOf, heat, mean, polygon, rectangle, solid } from './exact-cases.mjs';
import { runFiles } from './run.js';

const STEEL = 'E = 1000, nu = 0.3';
const clamp = (group, zero = [0, 0]) => `{ group = "${group}", displacement = [${zero}] }`;
const cantilever = (material) =>
  solid('stress', material, `${clamp('side4')}, { group = "side2", traction = [0, 0.1] }`);

// Which corners are singular is from Williams (1952), and that a point cannot carry a load from Flamant's solution.
const CASES = {
  'a re-entrant corner': {
    geo: ELL,
    job: solid('stress', STEEL, `${clamp('side5')}, { group = "side2", traction = [0, 0.1] }`),
    singular: { corner: at('von_mises', 0, 0), clamp: at('syy', -1, -1) },
    bounded: { near: at('von_mises', -0.1, 0.1), convex: at('von_mises', -1, 1), u: at('uy', 0, 0), mean: mean('sxx') },
  },
  'a clamp that keeps nothing from contracting': {
    geo: rectangle(2, 1),
    job: cantilever('E = 1000, nu = 0'),
    bounded: { corner: at('sxx', 0, 0) },
  },
  'a pin that carries no load': {
    geo: rectangle(2, 1),
    job: solid(
      'stress',
      STEEL,
      '{ group = "side4", ux = 0 }, { group = "corner1", uy = 0 }, { group = "side2", traction = [1, 0] }',
    ),
    bounded: { pin: at('sxx', 0, 0), end: at('ux', 2, 1) },
  },
  'pins that carry a beam': {
    geo: rectangle(4, 1),
    job: solid(
      'stress',
      STEEL,
      `${clamp('corner1')}, { group = "corner2", uy = 0 }, { group = "side3", traction = [0, -0.1] }`,
    ),
    singular: { pin: at('syy', 0, 0), sag: at('uy', 2, 0) },
    bounded: { middle: at('sxx', 2, 0) },
  },
  'a skew plane of symmetry, which doubles the angle at its ends': {
    // prettier-ignore
    geo: polygon([[0, 0], [2, 0], [1, 1], [0, 1]]),
    job: solid(
      'stress',
      STEEL,
      `${clamp('side4')}, { group = "side2", un = 0 }, { group = "side1", traction = [0, 0.1] }`,
    ),
    singular: { obtuse: at('von_mises', 1, 1) },
    bounded: { acute: at('von_mises', 2, 0) },
  },
  'a force at a point': {
    geo: rectangle(2, 1),
    job: solid('stress', STEEL, `${clamp('side4')}, { group = "corner3", force = [0, 0.1] }`),
    singular: { under: at('uy', 2, 1) },
    bounded: { away: at('uy', 1, 0) },
  },
  'heat that leaves through a point': {
    geo: rectangle(1, 1),
    job: heat('conductivity = 1, source = 1', '{ group = "corner1", temperature = 0 }'),
    singular: { far: at('u', 1, 1) },
  },
  'the edge of a clamped face': {
    geo: box([2, 1, 1]),
    size: 0.6,
    job: solid('', STEEL, `${clamp('x0', [0, 0, 0])}, { group = "x1", traction = [0, 0, 0.1] }`),
    singular: { edge: at('sxx', 0, 0.5, 1) },
    bounded: { centre: at('sxz', 0, 0.5, 0.5), free: at('sxx', 1, 1, 1), wall: mean('sxz', 'x0') },
  },
};

test.each(Object.keys(CASES).flatMap((name) => [1, 2].map((order) => [name, order])))(
  '%s, at order %i',
  async (name, order) => {
    const { singular = {}, bounded = {}, size = 0.25, ...problem } = CASES[name];
    const { summary } = await runFiles(filesOf({ ...problem, outputs: { ...singular, ...bounded } }, order, size));
    const marked = Object.keys(summary.accuracy).filter((output) => summary.accuracy[output].singular);
    expect(marked).toEqual(Object.keys(singular));
    expect(summary.warnings.filter((warning) => /refining will not settle/.test(warning))).toHaveLength(marked.length);
  },
);
