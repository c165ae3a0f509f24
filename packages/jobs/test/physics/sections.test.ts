import { describe, expect, test } from '@jest/globals';
import { readZip } from '@mor/linalg';
import { grid, quarterRing, run, worst } from './jobs.js';

const versionOf = ({ files }) =>
  JSON.parse(new TextDecoder().decode(readZip(files['model.mor']).get('manifest.json'))).formatVersion;

const SPHERE = `[physics]
kind = "elasticity"
plane = "axisymmetric"
[parameters]
p = [50, 150]
nu = [0.2, 0.4]
[[material]]
E = 2e5
nu = "nu"
[[boundary]]
group = "bottom"
uy = 0
[[boundary]]
group = "left"
pressure = "p"
[outputs]
hoop = { value = "szz", at = [1, 0] }
pole = { value = "s1", at = [0, 1] }
radial = { mean = "s3", group = "left" }
axis = { mean = "szz", group = "top" }
swell = { value = "uy", at = [0, 1] }
mean = { mean = "s2" }
`;

describe('an axisymmetric body', () => {
  test.each(['rect', 'tria'])("is Lamé's sphere within 1 %%, on the axis too, in %s cells", async (gridType) => {
    const result = await run(quarterRing([16, 12], { gridType }), SPHERE);
    const [p, nu] = [130, 0.37];
    // With radii 1 and 2, the hoop stress is p (1 + 4 / r³) / 7.
    const exact = {
      hoop: (5 * p) / 7,
      pole: (5 * p) / 7,
      radial: -p,
      axis: (2.5 * p) / 7,
      swell: (((1 - nu) * 5) / 7 + nu) * (p / 2e5),
      mean: (p / 7) * (1 + (12 * Math.log(2)) / 7),
    };
    expect(worst(result.model.outputs({ p, nu }), exact)).toBeLessThan(0.01);
    expect([result.warnings, versionOf(result)]).toEqual([[], 2]);
    expect(result.model.errorBound({ p, nu })).toBeLessThan(1e-2);
  });

  test.each([1, 2])('passes the patch test with a solid core, at order %i', async (order) => {
    const job = `[physics]\nkind = "elasticity"\nplane = "axisymmetric"\n[[material]]\nE = 1e3\nnu = 0.25
      [[boundary]]\ngroup = "bottom"\nuy = 0\n[[boundary]]\ngroup = "right"\npressure = 2
      [[boundary]]\ngroup = "top"\ntraction = [0, 3]`;
    const { model } = await run(grid([0, 0], [1, 2], [3, 3], { gridType: 'tria', order }), job);
    for (const [name, stress] of Object.entries({ sxx: -2, syy: 3, szz: -2, sxy: 0, s1: 3, s2: -2, s3: -2 }))
      expect(Math.max(...model.field(name).map((value) => Math.abs(value - stress)))).toBeLessThan(1e-10);
  });

  test('conducts as a hollow sphere does, with means over the rings', async () => {
    const job = `[physics]\nkind = "heat"\nplane = "axisymmetric"\n[parameters]\nh = [1, 3]\n[[material]]\nconductivity = 2
      [[boundary]]\ngroup = "left"\ntemperature = 400
      [[boundary]]\ngroup = "right"\nconvection = { h = "h", ambient = 300 }
      [outputs]\nout = { mean = "q", group = "right" }\nup = { mean = "qy", group = "left" }\nT = { mean = "u" }`;
    const { model, warnings, summary } = await run(quarterRing([14, 12]), job, { estimate: true });
    // The flux is Q / r², and the mean of its y component over a hemisphere is half that.
    const Q = 100 / (0.25 + 1 / 8);
    const exact = { out: Q / 4, up: Q / 2, T: 400 - (Q / 2) * (1 - 9 / 14) };
    expect(worst(model.outputs({ h: 2 }), exact)).toBeLessThan(5e-3);
    expect([warnings, summary.accuracy.out.singular]).toEqual([[], false]);
  });

  test('cools as a long cylinder does', async () => {
    const job = `[physics]\nkind = "heat"\nplane = "axisymmetric"\n[[material]]\nconductivity = 1\ncapacity = 1
      [[boundary]]\ngroup = "right"\ntemperature = 0\n[time]\nend = 0.5\nsteps = 2000\ninitial = 1
      [outputs]\ncentre = { value = "u", at = [0, 0] }`;
    const { model } = await run(grid([0, 0], [1, 0.2], [10, 1]), job);
    // The first term of the series, with j the first zero of J₀: 2 exp(−j² t) / (j J₁(j)).
    const centre = (2 * Math.exp(-0.5 * 2.404826 ** 2)) / (2.404826 * 0.519147);
    expect(worst(model.outputs(), { centre })).toBeLessThan(5e-3);
  });

  test.each([
    ['uy = 0', 'ux = 0', /job\.toml:\d+: The body is not held.*along the axis y/],
    ['[parameters]', 'thickness = 2\n[parameters]', /job\.toml:7: the body is axisymmetric.*no thickness/],
    ['[parameters]', 'law = "neo-hookean"\n[parameters]', /job\.toml:6: an axisymmetric body needs the linear law/],
  ])('is refused with %s as %s', async (from, to, message) => {
    await expect(run(quarterRing([2, 2]), SPHERE.replace(from, to))).rejects.toThrow(message);
  });

  test('is refused where x < 0', async () => {
    const mesh = grid([-0.5, 0], [2, 1], [2, 2]);
    await expect(run(mesh, SPHERE)).rejects.toThrow(/job\.toml:6: .*x is the radius.*reaches \(-0\.5, 0\)/);
  });
});

