import { describe, expect, test } from '@jest/globals';
import { discretizeElasticity, discretizeHeat } from '@mor/discretizers';
import { ParameterSpace } from '@mor/functions';
import { boxMesh, intervalMesh, rectangleMesh } from '@mor/mesh';
import { discretizeParametricProblem, NeuROM, trainPgd } from '@mor/neurom';
import { checkSurrogate } from '@mor/surrogate';
import { block } from './bodies.js';

const spaceOf = (ranges, options) =>
  new ParameterSpace(Object.fromEntries(Object.keys(ranges).map((name) => [name, 1])), ranges, options);
const plate = (cells = 6) =>
  rectangleMesh(
    [
      [0, 0],
      [10, 10],
    ],
    [cells, cells],
    { gridType: 'tria' },
  );
const clamped = (dimension) => [{ group: 'bottom', displacement: Array(dimension).fill(0) }];

function train(problem, space, { parameterNodes, ...options } = {}) {
  const network = new NeuROM(problem.mesh, space, {
    components: problem.components,
    parameterNodes,
  });
  const { history } = trainPgd(network, problem, options);
  return { network, history, error: errorOf(network, problem) };
}

function errorOf(network, problem) {
  const space = network.parameterSpace;
  const samples = [...space.corners(), ...space.sampleRandomly(30, { seed: 99 })];
  return checkSurrogate(network.toSurrogate(), (mu) => problem.exactModel.solve(mu).toArray(), samples);
}

describe("NeuROM's problems", () => {
  const ranges = { E: [1e-3, 1e-2], theta: [0, 6.29], phi: [0, 3] };
  const build = (name, mesh, space, boundaries = clamped(mesh.dimension)) =>
    discretizeParametricProblem(name, { mesh, E: 1, nu: 0.3, boundaries }, space);

  // The solution is 1/E times a combination of the responses to each component of gravity.
  test.each([
    ['MonoStiffness', 1, plate()],
    ['AngleStiffness', 2, plate()],
    [
      'AngleStiffness',
      3,
      boxMesh(
        [
          [0, 0, 0],
          [4, 10, 3],
        ],
        [2, 4, 2],
      ),
    ],
  ])('%s with %i parameters has that rank', (name, count, mesh) => {
    const space = spaceOf(Object.fromEntries(Object.entries(ranges).slice(0, count)));
    const { network, error } = train(build(name, mesh, space), space);
    expect(network.modes).toBe(count);
    expect(error.max).toBeLessThan(1e-5);
  });

  test('the loss is the mean energy', () => {
    // The energy is proportional to 1/E, whose mean over [a, b] is ln(b/a) / (b - a).
    const space = spaceOf({ E: ranges.E });
    const problem = build('MonoStiffness', plate(), space);
    const unit = problem.energy(problem.model.solve({ E: 0.01 }).toArray(), { E: 0.01 }) * 0.01;
    expect(train(problem, space).history.at(-1).loss / ((unit * Math.log(10)) / 9e-3)).toBeCloseTo(1, 6);
  });

  test('a fixed linear grid stays, and fits 1/E better than its interpolant', () => {
    const space = spaceOf({ E: ranges.E });
    const { network, error } = train(build('MonoStiffness', plate(), space), space, {
      refineParameters: false,
      parameterNodes: { E: 10 },
    });
    expect([network.modes, network.parameterModes[0].order, network.parameterModes[0].nodes.length]).toEqual([
      1, 1, 10,
    ]);
    // The interpolant of 1/E on [1, 2] is 12.5 % off at 1.5.
    expect(error.max).toBeLessThan(0.125);
    expect(error.max).toBeGreaterThan(0.01);
  });

  test('imposed displacements hold exactly, on every mesh level', () => {
    const space = spaceOf({ E: ranges.E, theta: ranges.theta });
    const boundaries = [...clamped(2), { group: 'top', displacement: [0, 0.3] }];
    const coarse = train(build('AngleStiffness', plate(3), space, boundaries), space).network;
    const problem = build('AngleStiffness', plate(7), space, boundaries);
    const network = new NeuROM(problem.mesh, space, { components: 2 });
    network.initFromPrevious(coarse);
    trainPgd(network, problem);
    expect(network.modes).toBeLessThanOrEqual(4);
    expect(errorOf(network, problem).max).toBeLessThan(1e-5);
    const u = network.solve({ E: 0.0042, theta: 2.1 });
    for (const node of problem.mesh.groupNodes(problem.mesh.group('top'))) expect(u[2 * node + 1]).toBeCloseTo(0.3, 14);
  });

  test('a moving interface is the sharp one in the check', () => {
    const space = spaceOf({ E: ranges.E, alpha: [0, 10] });
    const problem = build('BiStiffness', plate(), space);
    const mono = build('MonoStiffness', plate(), spaceOf({ E: [1e-3, 1] }));
    const tip = (model, mu) => model.solve(mu).norm()[0];
    expect(tip(problem.exactModel, { E: 0.005, alpha: 0 }) / tip(mono.model, { E: 0.006 })).toBeCloseTo(1, 10);
    expect(tip(problem.exactModel, { E: 0.005, alpha: 10 }) / tip(mono.model, { E: 0.001 })).toBeCloseTo(1, 10);
    const { network, error } = train(problem, space, { maxModes: 20, parameterNodes: { alpha: 20 } });
    expect(network.modes).toBe(20);
    expect(error.mean).toBeLessThan(0.044);
  });
});

