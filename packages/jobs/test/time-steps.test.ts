import { describe, expect, test } from '@jest/globals';
import { readSurrogate } from '@mor/surrogate';
import { block, runInMemory } from './memory.js';

const { PI, exp, sin, abs, sqrt } = Math;
const sum = (count, term) => Array.from({ length: count }, (_, n) => term(n)).reduce((a, b) => a + b);
const spread = (count, end) => Array.from({ length: count }, (_, k) => (end * (k + 1)) / count);

/** A slab of unit length, conductivity and capacity, unless the job says otherwise. */
async function slab({ tables, material = 'conductivity = 1\ncapacity = 1', mesh = '', length = 1, cells = 16 }) {
  const job = `[mesh]\nfile = "slab.msh"\n${mesh}\n[physics]\nkind = "heat"\n[[material]]\n${material}\n${tables}`;
  const result = await runInMemory({ 'job.toml': job, 'slab.msh': block([length, length / 16], [cells, 1], 2) });
  return { ...result, model: readSurrogate(result.files['model.mor']), warnings: result.summary.warnings.join('\n') };
}

function expectEstimate(model, name, mu, time, exact) {
  const ratio = model.outputErrors(mu, { time })[name].time / abs(model.outputs(mu, { time })[name] - exact);
  expect(ratio).toBeGreaterThan(1 / 3);
  expect(ratio).toBeLessThan(5);
}

const NO_ESTIMATE = 'estimate = false';
const MEAN = '[outputs]\nmean = { mean = "u" }';
const DECAY = {
  material: 'conductivity = "k"\ncapacity = 1',
  tables: (time, method) =>
    `[parameters]\nk = [0.5, 2]\n[time]\nend = 0.2\ninitial = "cos(pi * x)"\n${time}\n` +
    `[reduction]\nmethod = "${method}"\n[outputs]\nface = { value = "u", at = [0, 0] }`,
  exact: (k, t) => exp(-k * PI ** 2 * t),
};

