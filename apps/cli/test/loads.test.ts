import { describe, expect, test } from '@jest/globals';
import { project, quadrangle, rectangle } from './project.js';

const BOX = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 4, 1, 2};';
const STEEL = 'material = [{ E = 1000, nu = 0.25 }]';
const run = (geometry, tables, mesh = 'size = 0.7, order = 2') =>
  project({ 'part.geo': geometry, 'job.toml': `mesh = { file = "part.geo", ${mesh} }\n${tables}` }).run();
const near = (value, digits = 6) => expect.closeTo(value, digits);

/** A sector of a tube with radii 10 and 20. */
const sector = (
  degrees,
) => `a = ${degrees} * Pi / 180; Point(1) = {0, 0, 0}; Point(2) = {10, 0, 0}; Point(3) = {20, 0, 0};
Point(4) = {20 * Cos(a), 20 * Sin(a), 0}; Point(5) = {10 * Cos(a), 10 * Sin(a), 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("body") = {1}; Physical Curve("level") = {1}; Physical Curve("rim") = {2}; Physical Curve("skew") = {3};
Physical Curve("bore") = {4}; Physical Curve("sides") = {1, 3};`;

describe('a total', () => {
  test('force stretches a bar by F L / E A, whatever its thickness', async () => {
    const { surrogate, summary } = await run(
      rectangle(4, 2),
      `physics = { kind = "elasticity", plane = "stress", thickness = "b" }
parameters = { F = [1, 10], b = [0.5, 3] }
${STEEL}
boundary = [{ group = "wall", un = 0 }, { group = "bottom", un = 0 }, { group = "tip", force = ["F", 0] }]
outputs = { stretch = { mean = "ux", group = "tip" } }`,
    );
    expect(surrogate.outputs({ F: 7, b: 2 }).stretch).toEqual(near((7 * 4) / (1000 * 2 * 2)));
    expect(summary.warnings).toEqual([]);
  });

  test.each([
    ['a face', 'boundary = "x == 4"'],
    ['an edge', 'nodes = "x == 4 and z == 0"'],
    ['a point', 'point = [4, 1, 2]'],
    ['two points', 'nodes = "x == 4 and y == 0 and (z == 0 or z == 2)"'],
  ])('power on %s all crosses the body', async (_, selection) => {
    // What leaves by convection is h A times the mean temperature there.
    const { summary } = await run(
      BOX,
      `physics = { kind = "heat" }
groups = { cold = { boundary = "x == 0" }, hot = { ${selection} } }
material = [{ conductivity = 2 }]
boundary = [{ group = "cold", convection = { h = 5, ambient = 0 } }, { group = "hot", power = 30 }]
outputs = { skin = { mean = "u", group = "cold" } }`,
      'size = 1, order = 2',
    );
    expect(summary.outputs.skin).toEqual(near(30 / (5 * 2)));
  });

  test('force on a tube is that on the full ring', async () => {
    const { summary } = await run(
      quadrangle([
        [1, 0],
        [2, 0],
        [2, 5],
        [1, 5],
      ]),
      `physics = { kind = "elasticity", plane = "axisymmetric" }
${STEEL}
boundary = [{ group = "bottom", un = 0 }, { group = "top", force = [0, 12] }]
outputs = { stress = { value = "syy", at = [1.9, 4.9] } }`,
    );
    expect(summary.outputs.stress).toEqual(near(12 / (3 * Math.PI)));
  });
});

