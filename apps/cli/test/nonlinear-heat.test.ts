import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { readSurrogate } from '@mor/surrogate';
import { project, quadrangle, rectangle } from './project.js';

const SIGMA = 5.67e-8;
const KELVIN = `stefan_boltzmann = ${SIGMA}, absolute_zero = 0`;
const BAR =
  'Point(1) = {0, 0, 0}; Point(2) = {0.1, 0, 0}; Line(1) = {1, 2}; Physical Curve("body") = {1}; Physical Point("wall") = {1}; Physical Point("tip") = {2};';

/** Runs a job by the built command. `at` evaluates the saved model. */
function run(geometry, physics, tables, mesh = 'size = 0.01, order = 2, estimate = false') {
  const job = project({
    'part.geo': geometry,
    'job.toml': `mesh = { file = "part.geo", ${mesh} }\nphysics = { ${physics} }\n${tables}`,
  });
  const { status, stderr } = job.neurom('-cf', 'job.toml', '--out', 'out');
  const summary = status === 0 ? JSON.parse(job.read('out/summary.json')) : undefined;
  const at = (mu) => readSurrogate(readFileSync(job.path('out/model.mor'))).outputs(mu);
  return { status, stderr, summary, outputs: summary?.outputs, at };
}
const heat = (geometry, physics, ...rest) => run(geometry, ['kind = "heat"', physics].filter(Boolean).join(), ...rest);
const expectWithin = (value, exact, share) => expect(Math.abs(value / exact - 1)).toBeLessThan(share);

/** The root of an increasing function. */
function root(f, low, high) {
  for (let k = 0; k < 80; k++)
    [low, high] = f((low + high) / 2) < 0 ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return low;
}