describe('problems of our own', () => {
  test("-(k u')' = 1 with u(0) = 0 and u(1) = g² matches its formula", () => {
    const space = spaceOf({ k: [1e-3, 10], g: [-1, 2] }, { logarithmic: ['k'] });
    const boundaries = [
      { group: 'left', temperature: 0 },
      { group: 'right', temperature: 'g**2' },
    ];
    const problem = discretizeHeat({
      mesh: intervalMesh([0, 1], 8),
      parameterSpace: space,
      materials: [{ conductivity: 'k', source: 1 }],
      boundaries,
    });
    const model = train(problem, space, { tolerance: 1e-7 }).network.toSurrogate();
    const [middle, end] = model.sample(Float64Array.of(0.5, 1), { k: 0.37, g: 1.3 });
    expect(middle).toBeCloseTo(1.69 / 2 + 1 / (8 * 0.37), 6);
    expect(end).toBeCloseTo(1.69, 13);
  });

  const twoMaterials = (scale) => {
    const space = spaceOf({
      soft: [1e3 * scale, 2e4 * scale],
      stiff: [7e4 * scale, 21e4 * scale],
      load: [0, 50 * scale],
      nu: [0.2, 0.4],
    });
    const problem = discretizeElasticity({
      mesh: plate(),
      parameterSpace: space,
      materials: [{ E: 'soft * (x < 5) + stiff * (x >= 5)', nu: 'nu' }],
      boundaries: [...clamped(2), { group: 'top', traction: ['load', 0] }],
    });
    return train(problem, space, { tolerance: 1e-3 });
  };

  test('two materials, a load from zero and a varying nu meet the tolerance, in any units', () => {
    const [megapascal, pascal] = [twoMaterials(1), twoMaterials(1e6)];
    expect(megapascal.error.max).toBeLessThan(1e-3);
    expect(pascal.network.modes).toBe(megapascal.network.modes);
    expect(pascal.error.max / megapascal.error.max).toBeCloseTo(1, 1);
  });

  test('no load gives the zero model', () => {
    const space = spaceOf({ E: [1, 2] });
    const problem = discretizeElasticity({
      mesh: plate(2),
      parameterSpace: space,
      materials: [{ E: 'E', nu: 0.3 }],
      boundaries: clamped(2),
    });
    expect(Math.max(...train(problem, space).network.solve({ E: 1.5 }).map(Math.abs))).toBe(0);
  });

  test('a coefficient that does not separate is refused with a method that works', () => {
    const space = spaceOf({ a: [1, 2], b: [1, 2] });
    const problem = discretizeElasticity({
      mesh: plate(2),
      parameterSpace: space,
      materials: [{ E: 'sqrt(a + b)', nu: 0.3, bodyForce: [0, 1] }],
      boundaries: clamped(2),
    });
    expect(() => train(problem, space)).toThrow(/products of one-parameter factors.*"greedy"/);
  });
});

test('a sweep gets the full solves of the validation, and an unknown option is refused', () => {
  const mesh = block(2, 2);
  const space = spaceOf({ E: [1, 2] });
  const boundaries = [
    { group: 'left', displacement: [0, 0] },
    { group: 'right', traction: [1, 0] },
  ];
  const problem = discretizeElasticity({ mesh, parameterSpace: space, materials: [{ E: 'E', nu: 0 }], boundaries });
  const network = new NeuROM(mesh, space, { components: 2 });
  expect(() => trainPgd(network, problem, { max_modes: 3 })).toThrow(/Did you mean "maxModes"/);
  const counts = [];
  const map = (count, task) => (counts.push(count), Array.from({ length: count }, (_, i) => task(i)));
  expect(trainPgd(network, problem, { sweep: { map } }).history.at(-1).error).toBeLessThan(1e-5);
  // The two ends, and four points between them.
  expect(counts).toEqual([6]);
});