describe('un', () => {
  const tube = (boundaries, more = '') => `physics = { kind = "elasticity", plane = "strain" }
parameters = { p = [1, 2], E = [500, 2000], nu = [0.2, 0.4] }
material = [{ E = "E", nu = "nu" }]
boundary = [${boundaries}]
outputs = { bore = { value = "ux", at = [10, 0] }, hoop = { value = "syy", at = [10, 0] } }
${more}`;
  const mu = { p: 1.3, E: 700, nu: 0.33 };
  const [shear, lame] = [mu.E / (2 + 2 * mu.nu), (mu.E * mu.nu) / ((1 + mu.nu) * (1 - 2 * mu.nu))];

  test.each([
    ['preconditioned', '{ group = "level", uy = 0 }, { group = "skew", un = 0 }'],
    ['greedy', '{ group = "sides", un = 0 }'],
    ['pgd', '{ group = "skew", un = 0 }, { group = "level", un = 0 }'],
  ])("on a skew symmetry plane gives Lamé's tube, by %s", async (method, supports) => {
    const job = tube(`${supports}, { group = "bore", pressure = "p" }`, `reduction = { method = "${method}" }`);
    const { surrogate, summary } = await run(sector(30), job, 'size = 1, order = 2');
    const { bore, hoop } = surrogate.outputs(mu);
    expect(hoop / ((mu.p * 5) / 3)).toEqual(near(1, 2));
    expect(bore / ((mu.p / 3) * (5 / (lame + shear) + 20 / shear))).toEqual(near(1, 3));
    expect(summary.warnings).toEqual([]);
  });

  test('on a curved wall presses a tube into it', async () => {
    // u = a r + b / r, with u(20) = -p / 100 and no radial stress in the bore.
    const job = tube('{ group = "sides", un = 0 }, { group = "rim", un = "-p / 100" }');
    const { surrogate, summary } = await run(sector(50), job, 'size = 1.5, order = 2');
    const ratio = (100 * (lame + shear)) / shear;
    const a = -mu.p / 100 / (20 + ratio / 20);
    expect(surrogate.outputs(mu).bore / (10 * a + (a * ratio) / 10)).toEqual(near(1, 3));
    expect(summary.warnings).toEqual([]);
  });

  test('on three turned faces gives a cube under pressure its exact strain and energy', async () => {
    const turned = `${BOX} Rotate {{1, 2, 3}, {0, 0, 0}, 0.7} { Volume{1}; }`;
    const { summary } = await run(
      turned,
      `physics = { kind = "elasticity" }
groups = { held = { faces = [1, 3, 5] }, pushed = { faces = [2] } }
${STEEL}
boundary = [{ group = "held", un = 0 }, { group = "pushed", un = -0.04 }]
outputs = { stress = { mean = "von_mises" } }`,
      'size = 0.45, order = 2, estimate = false',
    );
    expect([summary.outputs.stress, summary.energy]).toEqual([near(10, 5), near((10 * 0.01 * 8) / 2)]);
  });

  test.each([1, 2])('leaves a shaft of order %i free to turn in its bore, which is refused', async (order) => {
    const job = tube('{ group = "rim", un = 0 }, { group = "bore", pressure = "p" }');
    await expect(run(sector(100), job, `size = 2, order = ${order}`)).rejects.toThrow(/not held.*rotation about/);
  });

  test('on one skew plane leaves a translation free', async () => {
    await expect(run(sector(30), tube('{ group = "skew", un = 0 }'))).rejects.toThrow(
      /translation along \(-?0\.866\d*, -?0\.5\)/,
    );
  });
});

describe('a spring', () => {
  const bar = (supports, physics = '') => `physics = { kind = "elasticity", plane = "stress"${physics} }
parameters = { k = [10, 100], slack = [0, 1] }
${STEEL}
boundary = [${supports}, { group = "tip", traction = [3, 0] }]
outputs = { stretch = { mean = "ux", group = "tip" } }`;

  test.each([
    '{ group = "wall", spring = "k" }, { group = "bottom", spring = "1 + slack" }',
    '{ group = "wall", spring = ["k", 0] }, { group = "bottom", spring = [0, "1 + slack"], uy = 0 }',
  ])('acts in series with the body: %s', async (supports) => {
    const job = bar(supports).replace('nu = 0.25', 'nu = 0');
    const { surrogate } = await run(rectangle(4, 1), job);
    expect(surrogate.outputs({ k: 20, slack: 0.2 }).stretch).toEqual(near(3 / 20 + (3 * 4) / 1000, 4));
  });

  test.each([
    ['{ group = "wall", spring = "k" }', '', /not held.*translation along y/],
    ['{ group = "wall", spring = ["k", "slack"] }', '', /not held.*translation along y/],
    ['{ group = "wall", spring = "-k" }', '', /spring.*must not be negative/],
    ['{ group = "wall", spring = ["k"] }', '', /spring with 1 entries/],
    ['{ group = "wall", spring = ["k", "k"] }', ', law = "neo-hookean"', /a spring needs the linear law/],
    [
      '{ group = "wall", displacement = [0, 0] }, { group = "top", force = [0, "x"] }',
      '',
      /force that depends on the position/,
    ],
  ])('%s is refused', async (supports, physics, message) => {
    await expect(run(rectangle(4, 1), bar(supports, physics))).rejects.toThrow(message);
  });
});
