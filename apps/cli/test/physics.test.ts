import { describe, expect, test } from '@jest/globals';
import { project, quadrangle, rectangle } from './project.js';

const outputsOf = async (files) => (await project(files).run()).summary.outputs;
const job = (size, rest, order = 2) => `[mesh]\nfile = "Part.geo"\nsize = ${size}\norder = ${order}\n${rest}`;

describe('elasticity', () => {
  test("Cook's membrane bends by 23.96", async () => {
    const { tip } = await outputsOf({
      'Part.geo': quadrangle([
        [0, 0],
        [48, 44],
        [48, 60],
        [0, 44],
      ]),
      'job.toml': job(
        1.5,
        `[physics]
kind = "elasticity"
plane = "stress"
[[material]]
E = 1
nu = "1/3"
[[boundary]]
group = "wall"
displacement = [0, 0]
[[boundary]]
group = "tip"
traction = [0, "1/16"]
[outputs]
tip = { value = "uy", at = [48, 52] }`,
      ),
    });
    expect(Math.abs(tip / 23.96 - 1)).toBeLessThan(0.002);
  });

  test('NAFEMS LE1 has a stress of 92.7 MPa', async () => {
    const { stress } = await outputsOf({
      'Part.geo': `Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0, 0.02}; Point(3) = {3.25, 0, 0};
Point(4) = {0, 2.75, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Ellipse(2) = {3, 1, 3, 4}; Line(3) = {4, 5}; Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("ring") = {1}; Physical Curve("CD") = {1}; Physical Curve("BC") = {2}; Physical Curve("AB") = {3};
`,
      'job.toml': job(
        0.15,
        `[physics]
kind = "elasticity"
plane = "stress"
[[material]]
E = 210e3
nu = 0.3
[[boundary]]
group = "AB"
ux = 0
[[boundary]]
group = "CD"
uy = 0
[[boundary]]
group = "BC"
pressure = -10
[outputs]
stress = { value = "syy", at = [2, 0] }`,
      ),
    });
    expect(Math.abs(stress / 92.7 - 1)).toBeLessThan(0.01);
  });

  test('a Saint Venant-Kirchhoff bar stretches as its formula says, at unseen values', async () => {
    const { surrogate, summary } = await project({
      'Part.geo': rectangle(2, 1),
      'job.toml': job(
        0.5,
        `[physics]
kind = "elasticity"
plane = "stress"
law = "saint-venant-kirchhoff"
[parameters]
pull = [0, 0.5]
[[material]]
E = 1
nu = 0.3
[[boundary]]
group = "wall"
ux = 0
[[boundary]]
group = "bottom"
uy = 0
[[boundary]]
group = "tip"
traction = ["pull", 0]
[outputs]
end = { mean = "ux", group = "tip" }`,
        1,
      ),
    }).run();
    // The nominal stress at a stretch s is E s (s² - 1) / 2.
    expect(summary.method).toBe('greedy');
    expect(surrogate.outputs({ pull: (1.2 * (1.2 ** 2 - 1)) / 2 }).end / 0.4).toBeCloseTo(1, 3);
  });
});

describe('heat', () => {
  const slab = (parameters, conductivity) => ({
    'Part.geo': rectangle(1, 0.1),
    'job.toml': job(
      0.1,
      `[physics]
kind = "heat"
${parameters}
[[material]]
conductivity = ${conductivity}
capacity = 2
[[boundary]]
group = "wall"
temperature = 0
[time]
end = 0.5
steps = 500
initial = 1
[outputs]
end = { mean = "u", group = "tip" }`,
    ),
  });
  const series = (diffusivity, t) =>
    Array.from({ length: 30 }, (_, n) => (n + 0.5) * Math.PI).reduce(
      (sum, k) => sum + (2 / k) * Math.sin(k) * Math.exp(-diffusivity * k * k * t),
      0,
    );

  test.each([
    ['with no parameters', '', '0.8', {}],
    ['reduced', '[parameters]\nk = [0.5, 2]', '"k"', { k: 0.8 }],
  ])('a cooling slab follows its Fourier series, %s', async (_, parameters, conductivity, mu) => {
    const { surrogate } = await project(slab(parameters, conductivity)).run();
    for (const time of [0.25, 0.5]) expect(surrogate.outputs(mu, { time }).end).toBeCloseTo(series(0.4, time), 3);
  });

  test('a source that does not separate is interpolated, and the summary says so', async () => {
    const { summary, surrogate } = await project({
      'Part.geo': rectangle(1, 0.1),
      'job.toml': job(
        0.05,
        `[physics]
kind = "heat"
[parameters]
w = [1, 4]
[[material]]
conductivity = 1
source = "exp(w * x + z)"
[[boundary]]
group = "wall"
temperature = 0
[outputs]
end = { mean = "u", group = "tip" }`,
      ),
    }).run();
    // u(1) is the integral of x exp(w x).
    const w = 2.7;
    expect(summary.interpolated).toEqual([expect.objectContaining({ what: expect.stringContaining('source') })]);
    expect(surrogate.outputs({ w }).end / ((Math.exp(w) * (w - 1) + 1) / w ** 2)).toBeCloseTo(1, 3);
  });
});
