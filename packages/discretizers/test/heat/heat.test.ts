import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ParameterSpace } from '@mor/functions';
import { intervalMesh, readMsh } from '@mor/mesh';
import { affineTerms } from '@mor/operators';
import { FORMS, msh, SQUARE } from '../../../mesh/test/square.js';
import { discretizeHeat } from '../../src/index.js';
import { distortedMesh, ELEMENTS, pointsOf, relativeError, withCellGroups } from '../fem/meshes.js';

describe('-Δu = 1 on four triangles around the centre of the unit square gives 1/12', () => {
  function square({
    tags = [1, 2, 3, 4, 5],
    stray = false,
    twice = false,
    flipped = [],
    surfaceTag = 2,
    lineEnd = '\n',
  }) {
    const places = ['0 0', '1 0', '1 1', '0 1', '0.5 0.5'];
    const nodes = [...tags.map((tag, i) => `${tag} ${places[i]} 0`), ...(stray ? ['77 9 9 0'] : [])];
    const sides = [0, 1, 2, 3].map((i) => [tags[i], tags[(i + 1) % 4]]);
    const listed = (rim, body) => [
      ...sides.map((side) => `1 2 ${rim} 1 ${side.join(' ')}`),
      ...sides.map(
        (side, i) => `2 2 ${body} 1 ${(flipped.includes(i) ? side.toReversed() : side).join(' ')} ${tags[4]}`,
      ),
    ];
    const cells = [...listed(1, surfaceTag), ...(twice ? listed(5, 6) : [])].map((line, i) => `${i + 1} ${line}`);
    const section = (name, lines) => [`$${name}`, lines.length, ...lines, `$End${name}`];
    const text = [
      '$MeshFormat',
      '2.2 0 8',
      '$EndMeshFormat',
      ...section('Nodes', nodes),
      ...section('Elements', cells),
      '',
    ];
    return readMsh(new TextEncoder().encode(text.join(lineEnd)));
  }

  test.each(FORMS)('MSH %s, %s', (version, encoding) => {
    const mesh = readMsh(msh(SQUARE, version, encoding));
    const problem = {
      mesh,
      materials: [{ group: 'body', conductivity: 1, source: 1 }],
      boundaries: [{ group: 'rim', temperature: 0 }],
    };
    expect(discretizeHeat(problem).model.solve().toArray()[4]).toBeCloseTo(1 / 12, 15);
  });

  test.each([
    {},
    { lineEnd: ' \r\n' },
    { tags: [40, 7, 300, 2, 11] },
    { stray: true },
    { twice: true },
    { surfaceTag: 1 },
    { flipped: [1] },
    { flipped: [0, 1, 2, 3] },
  ])('%j', (variant) => {
    const groups = [variant.surfaceTag ?? 2, ...(variant.twice ? [6] : [])];
    const materials = groups.map((group) => ({ group, conductivity: 1, source: 1 }));
    const { model, energy } = discretizeHeat({
      mesh: square(variant),
      materials,
      boundaries: [{ group: 1, temperature: 0 }],
    });
    const u = model.solve().toArray();
    expect(relativeError(u.toSorted(), [0, 0, 0, 0, 1 / 12])).toBeLessThan(1e-15);
    expect(energy(u)).toBeCloseTo(-1 / 72, 15);
  });
});

test.each([...ELEMENTS, 'mixed'])('%s conducts a uniform flux to a convecting side', (type) => {
  const mesh = distortedMesh(type, 2);
  const boundaries = [
    { group: 'left', flux: 6 },
    { group: 'right', convection: { h: 3, ambient: 20 } },
  ];
  const { model } = discretizeHeat({ mesh, materials: [{ conductivity: 2 }], boundaries });
  expect(
    relativeError(
      model.solve().toArray(),
      pointsOf(mesh).map(([x]) => 22 + 3 * (1 - x)),
    ),
  ).toBeLessThan(1e-13);
});

test('a wall of two layers is affine in all its data', () => {
  const mesh = withCellGroups(intervalMesh([0, 2], 4), { inner: ([x]) => x < 1 });
  const { model, coercivityBound, interpolated } = discretizeHeat({
    mesh,
    parameterSpace: new ParameterSpace({ k: 1, h: 1, inside: 1, outside: 1 }, [1, 9]),
    materials: [{ group: 'inner', conductivity: 'k' }, { conductivity: 4 }],
    boundaries: [
      { group: 'left', temperature: 'inside' },
      { group: 'right', convection: { h: 'h', ambient: 'outside' } },
    ],
  });
  const mu = { k: 2, h: 8, inside: 9, outside: 2 };
  const flux = (9 - 2) / (1 / 2 + 1 / 4 + 1 / 8);
  expect(model.solve(mu).toArray()[4]).toBeCloseTo(2 + flux / 8, 13);
  expect([affineTerms(model.operator).length, affineTerms(model.rhs).length, interpolated.length]).toEqual([3, 3, 0]);
  expect(coercivityBound.evaluate(mu)).toBeCloseTo(2 / 5, 14);
});

