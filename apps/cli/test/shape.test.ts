import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { loadMesh } from '@mor/mesh/node';
import { loadSurrogate } from '@mor/surrogate/node';
import { project, rectangle, rowsOf } from './project.js';

/** Runs a job through the command. */
function run(geometry, tables, mesh = 'order = 2, estimate = false') {
  const job = project({ 'part.geo': geometry, 'job.toml': `mesh = { file = "part.geo", ${mesh} }\n${tables}` });
  const { status, stderr } = job.neurom('-cf', 'job.toml', '--out', 'out');
  const results = status === 0 && {
    model: loadSurrogate(job.path('out/model.mor')),
    summary: JSON.parse(job.read('out/summary.json')),
  };
  return { ...job, status, stderr, ...results };
}
const relative = (actual, expected) => Math.abs(actual / expected - 1);

/** A quarter of a strip of width 1 and length 6, with a hole of diameter d. */
const STRIP = `d = 0.3;
Point(1) = {0, 0, 0}; Point(2) = {d / 2, 0, 0, 0.03}; Point(3) = {3, 0, 0, 0.4};
Point(4) = {3, 0.5, 0, 0.4}; Point(5) = {0, 0.5, 0, 0.1}; Point(6) = {0, d / 2, 0, 0.004};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Physical Surface("strip") = {1};
Physical Curve("axis") = {1}; Physical Curve("end") = {2}; Physical Curve("middle") = {4}; Physical Curve("hole") = {5};`;

const BAR = `L = 3;\n${rectangle('L', 1)}`;
const WALL = `physics = { kind = "heat" }
material = [{ conductivity = 1 }]
boundary = [{ group = "wall", temperature = 0 }, { group = "tip", flux = 1 }]`;

describe('one model of all shapes', () => {
  test('gives the stress concentrations of a strip with a hole, and errors that cover them', () => {
    const { model, neurom, write, summary } = run(
      STRIP,
      `physics = { kind = "elasticity", plane = "stress" }
parameters = { ratio = [0.1, 0.5] }
shape = { d = "ratio" }
material = [{ E = 1000, nu = 0.3 }]
boundary = [{ group = "axis", uy = 0 }, { group = "middle", ux = 0 }, { group = "end", force = [0.5, 0] }]
[outputs]
peak = { max = "sxx", group = "hole" }
top = { value = "sxx", at = [0, "ratio / 2"] }
area = { integral = "1" }
support = { reaction = "ux", group = "middle" }
net = { formula = "peak * (1 - ratio)" }`,
      'order = 2',
    );
    // NGSolve, with cells of order 5.
    [3.0361, 3.1526, 3.3744, 3.7472, 4.3476].forEach((exact, k) => {
      const ratio = (k + 1) / 10;
      const { peak, top, area, support, net } = model.outputs({ ratio });
      expect(Math.max(relative(peak, exact), relative(top, exact))).toBeLessThan(0.01);
      expect(Math.abs(peak - exact)).toBeLessThan(model.outputErrors({ ratio }).peak.total);
      expect(area).toBeCloseTo(1.5 - (Math.PI * ratio ** 2) / 16, 6);
      expect(support).toBeCloseTo(-0.5, 9);
      expect(net).toBeCloseTo(peak * (1 - ratio), 12);
    });
    expect(summary.shape.differences.peak).toBeGreaterThan(0);

    const nodes = rowsOf(neurom('eval', 'out/model.mor', '--mu', 'ratio=0.17').stdout);
    for (const node of model.data.mesh.groupNodes('hole'))
      expect(Math.hypot(nodes[node][0], nodes[node][1])).toBeCloseTo(0.085, 5);
    write('points.csv', 'x,y\n0.1,0\n');
    const at = (ratio) => neurom('eval', 'out/model.mor', '--mu', `ratio=${ratio}`, '--points', 'points.csv');
    expect(at(0.17).status).toBe(0);
    expect(at(0.45).stderr).toMatch(/is outside the mesh/);
  }, 120_000);

  test('keeps the faces of a tube round, and gives its resistance ln(b / a) / (θ k h)', () => {
    const { model } = run(
      `SetFactory("OpenCASCADE"); DefineConstant[a = {1, Name "Bore"}];
Cylinder(1) = {0, 0, 0, 0, 0, 0.6, 2, Pi / 2}; Cylinder(2) = {0, 0, 0, 0, 0, 0.6, a};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }`,
      `physics = { kind = "heat" }
parameters = { bore = [0.8, 1.3], k = [1, 5] }
shape = { a = "bore" }
groups = { inner = { boundary = "hypot(x, y) == bore" }, outer = { boundary = "hypot(x, y) == 2" } }
material = [{ conductivity = "k" }]
boundary = [{ group = "outer", temperature = 20 }, { group = "inner", power = 3 }]
outputs = { hot = { mean = "u", group = "inner" } }`,
      'size = 0.45, order = 2, estimate = false',
    );
    const mu = { bore: 0.91, k: 1.7 };
    const rise = (3 * Math.log(2 / 0.91)) / ((Math.PI / 2) * 1.7 * 0.6);
    expect(relative(model.outputs(mu).hot - 20, rise)).toBeLessThan(2e-3);
    const nodes = model.nodes(mu);
    for (const node of model.data.mesh.groupNodes('inner'))
      expect(Math.hypot(nodes[3 * node], nodes[3 * node + 1])).toBeCloseTo(0.91, 3);
  }, 120_000);

  test('follows a course in time: an insulated bar stores all the heat that enters', () => {
    const { model, neurom, path } = run(
      BAR,
      `physics = { kind = "heat" }
parameters = { length = [2, 4], P = [1, 2] }
shape = { L = "length" }
time = { end = 2, steps = 8 }
material = [{ conductivity = 1, capacity = 2 }]
boundary = [{ group = "top", power = "P" }]
[outputs]
average = { mean = "u" }
last = { mean = "u", over_time = "max" }
stored = { formula = "2 * average * length", over_time = "integral" }`,
      'size = 0.5, estimate = false',
    );
    const { average, last, stored } = model.outputs({ length: 2.3, P: 1.2 }, { time: 0.5 });
    expect(relative(average, (1.2 * 0.5) / (2 * 2.3))).toBeLessThan(1e-3);
    expect(relative(last, (1.2 * 2) / (2 * 2.3))).toBeLessThan(1e-3);
    expect(relative(stored, (1.2 * 2 ** 2) / 2)).toBeLessThan(1e-3);
    neurom('eval', 'out/model.mor', '--mu', 'length=2.3', '--mu', 'P=1', '--vtu', 'state.vtu');
    return expect(loadMesh(path('state.vtu')).then((mesh) => mesh.measure())).resolves.toBeCloseTo(2.3, 5);
  }, 120_000);
});

