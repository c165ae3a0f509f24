import { describe, expect, test } from '@jest/globals';
import { grid, quarterRing, run, toml, worst } from './jobs.js';

const AXES = [0, 1, 2];
const sumOver = (term) => term(0) + term(1) + term(2);
const WOOD = { E: [140, 12, 7], nu: [0.3, 0.25, 0.45], G: [5, 4, 3], expansion: [-1e-5, 3e-5, 6e-5] };
const constantsOf = (material) =>
  Object.entries(material)
    .map(([key, value]) => `${key} = ${toml(value)}`)
    .join('\n');

/** The strain of a stress and a rise in temperature, by the definitions of the engineering constants. R holds the axes. */
function strainOf({ E, nu, G, expansion }, R, stress, rise) {
  const turn = (A, tensor) =>
    AXES.map((a) => AXES.map((b) => sumOver((i) => sumOver((j) => A(a, i) * A(b, j) * tensor[i][j]))));
  const s = turn((a, i) => R[a][i], stress);
  const compliance = (a, b) => (a === b ? 1 / E[a] : -nu[a + b - 1] / E[Math.min(a, b)]);
  const entry = (a, b) =>
    a === b ? sumOver((c) => compliance(a, c) * s[c][c]) + expansion[a] * rise : s[a][b] / (2 * G[a + b - 1]);
  return turn(
    (i, a) => R[a][i],
    AXES.map((a) => AXES.map((b) => entry(a, b))),
  );
}

const about = (degrees) => {
  const [c, s] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return [
    [c, s, 0],
    [-s, c, 0],
    [0, 0, 1],
  ];
};
const alongX = (stress) => AXES.map((i) => AXES.map((j) => (i + j === 0 ? stress : 0)));

describe('thermal strain', () => {
  const strips = (materials) => `[physics]\nkind = "elasticity"\nplane = "stress"\nreference_temperature = 20
    [parameters]\nT = [30, 120]\nalpha = [15e-6, 25e-6]\n${materials}
    [[boundary]]\ngroup = "left"\nux = 0\n[[boundary]]\ngroup = "origin"\nuy = 0
    [outputs]\nnear = { value = "uy", at = [4, 0] }\nfar = { value = "uy", at = [8, 0] }
    below = { value = "sxx", at = [4, -1e-6] }\nabove = { value = "sxx", at = [4, 1e-6] }\nskin = { value = "sxx", at = [4, 0.5] }`;
  const steel = '[[material]]\nE = 2e5\nnu = 0.3\ntemperature = "T"';

  test.each([
    ['groups', `${steel}\nexpansion = 1e-5\n${steel}\ngroup = "lower"\nexpansion = "alpha"`],
    ['a formula', `${steel}\nexpansion = "alpha if y < 0 else 1e-5"`],
  ])("bends two strips, given as %s, to Timoshenko's curvature", async (_, materials) => {
    const { model, warnings } = await run(grid([0, -0.5], [12, 0.5], [24, 4]), strips(materials));
    const { near, far, ...stresses } = model.outputs({ T: 100, alpha: 22e-6 });
    const mismatch = 12e-6 * 80;
    const exact = { curvature: 1.5 * mismatch, below: -1e5 * mismatch, above: 1e5 * mismatch, skin: -5e4 * mismatch };
    expect(worst({ curvature: (2 * (far - near)) / (64 - 16), ...stresses }, exact)).toBeLessThan(1e-3);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['strain', { szz: -1, ux: 1.3e-3 }],
    ['axisymmetric', { ux: 1e-3 }],
    ['stress', { ux: 1e-3 }],
  ])('lets a free body grow in plane = "%s"', async (plane, { szz = 0, ux }) => {
    const job = `[physics]\nkind = "elasticity"\nplane = "${plane}"\n[[material]]\nE = 1000\nnu = 0.3\nexpansion = 1e-5\ntemperature = 100
      [[boundary]]\ngroup = "left"\nux = 0\n[[boundary]]\ngroup = "bottom"\nuy = 0
      [outputs]\n${['sxx', 'syy', 'szz', 'ux'].map((name) => `${name} = { value = "${name}", at = [1, 1] }`).join('\n')}`;
    const { model, warnings } = await run(grid([0, 0], [1, 1], [2, 2]), job, { estimate: true });
    const near = (value) => expect.closeTo(value, 10);
    expect(model.outputs()).toEqual({ sxx: near(0), syy: near(0), szz: near(szz), ux: near(ux) });
    expect(warnings).toEqual([]);
  });

  test.each([
    ['expansion = 1e-5', /expansion of the material has no effect, since the material has no temperature/],
    ['temperature = 5', /temperature of the material has no effect, since the material has no expansion/],
    ['density = 7800', /job\.toml:10: density of the material has no effect, since the job is static/],
    ['angle = 30', /angle of the material has no effect, since the material is the same in all directions/],
  ])('%s alone draws a warning', async (key, message) => {
    const job = `[physics]\nkind = "elasticity"\nplane = "stress"\n[[material]]\nE = 1000\nnu = 0.3\n${key}
      [[boundary]]\ngroup = "left"\ndisplacement = [1, 0]`;
    expect((await run(grid([0, 0], [1, 1], [2, 2]), job)).warnings).toEqual([expect.stringMatching(message)]);
  });
});