describe('in time', () => {
  const mesh = intervalMesh([0, 1], 16, { order: 2 });
  const ends = (temperature) => ['left', 'right'].map((group) => ({ group, temperature }));

  test('a quenched slab follows its Fourier series, to first order in the step', () => {
    const series = ([x]) =>
      [1, 3, 5, 7].reduce(
        (sum, n) => sum + (4 / (n * Math.PI)) * Math.sin(n * Math.PI * x) * Math.exp(-0.1 * (n * Math.PI) ** 2),
        0,
      );
    const [coarse, fine] = [100, 200].map((steps) => {
      const { model } = discretizeHeat({
        mesh,
        parameterSpace: new ParameterSpace({ c: 1 }, [1, 9]),
        materials: [{ conductivity: 2, capacity: 'c' }],
        boundaries: ends(0),
        time: { end: 0.3, steps, initial: 1 },
      });
      return model.solve({ c: 6 }).toArray(steps);
    });
    const exact = pointsOf(mesh).map(series);
    expect(relativeError(fine, exact)).toBeLessThan(4e-3);
    expect(relativeError(coarse, exact) / relativeError(fine, exact)).toBeCloseTo(2, 0);
  });

  test('boundary values may depend on the position, the time and the parameters', () => {
    const exact = 'a * (t + x**2 / 2)';
    const { model } = discretizeHeat({
      mesh,
      parameterSpace: new ParameterSpace({ a: 1 }, [1, 9]),
      materials: [{ conductivity: 1 }],
      boundaries: ends(exact),
      time: { end: 2, steps: 3, initial: exact },
    });
    expect(model.parameters.names).toEqual(['a']);
    expect(
      relativeError(
        model.solve({ a: 3 }).toArray(3),
        pointsOf(mesh).map(([x]) => 3 * (2 + (x * x) / 2)),
      ),
    ).toBeLessThan(1e-12);
  });

  test('an insulated rod keeps all the heat of a moving source', () => {
    const { model, exactModel, interpolated, coercivityBound } = discretizeHeat({
      mesh,
      materials: [{ conductivity: 1, capacity: 2, source: '1.5 + exp(-200 * (x - 0.4 - t / 10)**2)' }],
      boundaries: [],
      time: { end: 2, steps: 10, initial: 0 },
    });
    expect(interpolated.map(({ what }) => what)).toEqual(['source of the material']);
    const U = model.solve();
    expect(U.at(10).inner(U.space.ones(), model.products.l2).get(0, 0)).toBeCloseTo(1.5 + Math.sqrt(Math.PI / 200), 5);
    expect(relativeError(U.toArray(10), exactModel.solve().toArray(10))).toBeLessThan(1e-6);
    // Without its share of the mass, the energy product would vanish on constants.
    expect(U.space.ones().norm2(model.products.energy_0)[0]).toBeCloseTo(1, 11);
    expect(coercivityBound).toBeUndefined();
  });
});

const place = { file: 'job.toml', line: 3 };
const time = { end: 1, steps: 2, initial: 0, place };

test.each([
  [{ boundaries: [{ group: 'left', flux: 1, place }] }, /^job.toml:3: The body has no temperature and no convection/],
  [{ boundaries: [{ group: 'left', convection: { h: 'p', ambient: 0 } }] }, /no convection with h > 0/],
  [
    { boundaries: [{ group: 'left', convection: { h: -1, ambient: 0 }, place }] },
    /^job.toml:3: h of boundary "left" is -1/,
  ],
  [{ boundaries: [{ group: 'left', convection: { h: 1 } }] }, /has no ambient/],
  [{ materials: [{ conductivity: 'p', place }] }, /^job.toml:3: conductivity of the material is 0 for p = 0/],
  [{ materials: [{ conductivity: 1, source: 't' }] }, /source of the material: .*"t"/s],
  [{ materials: [{ conductivity: '1 - t' }], time }, /is 0 for t = 1/],
  [{ materials: [{ conductivity: 1, capacity: 0 }], time }, /capacity of the material is 0/],
  [{ mesh: Promise.resolve() }, /needs a Mesh/],
  [{ boundaries: undefined }, /each a list/],
  [{ time: { ...time, steps: 0 } }, /^job.toml:3: The number of time steps/],
  [{ time: { ...time, end: -1 } }, /^job.toml:3: The end time/],
  [{ time, parameterSpace: new ParameterSpace({ t: 1 }, [0, 1]) }, /Rename the parameter "t"/],
])('bad input %# is refused', (changes, message) => {
  const problem = {
    mesh: intervalMesh([0, 1], 2),
    parameterSpace: new ParameterSpace({ p: 1 }, [0, 1]),
    materials: [{ conductivity: 1 }],
    boundaries: [{ group: 'left', temperature: 0 }],
    ...changes,
  };
  expect(() => discretizeHeat(problem)).toThrow(InputError);
  expect(() => discretizeHeat(problem)).toThrow(message);
});
