import { expect, test } from '@jest/globals';
import { descendPgd, discretizeSolid, NeuROM, trainPgd } from '@mor/neurom';
import { checkSurrogate } from '@mor/surrogate';
import { block, pulled, spaceOf } from './bodies.js';

const space = spaceOf({ k: [1, 4], angle: [0, 3] });
const plate = { E: 'k', nu: 0.3, bodyForce: ['sin(angle)', '-cos(angle)'], boundaries: pulled(2, 0) };
const create = (mesh = block(2, 2), parameters = space) => new NeuROM(mesh, parameters, { components: mesh.dimension });

function errorOf(network, solid) {
  const { parameterSpace, mesh } = network;
  const { model } = discretizeSolid(solid, mesh, parameterSpace);
  const samples = [...parameterSpace.corners(), ...parameterSpace.sampleRandomly(20, { seed: 7 })];
  return checkSurrogate(network.toSurrogate(), (mu) => model.solve(mu).toArray(), samples).max;
}

test.each([
  ['L-BFGS', undefined],
  ['Adam and L-BFGS', [{ optimizer: 'adam', epochs: 20 }, { optimizer: 'lbfgs' }]],
])('%s find the two modes of turning gravity', (_, stages) => {
  const network = create();
  descendPgd(network, plate, { stages, tolerance: 1e-3 });
  expect(network.modes).toBe(2);
  expect(errorOf(network, plate)).toBeLessThan(1e-3);
});

test('a nonlinear law trains, and imposed displacements stay exact', () => {
  const solid = { law: 'neo-hookean', E: 'k', bodyForce: [2], boundaries: pulled(1, 0.3) };
  const network = create(block(1, 6), spaceOf({ k: [1, 4] }));
  descendPgd(network, solid, { tolerance: 1e-3 });
  expect(errorOf(network, solid)).toBeLessThan(1e-3);
  expect(network.solve({ k: 1.7 }).at(-1)).toBeCloseTo(0.3, 14);
});

test('free parameter nodes crowd where 1 / k bends, and a free mesh lowers the loss', () => {
  const solid = { ...plate, bodyForce: [0, -1], boundaries: plate.boundaries.slice(0, 1) };
  const train = (unfreeze) => {
    const network = unfreeze(create(block(2, 2), spaceOf({ k: [1, 10] })));
    return { network, ...descendPgd(network, solid, { refineParameters: false, maxModes: 1 }).history.at(-1) };
  };
  const [frozen, parameters, mesh] = [(n) => n, (n) => n.unfreezeMeshPara(), (n) => n.unfreezeMesh()].map(train);
  const { nodes } = parameters.network.parameterModes[0];
  expect([nodes[0], nodes[4]]).toEqual([1, 10]);
  expect(nodes[1] - nodes[0]).toBeLessThan((nodes[4] - nodes[3]) / 3);
  expect(parameters.error).toBeLessThan(frozen.error / 2);
  expect(mesh.loss).toBeLessThan(1.001 * frozen.loss);
  expect(mesh.network.mesh.measure()).toBeCloseTo(1, 12);
});

test.each([
  ['freezeSpace', (network) => network.spaceModes.data, (network) => network.parameterModes[0].values.data],
  ['freezePara', (network) => network.parameterModes[0].values.data, (network) => network.spaceModes.data],
])('%s keeps those weights bit for bit', (freeze, kept, changed) => {
  const network = create();
  const problem = discretizeSolid(plate, network.mesh, space);
  trainPgd(network, problem, { tolerance: 1e-2 });
  const before = NeuROM.fromSurrogate(network.toSurrogate());
  descendPgd(
    network[freeze](),
    { ...plate, E: '2 * k' },
    { stages: [{ optimizer: 'adam', epochs: 3 }, { optimizer: 'lbfgs' }] },
  );
  expect(kept(network)).toEqual(kept(before));
  expect(changed(network)).not.toEqual(changed(before));
  expect(() => trainPgd(network, problem)).toThrow(/Unfreeze/);
});

test('data that do not separate are refused', () => {
  expect(() => descendPgd(create(), { ...plate, E: '2 + sin(k * angle)' })).toThrow(/sums of products/);
});
