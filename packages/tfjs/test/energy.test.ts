import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { ParameterSpace } from '@mor/functions';
import { elasticLaw } from '@mor/materials';
import { boxMesh, intervalMesh, raiseOrder, rectangleMesh, referenceElement } from '@mor/mesh';
import { cpuDevice, descendPgd, MeshNN, NeuROM, trainField } from '@mor/neurom';
import { loadTensorFlow, tfjsDevice } from '@mor/tfjs';

const distance = (a, b) => Math.hypot(...a.map((x, i) => x - b[i])) / Math.hypot(...b);
const corners = (d) => [0, 1].map((x) => Array(d).fill(x));
const square = rectangleMesh(corners(2), [2, 2], { gridType: 'tria' });
const MESHES = {
  line2: intervalMesh([0, 1], 3),
  tri3: square,
  tri6: raiseOrder(square),
  tet4: boxMesh(corners(3), [1, 1, 1]),
};
const boundaries = [{ group: 'left', displacement: [0, 0] }];

test.each(
  ['linear', 'saint-venant-kirchhoff', 'neo-hookean'].flatMap((law) => Object.keys(MESHES).map((type) => [law, type])),
)('automatic gradients of the %s energy on %s cells equal the analytic ones', async (law, type) => {
  const mesh = MESHES[type];
  const rule = referenceElement(type).quadrature(2);
  const random = new Random(1);
  const noise = (length, low, high) => Float64Array.from({ length }, () => random.uniform(low, high));
  const inputs = {
    nodes: mesh.nodes.map((x) => x + random.uniform(-0.01, 0.01)),
    u: noise(mesh.nodes.length, -0.03, 0.03),
    data: noise(mesh.cellCount * rule.weights.length * (mesh.dimension + 1), 0.5, 1),
  };
  const [automatic, analytic] = [await tfjsDevice(), cpuDevice].map((device) => {
    const gradient = { nodes: inputs.nodes.slice(), u: inputs.u.slice(), data: inputs.data.slice() };
    const energy = device({ mesh, rules: [rule], law: elasticLaw(law), lambda: 1.5, mu: 1 })(inputs, gradient);
    return { ...gradient, energy: [energy] };
  });
  for (const key of ['energy', 'nodes', 'u', 'data'])
    expect(distance(automatic[key], analytic[key])).toBeLessThan(1e-4);
});

test('a field trains as on the CPU, and leaves no tensor behind', async () => {
  const [device, tf] = [await tfjsDevice(), await loadTensorFlow()];
  const before = tf.memory().numTensors;
  const solid = { law: 'neo-hookean', E: 1, nu: 0.3, bodyForce: [0, -0.1], boundaries };
  const [there, here] = [new MeshNN(square), new MeshNN(square)];
  trainField(there, solid, { stages: [{ optimizer: 'lbfgs', epochs: 1 }], device });
  trainField(here, solid);
  expect(distance(there.values, here.values)).toBeLessThan(1e-3);
  expect(tf.memory().numTensors).toBe(before);
});

test('NN-PGD trains too', async () => {
  // The end of a bar under its own weight moves by 1 / (2 k).
  const network = new NeuROM(MESHES.line2, new ParameterSpace({ k: 1 }, [1, 2]));
  const solid = { E: 'k', bodyForce: [1], boundaries: [{ group: 'left', displacement: [0] }] };
  descendPgd(network, solid, { device: await tfjsDevice(), tolerance: 1e-2 });
  expect(Math.abs(network.solve({ k: 1.6 })[3] * 3.2 - 1)).toBeLessThan(1e-2);
});

test("an energy density of one's own is refused", async () => {
  const { energy, stress } = elasticLaw('linear');
  const options = { stages: [{ optimizer: 'lbfgs' }], device: await tfjsDevice() };
  expect(() => trainField(new MeshNN(square), { law: { energy, stress }, E: 1, boundaries }, options)).toThrow(
    /on the CPU/,
  );
});
