import { describe, expect, test } from '@jest/globals';
import { HEAT, run, SHEET, within } from './jobs.js';

const CLAMPED = `[parameters]\nsoft = [1, 5]\nload = [1, 3]
[[material]]\nE = 1000\nnu = 0.3
[[material]]\ngroup = "far"\nE = "1000 / soft"\nnu = 0.3\nbody_force = [1, -0.5]
[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "right"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "top"\npressure = "load"
[outputs]
ax = { reaction = "ux", group = "left" }\nay = { reaction = "uy", group = "left" }
bx = { reaction = "ux", group = "right" }\nby = { reaction = "uy", group = "right" }`;

test.each([
  ['greedy', 'linear'],
  ['pod', 'linear'],
  ['pgd', 'linear'],
  ['pgd', 'neo-hookean'],
])('the reactions of a rough %s model of the %s law balance the loads to rounding', async (method, law) => {
  const reduction = `[reduction]\nmethod = "${method}"\nmax_modes = 2`;
  const { model } = await run(`${SHEET}\nlaw = "${law}"\n${CLAMPED}\n${reduction}`, { cells: [6, 2] });
  expect(model.data.error.max).toBeGreaterThan(1e-4);
  const { ax, ay, bx, by } = model.outputs({ soft: 4.3, load: 1.7 });
  expect({ x: ax + bx, y: ay + by }).toEqual(within(1e-11, { x: -2, y: 4 * 1.7 + 1 }));
});

test('two springs in series share a load by their stiffness', async () => {
  const { model } = await run(`${SHEET}\nthickness = "depth"\n[parameters]\nE2 = [1, 9]\ndepth = [1, 2]
[[material]]\nE = 3\nnu = 0\n[[material]]\ngroup = "far"\nE = "E2"\nnu = 0
[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]\n[[boundary]]\ngroup = "right"\nux = 0.1
[[boundary]]\ngroup = "middle"\ntraction = [5, 0]
[outputs]\na = { reaction = "ux", group = "left" }\nb = { reaction = "ux", group = "right" }`);
  const [k1, k2] = [3 / 2, 7 / 2];
  const u = (5 + 0.1 * k2) / (k1 + k2);
  expect(model.outputs({ E2: 7, depth: 1.5 })).toEqual(within(1e-8, { a: -1.5 * k1 * u, b: 1.5 * k2 * (0.1 - u) }));
});

test.each([1, 2])('a sheet of order %i stretched by a half has the force of its law', async (order) => {
  const { model } = await run(
    `${SHEET}\nlaw = "saint-venant-kirchhoff"\nthickness = 2\n[[material]]\nE = 10\nnu = 0.3
[[boundary]]\ngroup = "left"\nux = 0\n[[boundary]]\ngroup = "bottom"\nuy = 0\n[[boundary]]\ngroup = "right"\nux = 2
[outputs]\npull = { reaction = "ux", group = "right" }`,
    { order },
  );
  expect(model.outputs()).toEqual(within(1e-9, { pull: (2 * 1.5 * 10 * (1.5 ** 2 - 1)) / 2 }));
});

describe.each([
  [[4, 1], [4, 3], 1],
  [[4, 1], [4, 3], 2],
  [[4, 1, 2], [4, 3, 3], 2],
])('supports that share nodes, in a block %j of %j cells of order %i', (size, cells, order) => {
  test('each take their own part of a uniform flux', async () => {
    const planes = size.flatMap((length, k) => [`${'xyz'[k]} == 0`, `${'xyz'[k]} == ${length}`]);
    const { model } = await run(
      `${HEAT}\n[[material]]\nconductivity = 2
[groups]\n${planes.map((plane, i) => `side${i} = { boundary = "${plane}" }`).join('\n')}
${planes.map((_, i) => `[[boundary]]\ngroup = "side${i}"\ntemperature = "3 * x + 5 * y"`).join('\n')}
[outputs]\n${planes.map((_, i) => `q${i} = { reaction = "u", group = "side${i}" }`).join('\n')}`,
      { size, cells, order },
    );
    const depth = size[2] ?? 1;
    const expected = [-6 * depth, 6 * depth, -40 * depth, 40 * depth, 0, 0].slice(0, planes.length);
    expect(model.outputs()).toEqual(within(1e-9, Object.fromEntries(expected.map((q, i) => [`q${i}`, q]))));
  });
});

test('a group may be a part of a support, or of a load', async () => {
  const { model } = await run(`${HEAT}\n[[material]]\nconductivity = 2
[groups]\nfoot = { boundary = "y == 0 and x <= 1" }\nhead = { boundary = "y == 1 and x <= 1.5" }
[[boundary]]\ngroup = "bottom"\ntemperature = 300\n[[boundary]]\ngroup = "top"\nflux = 7
[outputs]\nfoot = { reaction = "u", group = "foot" }\nhead = { reaction = "u", group = "head" }`);
  expect(model.outputs()).toEqual(within(1e-9, { foot: -7, head: 10.5 }));
});

