import { expect, test } from '@jest/globals';
import { project, rectangle, rowsOf } from './project.js';

const jobOn = (geometry, mesh, tables) =>
  project({ 'part.geo': geometry, 'job.toml': `mesh = { file = "part.geo", order = 2, ${mesh} }\n${tables}` });

test('NAFEMS LE10: the stress at D is within 1 %, and the support carries the pressure', async () => {
  const { summary } = await jobOn(
    `Point(1) = {0, 0, -0.3}; Point(2) = {2, 0, -0.3}; Point(3) = {3.25, 0, -0.3}; Point(4) = {0, 2.75, -0.3}; Point(5) = {0, 1, -0.3};
Line(1) = {2, 3}; Ellipse(2) = {3, 1, 3, 4}; Line(3) = {4, 5}; Ellipse(4) = {2, 1, 2, 5};
Curve Loop(1) = {1, 2, 3, -4}; Plane Surface(1) = {1};
lower[] = Extrude {0, 0, 0.3} { Surface{1}; }; upper[] = Extrude {0, 0, 0.3} { Surface{lower[0]}; };
Physical Volume("plate") = {lower[1], upper[1]}; Physical Surface("rim") = {lower[3], upper[3]};
Field[1] = MathEval; Field[1].F = "0.05 + 0.25 * Sqrt((x - 2)^2 + y^2 + (z - 0.3)^2)"; Background Field = 1;`,
    'size = 0.2, estimate = false',
    `physics = { kind = "elasticity" }
material = [{ E = 210e9, nu = 0.3 }]
boundary = [{ group = "top", pressure = 1e6 }, { group = "x0", ux = 0 }, { group = "y0", uy = 0 }, { group = "rim", ux = 0, uy = 0 }, { group = "edge", uz = 0 }]
[groups]
top = { boundary = "z == 0.3" }\nx0 = { boundary = "x == 0" }\ny0 = { boundary = "y == 0" }
edge = { nodes = "z == 0 and (x / 3.25)**2 + (y / 2.75)**2 > 0.999" }
[outputs]
atD = { value = "syy", at = [2, 0, 0.3] }\nlowest = { min = "syy", group = "y0" }
area = { integral = "1", group = "top" }\nsupport = { reaction = "uz", group = "edge" }`,
  ).run();
  const { atD, lowest, area, support } = summary.outputs;
  expect(Math.abs(atD / -5.38e6 - 1)).toBeLessThan(0.01);
  expect(Math.abs(lowest / -5.38e6 - 1)).toBeLessThan(0.01);
  expect(area / ((Math.PI / 4) * (3.25 * 2.75 - 2))).toBeCloseTo(1, 4);
  expect(support / (1e6 * area)).toBeCloseTo(1, 10);
});

// The factors are those of NGSolve at order 5, for a strip of length 6 W.
test.each([
  [0.1, 3.0361],
  [0.3, 3.3744],
  [0.5, 4.3476],
])('the largest stress at a hole of %f of the width is within 1 %, and not singular', async (d, factor) => {
  const { summary } = await jobOn(
    `r = ${d / 2}; Point(1) = {0, 0, 0}; Point(2) = {r, 0, 0, r / 5}; Point(3) = {3, 0, 0}; Point(4) = {3, 0.5, 0};
Point(5) = {0, 0.5, 0}; Point(6) = {0, r, 0, r / 15};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Physical Surface("strip") = {1};
Physical Curve("axis") = {1}; Physical Curve("end") = {2}; Physical Curve("neck") = {4};`,
    'size = 0.12',
    `physics = { kind = "elasticity", plane = "stress" }
parameters = { stress = [10, 100] }
material = [{ E = 210e3, nu = 0.3 }]
boundary = [{ group = "axis", uy = 0 }, { group = "neck", ux = 0 }, { group = "end", traction = ["stress", 0] }]
outputs = { peak = { max = "s1" }, factor = { formula = "peak / stress" } }`,
  ).run();
  const error = Math.abs(summary.outputs.factor - factor);
  expect(error).toBeLessThan(0.01 * factor);
  expect(summary.accuracy.factor.singular).toBe(false);
  expect(summary.accuracy.factor.mesh).toBeGreaterThan(error / 2);
  expect(summary.accuracy.factor.mesh).toBeLessThan(0.01 * factor);
  expect(summary.warnings).toEqual([]);
});