describe('the estimate', () => {
  test.each(['greedy', 'pod-nn'])('follows the error of a decaying mode over the range, with %s', async (method) => {
    const { model } = await slab({ ...DECAY, tables: DECAY.tables('steps = 10', method), cells: 8 });
    expect(model.data.times.length).toBe(11);
    for (const k of [0.5, 0.83, 1.4, 2])
      for (const time of [0.02, 0.1, 0.2]) expectEstimate(model, 'face', { k }, time, DECAY.exact(k, time));
  });

  // The mean of an insulated slab is the heat that has entered.
  test.each([
    ['a pulse in the first step', '1000 if t <= 0.001 else 0', 1],
    ['a pulse of a billionth', '1e9 * (0.555 < t < 0.555000001)', 1],
    ['a bell', '1e6 * exp(-((t - 0.3141) / 1e-6)**2)', sqrt(PI)],
    ['a small bell on a steady load', '1 + 0.1 * exp(-((t - 0.3141) / 1e-3)**2)', 1 + 1e-4 * sqrt(PI)],
    ['a triangle', '1e5 * max(0, 1 - abs(t - 0.7777) / 1e-5)', 1],
    ['a wave that the steps meet at its zeros', 'sin(100 * pi * t)**2', 0.5],
    ['a train of pulses', '10 if 0.002 < t % 0.1 < 0.004 else 0', 0.2],
  ])('sees %s', async (_, flux, exact) => {
    const tables = `[[boundary]]\ngroup = "left"\nflux = "${flux}"\n[time]\nend = 1\n${MEAN}`;
    const { summary } = await slab({ tables, cells: 4 });
    expect(summary.accuracy.mean.time / abs(exact - summary.outputs.mean)).toBeCloseTo(1, 1);
  });

  test('sees a load that training never saw, and warns', async () => {
    const tables =
      '[parameters]\nq = [1, 20]\n[[boundary]]\ngroup = "left"\nflux = "500 * q if t <= 0.002 else 0"\n' +
      '[time]\nend = 0.5\ninitial = 20\n[outputs]\nback = { value = "u", at = [1, 0] }';
    const { model, warnings } = await slab({ tables, cells: 8 });
    const rise = (t) => 1 + 2 * sum(20, (n) => (-1) ** (n + 1) * exp(-(((n + 1) * PI) ** 2) * (t - 0.001)));
    for (const q of [1, 7, 20]) for (const t of [0.1, 0.5]) expectEstimate(model, 'back', { q }, t, 20 + q * rise(t));
    expect(warnings).toMatch(/the time steps are too long: "back".*Set time.tolerance/);
  });

  test('warns of a missed pulse however small its unit', async () => {
    const tables = `[[boundary]]\ngroup = "left"\nflux = "1e-3 if t < 0.001 else 0"\n[time]\nend = 1\n${MEAN}`;
    expect((await slab({ tables, cells: 2 })).warnings).toMatch(/"mean" is off by about 100 %/);
  });

  test('sees a pulse in a coefficient', async () => {
    const tables =
      '[[boundary]]\ngroup = "left"\nconvection = { h = "1000 if 0.501 < t < 0.502 else 0", ambient = 0 }\n' +
      `[time]\nend = 1\ninitial = 1\n${MEAN}`;
    const { model } = await slab({ tables, material: 'conductivity = 1e5\ncapacity = 1', cells: 2 });
    expectEstimate(model, 'mean', {}, 1, exp(-1));
  });

  test('sees a pulse in a fixed temperature', async () => {
    const tables = `[[boundary]]\ngroup = "left"\ntemperature = "100 if 0.21 < t < 0.24 else 0"\n[time]\nend = 0.5\nsteps = 10\n${MEAN}`;
    const { model } = await slab({ tables });
    expectEstimate(model, 'mean', {}, 0.5, 100 * (soaked(0.29) - soaked(0.26)));
  });

  test('sees a pulse in a source that moves', async () => {
    const material = 'conductivity = 1\ncapacity = 1\nsource = "1e4 if 0.5012 < t + 0.001 * x < 0.5013 else 0"';
    const { model } = await slab({ tables: `[time]\nend = 1\n${MEAN}`, material, cells: 4 });
    expectEstimate(model, 'mean', {}, 1, 1);
  });

  test('covers the values between its samples where a parameter moves a jump', async () => {
    const tables = `[parameters]\nstop = [0.2, 0.4]\n[[boundary]]\ngroup = "left"\nflux = "1 if t < stop else 0"\n[time]\nend = 0.5\nsteps = 25\n${MEAN}`;
    const { model } = await slab({ tables, cells: 2 });
    for (const stop of spread(97, 0.2).map((more) => 0.2 + 0.999 * more))
      expect(abs(model.outputs({ stop }).mean - stop)).toBeLessThan(3 * model.outputErrors({ stop }).mean.time);
  });

  test('is unknown where the data change too often, and left out on request', async () => {
    const tables = `[[boundary]]\ngroup = "left"\nflux = "sin(1e7 * t)"\n[time]\nend = 1\n${MEAN}`;
    const { summary, warnings } = await slab({ tables, cells: 2 });
    expect(summary.accuracy.mean.time).toBeNull();
    expect(warnings).toMatch(/job.toml:\d+: the error of the time steps is unknown/);
    const without = await slab({ tables: `[time]\nend = 1\ninitial = "x"\n${MEAN}`, mesh: NO_ESTIMATE });
    expect(without.summary.accuracy.mean?.time ?? null).toBeNull();
  });
});

/** The mean of a slab some time after one face has gone from 0 to 1. */
function soaked(t) {
  return t <= 0 ? 0 : 1 - sum(400, (n) => (2 * exp(-(((n + 0.5) * PI) ** 2) * t)) / ((n + 0.5) * PI) ** 2);
}

