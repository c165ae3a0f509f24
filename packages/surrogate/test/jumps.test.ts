import { describe, expect, test } from '@jest/globals';
import { intervalMesh, Mesh, raiseOrder } from '@mor/mesh';
import { SidedStress } from '../src/internal.js';
import { MESHES, plate, pointsOf, solid, withRegion } from './models.js';

const [HARD, SOFT] = [200, 1];
const close = (values) => Object.fromEntries(Object.entries(values).map(([name, x]) => [name, expect.closeTo(x, 6)]));
const distinct = (values) =>
  [...new Set(Array.from(values, (value) => Number(value.toFixed(6))))].sort((a, b) => a - b);

function pictureOf(model, name, mu = {}) {
  const sided = SidedStress.of(model);
  return {
    slots: sided.field(name, mu, {}, new Float64Array(sided.nodes.length)),
    cells: sided.cellField(name, mu, {}),
  };
}

describe.each(Object.keys(MESHES))('on %s cells under a uniform strain', (type) => {
  const base = MESHES[type]();
  const d = base.dimension;
  // A line of the mesh.
  const line = type.startsWith('quad') ? 4 / 3 : 1;
  const mesh = withRegion(base, 'soft', (x) => x > line);
  const at = (x) => [x, 0.3, 0.4].slice(0, d);
  const stretch = (x) => [x, 0, 0].slice(0, d);
  const around = (jump) => [
    { name: 'before', value: 'sxx', at: at(jump - 0.01) },
    { name: 'after', value: 'von_mises', at: at(jump + 0.01) },
    { name: 'all', mean: 'sxx' },
  ];
  const meanOf = (jump) => (HARD * jump + SOFT * (2 - jump)) / 2;

  test.each([
    [
      'groups',
      [
        { E: `${HARD}`, nu: '0' },
        { group: 'soft', E: `${SOFT}`, nu: '0' },
      ],
    ],
    ['a formula', [{ E: `${HARD} if x < ${line} else ${SOFT}`, nu: '0' }]],
  ])('each side of a jump by %s has its own stress', (_, materials) => {
    const hasTop = mesh.groups.some(({ name }) => name === 'top');
    const sides = hasTop ? [{ name: 'top', mean: 'von_mises', group: 'top' }] : [];
    const model = solid(mesh, stretch, { materials, outputs: [...around(line), ...sides] });
    expect(model.outputs()).toEqual(
      close({ before: HARD, after: SOFT, all: meanOf(line), ...(hasTop && { top: meanOf(line) }) }),
    );
    const { slots, cells } = pictureOf(model, 'sxx');
    expect(distinct(slots)).toEqual([SOFT, HARD]);
    expect([...cells]).toEqual(
      Array.from(cells, (_, cell) => expect.closeTo(mesh.centroids()[cell * d] < line ? HARD : SOFT, 6)),
    );
  });

  test('a jump that moves with a parameter is followed, through cells and along them', () => {
    const materials = [{ E: `${HARD} if x < c else ${SOFT}`, nu: '0' }];
    const outputs = around(0.8);
    const model = solid(mesh, stretch, { materials, parameters: [{ name: 'c', range: [0.2, 1.8] }], outputs });
    for (const c of [0.8, 0.4, line, 0.795, 1.6]) {
      const { before, after, all } = model.outputs({ c });
      expect({ before, after }).toEqual(close({ before: c > 0.79 ? HARD : SOFT, after: c > 0.81 ? HARD : SOFT }));
      // The rule in a cut cell places the jump to within a fiftieth of a cell, and the widest is 1.
      expect(Math.abs(all - meanOf(c))).toBeLessThan((0.02 * HARD) / 2);
      expect(distinct(pictureOf(model, 'sxx', { c }).slots)).toEqual([SOFT, HARD]);
    }
  });

  test.each([0.8, line])('a steep tanh at %f gives the modulus at the point times the strain', (jump) => {
    const modulus = (x) => 100.5 - 99.5 * Math.tanh((x - jump) / 0.01);
    const xs = [-0.1, -0.01, 0.003, 0.02, 0.1].map((offset) => jump + offset);
    const model = solid(mesh, stretch, {
      materials: [{ E: `100.5 - 99.5 * tanh((x - ${jump}) / 0.01)`, nu: '0' }],
      outputs: xs.map((x, i) => ({ name: `p${i}`, value: 'sxx', at: at(x) })),
    });
    Object.values(model.outputs()).forEach((value, i) => expect(value / modulus(xs[i])).toBeCloseTo(1, 4));
  });
});