test('each cut through a tube under pressure carries p r, along its normal', async () => {
  const { surrogate } = await jobOn(
    `a = Pi / 6; Point(1) = {0, 0, 0}; Point(2) = {10, 0, 0}; Point(3) = {20, 0, 0};
Point(4) = {20 * Cos(a), 20 * Sin(a), 0}; Point(5) = {10 * Cos(a), 10 * Sin(a), 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("body") = {1}; Physical Curve("level") = {1}; Physical Curve("skew") = {3}; Physical Curve("bore") = {4};`,
    'size = 3, estimate = false',
    `physics = { kind = "elasticity", plane = "strain" }
parameters = { p = [10, 200] }
material = [{ E = 210e3, nu = 0.3 }]
boundary = [{ group = "level", uy = 0 }, { group = "skew", un = 0 }, { group = "bore", pressure = "p" }]
[outputs]\nlevel = { reaction = "uy", group = "level" }\nx = { reaction = "ux", group = "skew" }\ny = { reaction = "uy", group = "skew" }`,
  ).run();
  const expected = { level: -300, x: -300 * Math.sin(Math.PI / 6), y: 300 * Math.cos(Math.PI / 6) };
  for (const [name, force] of Object.entries(surrogate.outputs({ p: 30 })))
    expect(force).toBeCloseTo(expected[name], 8);
});

test('a spring is a support, and a peak under a point force is singular', async () => {
  const { summary } = await jobOn(
    rectangle(4, 2),
    'size = 0.5',
    `physics = { kind = "elasticity", plane = "stress" }
groups = { spot = { point = [2, 2] } }
material = [{ E = 1000, nu = 0.3 }]
boundary = [{ group = "bottom", spring = [50, 50] }, { group = "spot", force = [0.1, -3] }]
[outputs]\nx = { reaction = "ux", group = "bottom" }\ny = { reaction = "uy", group = "bottom" }
peak = { max = "von_mises" }\ndent = { min = "uy" }\nbed = { max = "von_mises", group = "bottom" }\nsink = { mean = "uy", group = "bottom" }`,
  ).run();
  expect(summary.outputs).toMatchObject({ x: expect.closeTo(-0.1, 10), y: expect.closeTo(3, 10) });
  expect(Object.keys(summary.accuracy).filter((name) => summary.accuracy[name].singular)).toEqual(['peak', 'dent']);
});

test('the terminal and eval give the outputs of a ring, with their units', () => {
  const job = jobOn(
    rectangle(2, 3),
    'size = 1',
    `title = "Rod"
physics = { kind = "heat", plane = "axisymmetric" }
parameters = { k = { range = [1, 3], unit = "W/mK" } }
material = [{ conductivity = "k" }]
boundary = [{ group = "bottom", temperature = 330 }, { group = "top", temperature = 300 }]
[outputs]\nvolume = { integral = "1", unit = "m³" }\npower = { reaction = "u", group = "bottom", unit = "W" }`,
  );
  expect(job.neurom('-cf', 'job.toml', '--out', 'out').stderr).toMatch(
    /volume = 37\.6991 ± \S+ m³\n\s*power = 251\.327 ± \S+ W\n/,
  );
  job.write('values.csv', 'k\n3\n');
  const [row] = rowsOf(job.neurom('eval', 'out/model.mor', '--sweep', 'values.csv').stdout);
  expect(row.slice(-2)).toEqual([expect.closeTo(12 * Math.PI, 9), expect.closeTo(120 * Math.PI, 6)]);
});