test('the power through a wall with convection follows its resistances, with data that are not separable', async () => {
  const { model, summary } = await run(
    `${HEAT}\n[parameters]\nh = [1, 10]\nw = [0.1, 0.4]\n[[material]]\nconductivity = "exp(w * x)"
[[boundary]]\ngroup = "left"\ntemperature = 400
[[boundary]]\ngroup = "right"\nconvection = { h = "h", ambient = 300 }
[outputs]\ngain = { reaction = "u", group = "left" }\nloss = { reaction = "u", group = "right" }
sum = { formula = "gain + loss" }`,
    { estimate: true, cells: [8, 1] },
  );
  const power = 100 / ((1 - Math.exp(-4 * 0.3)) / 0.3 + 1 / 2);
  const { gain, loss, sum } = model.outputs({ h: 2, w: 0.3 });
  expect({ gain, loss }).toEqual(within(1e-5, { gain: power, loss: -power }));
  expect(Math.abs(sum)).toBeLessThan(1e-6 * power);
  expect(summary.accuracy.gain.mesh).toBeLessThan(1e-4 * power);
  expect(summary.warnings).toEqual([]);
});

describe('in time', () => {
  // u = t + x² / 2 solves 2 du/dt = 2 u'', and the elements and the steps hold it exactly.
  const RAMP = `${HEAT}\n[[material]]\nconductivity = 2\ncapacity = 2
[[boundary]]\ngroup = "right"\ntemperature = "t + 8"
[outputs]\npower = { reaction = "u", group = "right" }\nheat = { reaction = "u", group = "right", over_time = "integral" }`;

  test.each(['steps = 6', 'tolerance = 0.01'])('the power holds the capacity term, with %s', async (steps) => {
    const { model } = await run(`${RAMP}\n[time]\nend = 3\n${steps}\ninitial = "x**2 / 2"`);
    for (const time of [0, 0.7, 3]) expect(model.outputs({}, { time })).toEqual(within(1e-8, { power: 8, heat: 24 }));
  });

  test('a wall that is heated at once takes in the heat of a half-space', async () => {
    const { summary } = await run(
      `${HEAT}\n[time]\nend = 1\nsteps = 100\ninitial = 273\n[[material]]\nconductivity = 1
[[boundary]]\ngroup = "left"\ntemperature = 373\n[outputs]\npower = { reaction = "u", group = "left" }
heat = { reaction = "u", group = "left", over_time = "integral" }`,
      { cells: [8, 1] },
    );
    expect(summary.outputs).toEqual(within(0.005, { power: 100 / Math.sqrt(Math.PI), heat: 200 / Math.sqrt(Math.PI) }));
  });

  test('the stated error of the power of a body that cools is the true one', async () => {
    // It conducts so well that it follows Newton's law of cooling, with the rate h A / C = 1.
    const { summary } = await run(
      `${HEAT}\n[time]\nend = 1\nsteps = 60\ninitial = 1\n[[material]]\nconductivity = 1e6
[[boundary]]\ngroup = "top"\nconvection = { h = 1, ambient = 0 }\n[outputs]\nloss = { reaction = "u", group = "top" }`,
      { estimate: true, cells: [2, 1] },
    );
    expect(summary.accuracy.loss.time / Math.abs(summary.outputs.loss + 4 / Math.E)).toBeCloseTo(1, 1);
  });

  test('the heat that entered is the heat that is stored, in a rough model too', async () => {
    const { model } =
      await run(`${HEAT}\n[parameters]\nh = [1, 10]\n[reduction]\nmax_modes = 3\n[time]\nend = 2\nsteps = 10\ninitial = 20
[[material]]\nconductivity = 2\ncapacity = 3\nsource = "5 * (t <= 1)"
[[boundary]]\ngroup = "left"\ntemperature = "20 + 10 * t"\n[[boundary]]\ngroup = "top"\nconvection = { h = "h", ambient = 0 }
[outputs]\nwall = { reaction = "u", group = "left", over_time = "integral" }
air = { reaction = "u", group = "top", over_time = "integral" }\ntotal = { integral = "u" }`);
    expect(model.data.error.max).toBeGreaterThan(1e-4);
    const end = model.outputs({ h: 7 });
    expect({ stored: 3 * (end.total - 20 * 4) }).toEqual(within(1e-11, { stored: end.wall + end.air + 5 * 4 }));
  });
});

test('the power between two temperatures that meet is singular, and a force that is zero draws no warning', async () => {
  const heat = await run(
    `${HEAT}\n[[material]]\nconductivity = 1\n[[boundary]]\ngroup = "left"\ntemperature = 1
[[boundary]]\ngroup = "top"\ntemperature = 0\n[[boundary]]\ngroup = "right"\ntemperature = 0
[outputs]\nhot = { reaction = "u", group = "left" }\nfar = { reaction = "u", group = "right" }`,
    { estimate: true },
  );
  expect([heat.summary.accuracy.hot.singular, heat.summary.accuracy.far.singular]).toEqual([true, false]);
  const { summary } = await run(
    `${SHEET}\n[[material]]\nE = 1e5\nnu = 0.3\n[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "right"\ndisplacement = [0, 0.01]\n[outputs]\nside = { reaction = "ux", group = "left" }`,
    { estimate: true },
  );
  expect(summary.outputs.side).toBeCloseTo(0, 8);
  expect(summary.warnings).toEqual([]);
});