test.each([1, 0.8])('a jump of ν at x = %f, and one of 2 % in E, are jumps', (jump) => {
  const outputs = [-0.01, 0.01].map((offset, i) => ({ name: `p${i}`, value: 'syy', at: [jump + offset, 0.3] }));
  const stresses = (material) =>
    Object.values(solid(raiseOrder(plate()), (x, y) => [0, y], { materials: [material], outputs }).outputs());
  expect(stresses({ E: '1', nu: `0.4 * (x < ${jump})` })).toEqual([expect.closeTo(1 / 0.84, 9), expect.closeTo(1, 9)]);
  expect(stresses({ E: `100 + 2 * (x < ${jump})`, nu: '0' })).toEqual([expect.closeTo(102, 9), expect.closeTo(100, 9)]);
});

test.each([1, 2])('bars in series of order %i have one stress, also in the cell that the jump cuts', (order) => {
  const xs = [0.7, 0.76, 0.79, 0.81, 0.9, 0.99];
  const model = solid(intervalMesh([0, 2], 8, { order }), (x) => [x < 0.8 ? x / HARD : 0.8 / HARD + x - 0.8], {
    materials: [{ E: `${HARD} if x < 0.8 else 1`, nu: '0' }],
    outputs: [...xs.map((x) => ({ name: `at ${x}`, value: 'sxx', at: [x] })), { name: 'all', mean: 'sxx' }],
  });
  const { slots, cells } = pictureOf(model, 'sxx');
  expect(distinct([...Object.values(model.outputs()), ...slots, ...cells, ...model.field('sxx')])).toEqual([1]);
});

test.each([
  ['saint-venant-kirchhoff', (s) => (s * (s * s - 1)) / 2],
  ['neo-hookean', (s) => (s - 1 / s) / 2],
])('under %s each side has its own stress', (law, stressOfUnitModulus) => {
  const model = solid(raiseOrder(plate()), (x, y) => [0, 0.2 * y], {
    law,
    plane: 'strain',
    materials: [{ E: `${HARD} if x < 0.8 else ${SOFT}`, nu: '0' }],
    outputs: [0.79, 0.81].map((x, i) => ({ name: `p${i}`, value: 'syy', at: [x, 0.3] })),
  });
  expect(model.outputs()).toEqual(close({ p0: HARD * stressOfUnitModulus(1.2), p1: SOFT * stressOfUnitModulus(1.2) }));
});

test('a side that ends at an interface keeps its own stress, and the interface has the mean of both', () => {
  const base = withRegion(plate(), 'soft', (x) => x > 1);
  const node = (x, y) => pointsOf(base).findIndex((point) => point[0] === x && point[1] === y);
  const curve = (name, tag, ...ends) => ({
    dimension: 1,
    tag,
    name,
    blocks: [{ type: 'line2', connectivity: Int32Array.from(ends) }],
  });
  const curves = [curve('side', 201, node(1, 1), node(1.5, 1)), curve('bond', 202, node(1, 0), node(1, 0.5))];
  const model = solid(new Mesh({ ...base, groups: [...base.groups, ...curves] }), (x, y) => [0, y], {
    materials: [
      { E: `${HARD}`, nu: '0' },
      { group: 'soft', E: `${SOFT}`, nu: '0' },
    ],
    outputs: curves.map(({ name }) => ({ name, mean: 'syy', group: name })),
  });
  expect(model.outputs()).toEqual(close({ side: SOFT, bond: (HARD + SOFT) / 2 }));
});

test.each(['1 + 1000 * x', 'exp(6 * x)', '2 + sin(p * x)', '1 + p * (x - 1.1)**2', '1 + sqrt(x)'])(
  'the smooth modulus %s has no jump',
  (E) => {
    for (const mesh of [plate(), raiseOrder(plate())]) {
      const model = solid(mesh, (x) => [x, 0], {
        materials: [{ E, nu: '0.3' }],
        parameters: [{ name: 'p', range: [1, 2] }],
      });
      expect(SidedStress.of(model) === undefined).toBe(true);
    }
  },
);
