import { describe, expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { ExpressionFunction } from '@mor/functions';
import { dot } from '@mor/linalg';
import { discretizeSolid, MeshNN, NeuROM } from '@mor/neurom';
import { Collocation } from '../src/bar/collocation.js';
import { EnergyDescent, linearTwin } from '../src/training/energy-descent.js';
import { viewWeights } from '../src/training/weights.js';
import { block, ELEMENTS, LAWS, pulled, spaceOf } from './bodies.js';

const random = new Random(3);
const fill = (values, low, high) => values.forEach((_, i) => (values[i] = random.uniform(low, high)));

/** The analytic slope along a random direction in some weights, over the slope by central differences. */
function slopeRatio(network, descent, pick, step = 1e-5) {
  const { x, objective } = descent;
  const [sizes, direction, gradient] = [descent.sizes(), x.map(() => 0), x.map(() => 0)];
  fill(pick(viewWeights(network, direction)), -1, 1);
  sizes.forEach((size, i) => (direction[i] *= size));
  const at = (t) =>
    objective(
      x.map((value, i) => value + t * direction[i]),
      gradient.slice(),
    );
  objective(x, gradient);
  return dot(gradient, direction) / ((at(step) - at(-step)) / (2 * step));
}

describe.each(LAWS)('the %s energy', (law) => {
  test.each([...ELEMENTS, [2, 2, 'rect']].map(([d, order, gridType = 'tria']) => [d, order, gridType]))(
    'of a field has exact gradients in %iD at order %i (%s)',
    (dimension, order, gridType) => {
      const network = new MeshNN(block(dimension, 3, { order, gridType })).unfreezeMesh();
      fill(network.values, -0.01, 0.01);
      const bodyForce = ['sin(3 * x)', 'x * y', '0.5'].slice(0, dimension);
      const solid = { law, E: '2 + x**2', nu: 0.3, bodyForce, boundaries: pulled(dimension, 0.1) };
      const descent = new EnergyDescent(network, solid, linearTwin(network, solid));
      expect(
        descent.objective(descent.x, descent.x.slice()) / discretizeSolid(solid, network.mesh).energy(network.values),
      ).toBeCloseTo(1, 10);
      expect(slopeRatio(network, descent, ({ space }) => space.data)).toBeCloseTo(1, 6);
      expect(slopeRatio(network, descent, ({ shift }) => shift)).toBeCloseTo(1, 6);
    },
  );

  test('of NN-PGD has exact gradients in all four kinds of weight', () => {
    const space = spaceOf({ k: [1, 5], angle: [0, 2] }, { logarithmic: ['k'] });
    const network = new NeuROM(block(2, 2), space, { components: 2, parameterNodes: { k: 3, angle: 4 } });
    network.unfreezeMesh().unfreezeMeshPara();
    network.parameterModes[0] = network.parameterModes[0].resampled(network.parameterModes[0].nodes, 2);
    [0, 1].forEach(() => network.addMode());
    fill(network.spaceModes.data, -0.01, 0.01);
    network.parameterModes.forEach(({ values }) => fill(values.data, -1, 1));
    const solid = {
      law,
      E: 'k + x * angle',
      nu: 0.3,
      bodyForce: ['sin(angle) * y', 'k * cos(angle)'],
      boundaries: pulled(2, 0),
    };
    const descent = new EnergyDescent(network, solid, linearTwin(network, solid));
    const picks = [0, 1].flatMap((k) => [({ factors }) => factors[k].values.data, ({ factors }) => factors[k].nodes]);
    for (const pick of [({ space }) => space.data, ({ shift }) => shift, ...picks]) {
      expect(slopeRatio(network, descent, pick)).toBeCloseTo(1, 6);
    }
  });
});

test('the barrier against small cells has an exact gradient, and forbids a folded one', () => {
  const network = new MeshNN(block(2, 1)).unfreezeMesh();
  const solid = { E: 1, nu: 0.3, boundaries: pulled(2, 0.1) };
  const descent = new EnergyDescent(network, solid, linearTwin(network, solid));
  const centre = network.mesh.nodes.indexOf(0.5);
  descent.x[centre] = 0.497;
  expect(slopeRatio(network, descent, ({ shift }) => shift, 1e-7)).toBeCloseTo(1, 5);
  descent.x[centre] = 0.501;
  expect(descent.objective(descent.x, descent.x.slice())).toBe(Infinity);
});

test('the two-field loss has an exact gradient in the nodes', () => {
  const meshes = [block(1, 4, { order: 2 }), block(1, 4)];
  const source = new ExpressionFunction('sin(5 * x)', { coordinates: ['x'] });
  const settings = { pointsPerElement: 6, equilibriumWeight: 3, constitutiveWeight: 2 };
  const collocation = new Collocation(
    meshes,
    source,
    new Map([
      [0, 0],
      [4, 0.1],
    ]),
    settings,
  );
  const { nodes } = meshes[0];
  const gradient = nodes.map(() => 0);
  collocation.fit(nodes, gradient);
  const at = (t) => collocation.fit(nodes.with(2, nodes[2] + t)).loss;
  expect(gradient[2] / ((at(1e-5) - at(-1e-5)) / 2e-5)).toBeCloseTo(1, 6);
});