describe('a job is refused', () => {
  test('with the range that works, where a face is renumbered', () => {
    const { status, stderr } = run(
      BAR.replace('"tip") = {2}', '"tip") = {L > 3.5 ? 3 : 2}'),
      `parameters = { length = [2, 4] }\nshape = { L = "length" }\n${WALL}`,
      'size = 1',
    );
    expect(status).toBe(2);
    expect(stderr).toMatch(/at length = 4, .* group "tip" has other corners.* length = \[2, 3\.5\]/);
  }, 60_000);

  test('where the mesh would turn inside out', () => {
    const { status, stderr } = run(
      `c = 0.3; ${rectangle(4, 1)} Point(5) = {c, 0.5, 0}; Point{5} In Surface{1};
Point(6) = {2, 0.3, 0}; Point(7) = {2, 0.7, 0}; Line(5) = {6, 7}; Curve{5} In Surface{1};`,
      `parameters = { place = { range = [0.3, 3], default = 1 } }\nshape = { c = "place" }\n${WALL}`,
      'size = 0.5',
    );
    expect(status).toBe(2);
    const [, reach] = /does not stretch that far.* place = \[[\d.]+, ([\d.]+)\]/.exec(stderr);
    // The point cannot pass the line at x = 2 without turning a cell over.
    expect(Number(reach)).toBeGreaterThan(1);
    expect(Number(reach)).toBeLessThan(2);
  }, 60_000);

  test.each([
    ['a name that the file lacks', 'shape = { l = "p" }', '', /no variable "l"\. It has L, h, spare/],
    ['a variable that the file never uses', 'shape = { spare = "p" }', '', /never uses its variable "spare"/],
    ['a variable that moves nothing', 'shape = { h = "p" }', '', /"h" has no effect on the shape/],
    ['refinement', 'shape = { L = "p" }', ', tolerance = 0.01', /mesh\.tolerance does not work with shape/],
  ])('for %s', (_, shape, mesh, message) => {
    const geometry = `${BAR} h = 1; spare = 1; MeshSize{1} = h;`;
    const { status, stderr } = run(geometry, `parameters = { p = [2, 4] }\n${shape}\n${WALL}`, `size = 1${mesh}`);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});

test('a parameter that only shares the name of a variable gets a hint', () => {
  const { stderr } = run(BAR, `parameters = { L = [2, 4] }\n${WALL}`, 'size = 1, estimate = false');
  expect(stderr).toMatch(/add L = "L" under \[shape\]/);
});

test('neurom mesh sets variables, however the file defines them', () => {
  const { neurom, path } = project({
    'sizes.geo': '// w = 9;\nIf (!Exists(w)) w =\n 1; EndIf w = w / 2;',
    'part.geo': `Include "sizes.geo"; DefineConstant[h = 1];\n${rectangle('w', 'h')}`,
  });
  const before = readFileSync(path('sizes.geo'));
  const { stdout } = neurom('mesh', 'part.geo', '--size', '2', '--set', 'w=6', '--set', 'h=5', '--json');
  expect(JSON.parse(stdout).measure).toBeCloseTo(15, 12);
  expect(readFileSync(path('sizes.geo'))).toEqual(before);
});