describe('a thickness', () => {
  const sheet = (settings) => `[physics]\nkind = "elasticity"\nplane = "stress"\n${settings}
    [parameters]\nd = [1, 4]\nload = [0, 10]\n[[material]]\nE = 1000\nnu = 0\n[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
    [[boundary]]\ngroup = "right"\ntraction = ["load / d", 0]\n[outputs]\nend = { mean = "ux", group = "right" }`;
  const mesh = grid([0, 0], [2, 1], [2, 2]);

  test('multiplies the energy, and leaves the displacement under a traction alone', async () => {
    const { model, summary, warnings } = await run(mesh, sheet('thickness = "2 * d"'));
    expect(model.outputs({ d: 2, load: 10 }).end).toBeCloseTo(0.01, 12);
    // At the defaults, the stress is 2 in a volume of 10.
    expect([summary.energy, warnings]).toEqual([expect.closeTo((-10 * 2 ** 2) / 2000, 12), []]);
  });

  test('works with a nonlinear law', async () => {
    const { model } = await run(mesh, sheet('thickness = 3\nlaw = "saint-venant-kirchhoff"'));
    const stretch = 1 + model.outputs({ d: 1, load: 10 }).end / 2;
    expect(worst({ P: (1000 * stretch * (stretch ** 2 - 1)) / 2 }, { P: 10 })).toBeLessThan(2e-3);
  });

  test.each([
    ['"1 + x"', /job\.toml:7: the body has a thickness that varies/],
    ['"d - 2"', /job\.toml:7: thickness of the body is -1 for d = 1\. It must be positive/],
  ])('is refused as %s', async (thickness, message) => {
    await expect(run(mesh, sheet(`thickness = ${thickness}`))).rejects.toThrow(message);
  });
});

describe('the heat flux', () => {
  const layers = (
    materials,
    direction,
    outputs = '',
  ) => `[physics]\nkind = "heat"\n[parameters]\nk = [2, 20]\n${materials}
    [[boundary]]\ngroup = "${direction[0]}"\ntemperature = 301\n[[boundary]]\ngroup = "${direction[1]}"\ntemperature = 300
    [outputs]\n${outputs}`;
  const groups = '[[material]]\nconductivity = 1\n[[material]]\ngroup = "upper"\nconductivity = "k"';
  const formula = '[[material]]\nconductivity = "k if y > 0.5 else 1"';
  const mesh = grid([0, 0], [1, 1], [4, 4]);

  test.each([groups, formula])('jumps along layers, and is continuous across them', async (materials) => {
    const outputs = 'below = { value = "qx", at = [0.3, 0.499] }\nabove = { value = "q", at = [0.3, 0.501] }';
    const along = await run(mesh, layers(materials, ['left', 'right'], outputs));
    expect(worst(along.model.outputs({ k: 7 }), { below: 1, above: 7 })).toBeLessThan(1e-8);
    expect(versionOf(along)).toBe(2);
    expect(new TextDecoder().decode(along.files['solution.vtu'])).toMatch(/<CellData[^]*Name="qx"/);

    const across = await run(mesh, layers(materials, ['bottom', 'top']));
    for (const flux of across.model.field('qy', { k: 7 })) expect(flux).toBeCloseTo(2 / (1 + 1 / 7), 3);
    expect(versionOf(across)).toBe(1);
  });

  test('follows a conductivity that changes with time', async () => {
    const job = layers('[[material]]\nconductivity = "k * (1 + t)"', ['left', 'right'], 'q = { mean = "qx" }');
    const { model } = await run(mesh, `${job}\n[time]\nend = 2\nsteps = 4\ninitial = "301 - x"`);
    expect(model.outputs({ k: 3 }, { time: 1 }).q).toBeCloseTo(6, 8);
  });
});
