import { expect, test } from '@jest/globals';

import { fromRows, matrix } from '@mor/linalg';
import { Mesh, raiseOrder } from '@mor/mesh';
import { ConstantMap, Surrogate } from '../src/index.js';
import { bar, MESHES, plate, pointsOf, solid, withRegion } from './models.js';

const close = (values) => Object.fromEntries(Object.entries(values).map(([name, x]) => [name, expect.closeTo(x, 11)]));

test('means and point values follow the parameters', () => {
  const outputs = [
    { name: 'mean', mean: 'u' },
    { name: 'end', mean: 'u', group: 'right' },
    { name: 'inside', value: 'u', at: [0.3] },
  ];
  const model = bar({ outputs });
  expect(model.outputNames).toEqual(['mean', 'end', 'inside']);
  expect(model.outputs({ k: 3, q: 2 })).toEqual(close({ mean: 9 / 2 + 6 / 6, end: 9, inside: 2.7 + 6 * 0.21 }));
  expect(model.outputs({ k: 1, q: 0 })).toEqual(close({ mean: 0.5, end: 1, inside: 0.3 }));
});

test.each(Object.keys(MESHES))('a mean is weighted by measure on graded %s cells', (type) => {
  const even = MESHES[type]();
  const graded = (x) => (x < 1 ? 0.8 * x : 1.2 * x - 0.4);
  const mesh = even.withNodes(even.nodes.map((x, i) => (i % even.dimension ? x : graded(x))));
  const model = solid(mesh, (...x) => x, { outputs: [{ name: 'x', mean: 'ux' }] });
  expect(model.outputs()).toEqual(close({ x: 1 }));
});

test('a magnitude at a point is that of the vector there', () => {
  const model = solid(plate([1, 1]), (x, y) => [x - 1, y - 0.5], {
    outputs: [{ name: 'u', value: 'u', at: [1.3, 0.9] }],
  });
  expect(model.outputs()).toEqual(close({ u: 0.5 }));
});

test('a mean over a side is by length, and over points by node', () => {
  const base = raiseOrder(plate());
  const [left, right] = [0, 2].map((x) => pointsOf(base).findIndex((point) => point[0] === x));
  const points = {
    dimension: 0,
    tag: 1,
    name: 'ends',
    blocks: [{ type: 'point', connectivity: Int32Array.of(left, right, right) }],
  };
  const outputs = [
    { name: 'side', mean: 'uy', group: 'top' },
    { name: 'size', mean: 'u', group: 'top' },
    { name: 'ends', mean: 'ux', group: 1, dimension: 0 },
  ];
  const model = solid(new Mesh({ ...base, groups: [...base.groups, points] }), (x) => [3 * x * x, -4 * x * x], {
    outputs,
  });
  expect(model.outputs()).toEqual(close({ side: -16 / 3, size: 20 / 3, ends: 6 }));
});

test.each([
  ['fixed', '3'],
  ['parametric', 'p'],
  ['parametric and varying', 'p + 0 * x'],
])('stress outputs with a %s modulus keep to their own side of an interface', (_, E) => {
  const mesh = withRegion(raiseOrder(plate()), 'upper', (_, y) => y > 0.5);
  const model = solid(mesh, (x) => [(x * x) / 2, 0], {
    parameters: [{ name: 'p', range: [1, 5] }],
    materials: [
      { E: '1', nu: '0' },
      { group: 'upper', E, nu: '0' },
    ],
    outputs: [
      { name: 'upper', mean: 'sxx', group: 'upper' },
      { name: 'mises', mean: 'von_mises', group: 'upper' },
      { name: 'below', value: 'sxx', at: [1.3, 0.45] },
      { name: 'above', value: 'von_mises', at: [1.3, 0.55] },
      { name: 'top', mean: 'sxx', group: 'top' },
      { name: 'all', mean: 'sxx' },
    ],
  });
  expect(model.outputs({ p: 3 })).toEqual(close({ upper: 3, mises: 3, below: 1.3, above: 3.9, top: 3, all: 2 }));
});

test('a model may hold outputs alone, whose terms add up and may depend on time', () => {
  const model = new Surrogate({
    parameters: [{ name: 'p', range: [0, 2] }],
    basis: matrix(2, 0),
    map: new ConstantMap(
      fromRows([
        [0, 0],
        [2, 4],
      ]),
    ),
    times: Float64Array.of(0, 2),
    outputs: [
      { name: '__proto__', weights: Float64Array.of(1, 0), coefficient: '1 / p' },
      { name: '__proto__', weights: Float64Array.of(0, 1), coefficient: 't' },
    ],
  });
  expect(Object.entries(model.outputs({ p: 0.5 }, { time: 1.5 }))).toEqual([['__proto__', 1.5 / 0.5 + 3 * 1.5]]);
  expect(() => model.outputs({ p: 0 })).toThrow(/Infinity for p = 0/);
  expect(model.fieldNames).toEqual([]);
  expect(() => model.solve({ p: 1 })).toThrow(/outputs only/);
});

test.each([
  [[{ name: 'a', mean: 'sxx' }], /Output "a".*no field "sxx"/],
  [[{ name: 'a', mean: 'u', group: 'Right' }], /Output "a".*Did you mean "right"/s],
  [[{ name: 'a', value: 'u', at: [2] }], /Output "a".*\(2\) is outside the mesh/],
  [[{ name: 'a', value: 'u', at: [0, 0] }], /Output "a".*coordinate/],
  [[{ name: 'a', weights: Float64Array.of(1) }], /Output "a".*1 weights for 2 modes/],
  [[{ name: 'a', weights: Float64Array.of(1, 1), coefficient: 'kk' }], /Output "a".*kk/s],
  [
    [
      { name: 'a', mean: 'u' },
      { name: 'a', mean: 'u' },
    ],
    /Two outputs are named "a"/,
  ],
])('a bad output is refused when the model is made (%#)', (outputs, message) => {
  expect(() => bar({ outputs })).toThrow(message);
});