describe('time.tolerance', () => {
  test('meets NAFEMS T3 within 0.1 %', async () => {
    const tables =
      '[[boundary]]\ngroup = "left"\ntemperature = 0\n[[boundary]]\ngroup = "right"\ntemperature = "100 * sin(pi * t / 40)"\n' +
      '[time]\nend = 32\ntolerance = 1e-3\n[outputs]\nT = { value = "u", at = [0.08, 0] }';
    const material = 'conductivity = 35\ncapacity = "7200 * 440.5"';
    const { summary, model, toleranceMissed } = await slab({ tables, material, length: 0.1, cells: 40 });
    expect(abs(summary.outputs.T / 36.6031 - 1)).toBeLessThan(1e-3);
    expect(toleranceMissed).toBe(false);
    expect(model.data.times.length).toBeLessThan(100);
  });

  test.each(['pod', 'preconditioned'])('holds over the range and between the steps, with %s', async (method) => {
    const { model } = await slab({ ...DECAY, tables: DECAY.tables('tolerance = 1e-3', method) });
    expect(model.data.map.kind).toBe('galerkin-sdirk2');
    expect(model.errorBound({ k: 1 })).toBeUndefined();
    for (const k of [0.5, 0.83, 2])
      for (const time of spread(37, 0.2))
        expect(abs(model.outputs({ k }, { time }).face - DECAY.exact(k, time))).toBeLessThan(1e-3);
  });

  test('meets the jumps of a fixed temperature, and does not oscillate after them', async () => {
    const tables =
      '[parameters]\nhot = [50, 100]\n[[boundary]]\ngroup = "left"\ntemperature = "hot if 1 <= t < 1.3 else 0"\n' +
      `[time]\nend = 20\ntolerance = 2e-3\n${MEAN}\nwall = { value = "u", at = [0, 0] }`;
    const { model, toleranceMissed } = await slab({ tables, cells: 24, mesh: NO_ESTIMATE });
    const times = [...model.data.times];
    expect(times).toEqual(expect.arrayContaining([1, 1.3]));
    expect(toleranceMissed).toBe(false);
    const mean = (time) => model.outputs({ hot: 100 }, { time }).mean;
    for (const time of [0.99, 1.01, 1.1, 1.3, 1.31, 1.5, 3, 20])
      expect(abs(mean(time) - 100 * (soaked(time - 1) - soaked(time - 1.3)))).toBeLessThan(0.2 * soaked(0.3));
    const rising = times.filter((time) => time >= 1 && time <= 1.3).map(mean);
    expect(rising).toEqual(rising.toSorted((a, b) => a - b));
  });

  test('gives the power through a wall on both sides of a jump of its temperature', async () => {
    const tables =
      '[[boundary]]\ngroup = "left"\ntemperature = "1 if t > 0.1 else 0"\n[time]\nend = 0.5\ntolerance = 0.01\n' +
      '[outputs]\npower = { reaction = "u", group = "left" }';
    const { model, toleranceMissed } = await slab({ tables, mesh: NO_ESTIMATE });
    expect(toleranceMissed).toBe(false);
    for (const time of [0, 0.05, 0.1]) expect(model.outputs({}, { time }).power).toBeCloseTo(0, 9);
    const power = sum(9, (n) => 2 * exp(-(((n + 0.5) * PI) ** 2) * 0.4)) / 16;
    expect(abs(model.outputs({}).power / power - 1)).toBeLessThan(0.01);
  });

  test('holds between its samples where a parameter moves a jump', async () => {
    const tables =
      '[parameters]\nstop = [0.2, 0.4]\n[[boundary]]\ngroup = "left"\nflux = "1 if t < stop else 0"\n' +
      `[time]\nend = 2\ntolerance = 0.01\n${MEAN}`;
    const { model, toleranceMissed } = await slab({ tables, cells: 2, mesh: NO_ESTIMATE });
    expect(toleranceMissed).toBe(false);
    for (const stop of spread(211, 0.2).map((more) => 0.2 + 0.999 * more))
      expect(abs(model.outputs({ stop }).mean - stop)).toBeLessThan(0.01 * Math.max(stop, 0.3));
  });

  test('takes no step longer than those that the job gives', async () => {
    const tables = `[time]\nend = 1\nsteps = 50\ntolerance = 0.1\ninitial = "x"\n${MEAN}`;
    const { times } = (await slab({ tables, cells: 2 })).model.data;
    expect(Math.max(...times.slice(1).map((time, k) => time - times[k]))).toBeLessThan(0.02 + 1e-12);
  });

  test('says so where it gives up', async () => {
    const tables = `[[boundary]]\ngroup = "left"\nflux = "cos(50 * t)"\n[time]\nend = 1\ntolerance = 1e-8\n${MEAN}`;
    const { summary, toleranceMissed, warnings } = await slab({ tables, cells: 1, mesh: NO_ESTIMATE });
    expect(toleranceMissed).toBe(true);
    expect(warnings).toMatch(/job.toml:\d+: time.tolerance = 1e-8 was missed: with \d+ steps, "mean" is still off/);
    expect(summary.outputs.mean).toBeCloseTo(sin(50) / 50, 5);
  });
});