describe('steady heat', () => {
  test('a reduced model meets NAFEMS T2, in degrees Celsius', () => {
    const zero = -273.15;
    const { summary, at } = heat(
      BAR,
      `stefan_boltzmann = ${SIGMA}, absolute_zero = ${zero}`,
      `parameters = { eps = [0.2, 1], hot = [${500 + zero}, ${1200 + zero}] }
material = [{ conductivity = 55.6 }]
boundary = [{ group = "wall", temperature = "hot" }, { group = "tip", radiation = { emissivity = "eps", ambient = ${300 + zero} } }]
outputs = { T = { mean = "u", group = "tip" }, radiated = { reaction = "u", group = "tip" } }`,
    );
    expect(summary).toMatchObject({ method: 'greedy', warnings: [] });
    const { T, radiated } = at({ eps: 0.98, hot: 1000 + zero });
    expectWithin(T - zero, 927.0076, 1e-5);
    expectWithin(radiated, -0.98 * SIGMA * (927.0076 ** 4 - 300 ** 4), 1e-4);
  });

  test("Kirchhoff's transform of the temperature in a tube is logarithmic in the radius", () => {
    const { at } = heat(
      quadrangle([
        [1, 0],
        [2, 0],
        [2, 0.04],
        [1, 0.04],
      ]),
      'plane = "axisymmetric"',
      `parameters = { b = [0.001, 0.004], hot = [100, 500] }
material = [{ conductivity = "10 * exp(b * u)" }]
boundary = [{ group = "wall", temperature = "hot" }, { group = "tip", temperature = 20 }]
[outputs]
T = { value = "u", at = [1.5, 0.02] }
q = { value = "qx", at = [1.5, 0.02] }
power = { reaction = "u", group = "wall" }`,
      'size = 0.04, order = 2, estimate = false',
    );
    const potential = (u) => (10 / 0.003) * Math.exp(0.003 * u);
    const slope = (potential(430) - potential(20)) / Math.LN2;
    const { T, q, power } = at({ b: 0.003, hot: 430 });
    expectWithin(
      T,
      root((u) => potential(u) - potential(430) + slope * Math.log(1.5), 20, 430),
      1e-3,
    );
    expectWithin(q, slope / 1.5, 1e-3);
    expectWithin(power, 2 * Math.PI * 0.04 * slope, 1e-3);
  });

  test('a plate gives its power to empty space and by free convection', () => {
    const { outputs } = heat(
      rectangle(0.1, 0.02),
      `thickness = 0.5, ${KELVIN}`,
      `material = [{ conductivity = 50 }]
[[boundary]]
group = "wall"
power = 30
[[boundary]]
group = "tip"
radiation = { emissivity = "0.5 + u / 2000", ambient = 0 }
convection = { h = "1.3 * abs(u - 290) ** 0.25", ambient = 290 }
[outputs]
T = { mean = "u", group = "tip" }`,
    );
    const loss = (T) => (0.5 + T / 2000) * SIGMA * T ** 4 + 1.3 * (T - 290) ** 1.25;
    expectWithin(
      outputs.T,
      root((T) => loss(T) - 30 / 0.01, 290, 900),
      1e-7,
    );
  });

  test('a sink alone fixes the temperature of a fin', () => {
    const { outputs } = heat(
      BAR,
      '',
      `material = [{ conductivity = 50, source = "-5000 * (u - 20)" }]
boundary = [{ group = "wall", flux = 1e4 }]
outputs = { T = { max = "u" } }`,
    );
    expectWithin(outputs.T, 20 + 1e4 / (50 * 10 * Math.tanh(1)), 1e-6);
  });

  // Frank-Kamenetskii's slab has a steady state up to 0.8785 / 0.1².
  const slab = (rate) => `material = [{ conductivity = 1, source = "${rate} * exp(u)" }]
boundary = [{ group = "wall", temperature = 0 }]
outputs = { T = { max = "u" } }`;

  test('just below thermal runaway, the solution is the stable one', () => {
    const c = root((c) => (2 * c ** 2) / Math.cosh(c) ** 2 - 0.87, 0, 1.19);
    expectWithin(heat(BAR, '', slab(87)).outputs.T, 2 * Math.log(Math.cosh(c)), 1e-4);
  });

  test('a range that reaches into runaway is reported', () => {
    const { summary } = heat(BAR, '', `parameters = { a = { range = [10, 120], default = 40 } }\n${slab('a')}`);
    expect(summary.warnings.join()).toMatch(/no temperature was found.*(runaway|runs away)/);
  });

  const held = 'boundary = [{ group = "wall", temperature = 0 }, { group = "tip", flux = 2600 }]';
  const radiating = (ambient) => `material = [{ conductivity = 50 }]
boundary = [{ group = "wall", flux = -1000 }, { group = "tip", radiation = { emissivity = 1, ambient = ${ambient} } }]`;
  test.each([
    [3, /thermal runaway/, '', slab(89)],
    [3, /thermal runaway/, '', `material = [{ conductivity = 1, source = "300 * u" }]\n${held}`],
    [3, /conductivity is not positive at u = 5\d\d/, '', `material = [{ conductivity = "1 - u / 500" }]\n${held}`],
    [3, /below absolute zero/, KELVIN, radiating(300)],
    [2, /job.toml:4: the absolute temperature of the ambient/, KELVIN, radiating(-20)],
    [2, /needs both stefan_boltzmann and absolute_zero/, '', radiating(300)],
    [2, /u in its list of conductivities/, '', `material = [{ conductivity = ["1 + u", 2] }]\n${held}`],
  ])('ends with status %i and %s', (status, message, physics, tables) => {
    expect(heat(BAR, physics, tables)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  });

  test('thermoelasticity refuses it', () => {
    const tables = `material = [{ conductivity = "1 + u", E = 1, expansion = 1 }]\n${held}`;
    expect(run(BAR, 'kind = "thermoelasticity"', tables).stderr).toMatch(/needs linear heat conduction/);
  });

  test('a parameter named u is no temperature', () => {
    const tables = `parameters = { u = [1, 3] }\nmaterial = [{ conductivity = "u" }]\n${held}\noutputs = { T = { max = "u" } }`;
    expectWithin(heat(BAR, '', tables).at({ u: 2 }).T, 130, 1e-6);
  });
});

describe('transient heat', () => {
  test('steps that jump over a narrow peak of the capacity conserve energy', () => {
    const { outputs } = heat(
      BAR,
      '',
      `material = [{ conductivity = 2, capacity = "2e6 + 3e10 * exp(-((u - 7) / 0.004) ** 2)" }]
boundary = [{ group = "wall", flux = "1e4 * (t <= 3000)" }]
time = { end = 120000, steps = 40, initial = -10 }
outputs = { T = { mean = "u" } }`,
    );
    expectWithin(outputs.T, -10 + (3e8 - 3e10 * 0.004 * Math.sqrt(Math.PI)) / 2e6, 1e-5);
  });

  // A body of uniform temperature, with a capacity c u, radiates to 0 K: u⁻² grows by 2 ε σ t / (c L).
  const cooling = (time) => `parameters = { eps = { range = [0.3, 0.9], default = 0.5 } }
material = [{ conductivity = 1e7, capacity = "4000 * u" }]
boundary = [{ group = "tip", radiation = { emissivity = "eps", ambient = 0 } }]
time = { end = 1e4, initial = 1000, ${time} }
outputs = { T = { mean = "u" }, lost = { reaction = "u", group = "tip", over_time = "integral" } }`;
  const cooled = (eps) => (1e-6 + (2 * eps * SIGMA * 1e4) / 400) ** -0.5;

  test('a reduced model states the error of its steps, and radiates what the body loses', () => {
    const { summary, outputs } = heat(BAR, KELVIN, cooling('steps = 20'), 'size = 0.05, order = 2');
    expect(summary.method).toBe('pod');
    expectWithin(summary.accuracy.T.time, outputs.T - cooled(0.5), 0.1);
    expectWithin(outputs.lost, 200 * (outputs.T ** 2 - 1e6), 1e-4);
  });

  test('chosen steps meet their tolerance', () => {
    const { at } = heat(BAR, KELVIN, cooling('tolerance = 1e-3'), 'size = 0.05, order = 2, estimate = false');
    expectWithin(at({ eps: 0.8 }).T, cooled(0.8), 1e-3);
  });
});

describe('a pressure that follows', () => {
  const TUBE = `Point(1) = {0, 0, 0}; Point(2) = {10, 0, 0}; Point(3) = {20, 0, 0}; Point(4) = {0, 20, 0}; Point(5) = {0, 10, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("body") = {1}; Physical Curve("level") = {1}; Physical Curve("upright") = {3}; Physical Curve("bore") = {4};`;
  const inflate = (physics, load, more = '') =>
    run(
      TUBE,
      `kind = "elasticity", ${physics}`,
      `${more}
material = [{ E = 5, nu = 0.499 }]
boundary = [{ group = "level", uy = 0 }, { group = "upright", ux = 0 }, { group = "bore", ${load} }]
outputs = { ur = { value = "ux", at = [10, 0] }, hold = { reaction = "uy", group = "level" } }`,
      'size = 4, order = 2, estimate = false',
    );
  const RUBBER = 'plane = "strain", law = "neo-hookean"';

  test('inflates a rubber tube as Rivlin found, and acts on its wider bore', () => {
    const { ur, hold } = inflate(RUBBER, 'pressure = "p", follow = true', 'parameters = { p = [0, 0.8] }').at({
      p: 0.7,
    });
    const pressure = (inner, outer = Math.sqrt(1 + (inner ** 2 - 1) / 4)) =>
      (2.5 / 1.499) * (Math.log(inner / outer) + (outer ** -2 - inner ** -2) / 2);
    expectWithin(ur, 10 * (root((stretch) => pressure(stretch) - 0.7, 1, 9) - 1), 3e-3);
    expectWithin(hold, -0.7 * (10 + ur), 1e-3);
  });

  test('squeezes a block from all sides to a Cauchy stress of its own size', () => {
    const { outputs } = run(
      'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};',
      'kind = "elasticity", law = "neo-hookean"',
      `material = [{ E = 5, nu = 0.2 }]
groups = { a = { boundary = "x == 0" }, b = { boundary = "y == 0" }, c = { boundary = "z == 0" }, outer = { boundary = "max(x, y, z) == 1" } }
boundary = [{ group = "a", ux = 0 }, { group = "b", uy = 0 }, { group = "c", uz = 0 }, { group = "outer", pressure = 1, follow = true }]
outputs = { sxx = { mean = "sxx" }, szz = { mean = "szz" } }`,
      'size = 0.4, estimate = false',
    );
    expect(outputs).toEqual({ sxx: expect.closeTo(-1, 7), szz: expect.closeTo(-1, 7) });
  });

  test.each([
    [/For a fluid, add follow = true/, RUBBER, 'pressure = 0.7'],
    [/No stable equilibrium was found beyond 9\d/, RUBBER, 'pressure = 1.25, follow = true'],
    [/has follow, which needs a nonlinear law/, 'plane = "strain"', 'pressure = 0.1, follow = true'],
    [/has follow, but no pressure/, RUBBER, 'traction = [0.1, 0], follow = true'],
    [/plane stress does not support/, 'plane = "stress", law = "neo-hookean"', 'pressure = 0.1, follow = true'],
  ])('reports %s', (message, physics, load) => {
    expect(inflate(physics, load).stderr).toMatch(message);
  });
});