describe('an orthotropic material', () => {
  const coupon = (material, settings = 'plane = "stress"') => `[physics]\nkind = "elasticity"\n${settings}
    [parameters]\na = [0, 90]\nE1 = [50, 200]\n[[material]]\n${constantsOf(material)}
    [[boundary]]\ngroup = "left"\nux = 0\n[[boundary]]\ngroup = "origin"\nuy = 0\n[[boundary]]\ngroup = "right"\ntraction = [0.01, 0]
    [outputs]\nxx = { value = "ux", at = [1, 0] }\nyy = { value = "uy", at = [0, 1] }\nxy = { value = "uy", at = [1, 0] }
    sxx = { mean = "sxx" }\n[reduction]\ntolerance = 1e-8`;
  const LAMINA = { ...WOOD, E: ['E1', 12, 7], angle: 'a', temperature: 10 };
  const square = grid([0, 0], [1, 1], [2, 2]);

  test.each([LAMINA, { ...LAMINA, E: ['E1', 12], nu: 0.3, G: 5, expansion: [-1e-5, 3e-5] }])(
    'stretches and shears off its axes, at any angle',
    async (lamina) => {
      const { model, warnings } = await run(square, coupon(lamina));
      const e = strainOf({ ...WOOD, E: [170, 12, 7] }, about(33), alongX(0.01), 10);
      const exact = { xx: e[0][0], yy: e[1][1], xy: 2 * e[0][1], sxx: 0.01 };
      expect(worst(model.outputs({ a: 33, E1: 170 }), exact)).toBeLessThan(1e-8);
      expect(warnings).toEqual([]);
    },
  );

  test('in plane strain, takes the stress along z that keeps its length', async () => {
    const { model } = await run(square, coupon(LAMINA, 'plane = "strain"'));
    const [szz] = model.field('szz', { a: 33, E1: 140 });
    const e = strainOf(WOOD, about(33), alongX(0.01).with(2, [0, 0, szz]), 10);
    expect(e[2][2]).toBeCloseTo(0, 12);
    expect(worst(model.outputs({ a: 33, E1: 140 }), { xx: e[0][0], yy: e[1][1], xy: 2 * e[0][1] })).toBeLessThan(1e-8);
  });

  test('follows any two directions in 3D', async () => {
    const axes = [
      ['c', 2, 2],
      [3, 3, 0],
    ];
    const job = `[physics]\nkind = "elasticity"\n[parameters]\nc = [0.5, 1.5]\n[[material]]\n${constantsOf({ ...WOOD, axes, temperature: 10 })}
      [[boundary]]\ngroup = "left"\nux = 0\n[[boundary]]\ngroup = "origin"\nuy = 0\nuz = 0\n[[boundary]]\ngroup = "yend"\nuz = 0
      [[boundary]]\ngroup = "right"\ntraction = [0.01, 0, 0]\n[reduction]\ntolerance = 1e-8`;
    const { model } = await run(grid([0, 0, 0], [1, 1, 1], [1, 1, 1]), job);
    const R = [
      [1, 2, 2],
      [2, 1, -2],
      [-2, 2, -1],
    ].map((row) => row.map((x) => x / 3));
    const e = strainOf(WOOD, R, alongX(0.01), 10);
    const exact = [e[0][0], 2 * e[0][1] + e[1][1] + 2 * e[1][2], 2 * e[0][2] + e[2][2]];
    expect(worst(model.sample(Float64Array.of(1, 1, 1), { c: 1 }), exact)).toBeLessThan(1e-8);
    expect(worst([model.field('s1', { c: 1 })[5], model.field('von_mises', { c: 1 })[5]], [0.01, 0.01])).toBeLessThan(
      1e-6,
    );
  });

  test("wound around a ring, gives Lekhnitskii's hoop stress", async () => {
    const material = { E: ['Eh', 10], nu: 0.3, G: 4, angle: 'degrees(atan2(y, x)) + 90' };
    const job = `[physics]\nkind = "elasticity"\nplane = "stress"\n[parameters]\nEh = [20, 90]\n[[material]]\n${constantsOf(material)}
      [[boundary]]\ngroup = "bottom"\nuy = 0\n[[boundary]]\ngroup = "top"\nux = 0\n[[boundary]]\ngroup = "left"\npressure = 0.01
      [outputs]\nhoop = { mean = "s1", group = "left" }`;
    const { model, summary, warnings } = await run(quarterRing([24, 12]), job);
    // With k² = E_hoop / E_radial, it is p k (1 + c^2k) / (1 − c^2k) at the bore, where c is the ratio of the radii.
    expect(worst(model.outputs({ Eh: 40 }), { hoop: (0.02 * 17) / 15 })).toBeLessThan(5e-3);
    expect([summary.interpolated ?? [], warnings]).toEqual([[], []]);
  });

  test('conducts along its axes', async () => {
    const sides = ['left', 'right', 'bottom', 'top'].map(
      (side) => `[[boundary]]\ngroup = "${side}"\ntemperature = "-x"`,
    );
    const job = `[physics]\nkind = "heat"\n[parameters]\na = [0, 90]\n[[material]]\nconductivity = [9, 1]\nangle = "a"
      ${sides.join('\n')}\n[outputs]\nqx = { mean = "qx" }\nqy = { value = "qy", at = [0.4, 0.3] }`;
    const { model } = await run(square, job);
    expect(worst(model.outputs({ a: 30 }), { qx: 7, qy: 2 * Math.sqrt(3) })).toBeLessThan(1e-10);
  });

  test.each([
    [{ nu: [2.5, 0.3, 0.3] }, /job\.toml:12: 1 − ν12 ν21 of the material is -0\.5 for E1 = 50\. It must be positive/],
    [{ nu: [0.3, 0.3, 1.4] }, /job\.toml:12: 1 − ν12 ν21 − ν13 ν31 .* is -0\.\d+ for E1 = 50/],
    [{ E: ['E1 - 60', 12, 7] }, /job\.toml:11: entry 1 of E of the material is -10/],
    [{ E: [140, 12] }, /job\.toml:11: the material has a list of 2 as its E\. Give one value, or \[E1, E2, E3\]/],
    [{ G: undefined }, /the material is orthotropic.*Give G/],
    [{ axes: about(0).slice(0, 2) }, /two directions of 2 components/],
    [{ angle: undefined, axes: [[1, 'a'], [2, 0]] }, /must not be zero or parallel/], // prettier-ignore
  ])('is refused with %j', async (change, message) => {
    const material = JSON.parse(toml({ ...LAMINA, ...change }));
    await expect(run(square, coupon(material, 'plane = "strain"'))).rejects.toThrow(message);
  });

  test('and thermal strain are refused under a nonlinear law', async () => {
    const settings = 'plane = "strain"\nlaw = "neo-hookean"';
    await expect(run(square, coupon(LAMINA, settings))).rejects.toThrow(/an orthotropic material needs the linear law/);
    const heated = { E: 'E1', nu: 0.3, expansion: 1e-5, temperature: 'a' };
    await expect(run(square, coupon(heated, settings))).rejects.toThrow(/thermal expansion needs the linear law/);
  });
});
