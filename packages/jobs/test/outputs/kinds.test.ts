import { beforeAll, describe, expect, test } from '@jest/globals';
import { readZip } from '@mor/linalg';
import { HEAT, run, SHEET, within } from './jobs.js';

const manifestOf = ({ files }) =>
  JSON.parse(new TextDecoder().decode(readZip(files['model.mor']).get('manifest.json')));

/** Pure bending, which quadratic cells hold exactly: sxx = moment × (y − 0.25) everywhere. */
const BENT = `${SHEET}\nthickness = "2 * stress"\n[constants]\nsteel = 200\nallowed = "steel / 20"\nstress = 0.25
[parameters]\nmoment = { range = [-4, 8], default = 4, unit = "MPa" }\nplace = [0, 1]
[[material]]\nE = "steel"\nnu = 0
[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "right"\ntraction = ["moment * (y - stress)", 0]
[outputs]\n`;

describe('in pure bending', () => {
  let result;
  beforeAll(async () => {
    const outputs = `margin = { formula = "allowed / peak - place" }
peak = { max = "von_mises", unit = "MPa" }\nlow = { min = "sxx" }\nedge = { max = "sxx", group = "bottom" }
sag = { min = "uy", group = "near" }\nvolume = { integral = "1" }\narea = { integral = 1, group = "top" }
force = { integral = "sxx", group = "middle" }\nswept = { integral = "uy", group = "top" }
fibre = { value = "sxx", at = ["4 * place", "place"] }\ntip = { value = "uy", at = ["4 * place", "stress"] }`;
    result = await run(BENT + outputs, { estimate: true, head: 'title = "Bent strip"' });
  });

  test('each kind has its closed form', () => {
    for (const [moment, place] of [[6, 0.3], [-3, 0.9], ...Array.from({ length: 40 }, (_, k) => [1, k / 39])]) {
      const curvature = -moment / 200;
      const expected = {
        margin: 10 / (0.75 * Math.abs(moment)) - place,
        peak: 0.75 * Math.abs(moment),
        low: Math.min(0.75 * moment, -0.25 * moment),
        edge: -0.25 * moment,
        sag: Math.min(0, 2 * curvature),
        volume: 2,
        area: 2,
        force: 0.5 * 0.25 * moment,
        swept: (0.5 * curvature * 4 ** 3) / 6,
        fibre: moment * (place - 0.25),
        tip: (curvature * (4 * place) ** 2) / 2,
      };
      expect(result.model.outputs({ moment, place })).toEqual(within(1e-7, expected));
    }
  });

  test('none is singular or has an error, and none draws a warning', () => {
    for (const error of Object.values(result.summary.accuracy))
      expect(error).toEqual({ ...within(1e-7, { reduction: 0, mesh: 0 }), time: 0, singular: false });
    expect(result.summary.warnings).toEqual([]);
  });

  test('the title and the units are in the model and the summary', () => {
    const { model, summary, page } = result;
    expect([model.data.title, summary.title, page.title]).toEqual(new Array(3).fill('Bent strip'));
    expect([model.parameters[0].unit, summary.parameters.moment.unit, model.data.outputs[1].unit]).toEqual([
      'MPa',
      'MPa',
      'MPa',
    ]);
    expect(summary.units).toEqual({ peak: 'MPa' });
  });

  test('a formula is refused where it has no value', () => {
    expect(() => result.model.outputs({ moment: 0, place: 0 })).toThrow(
      /"margin" is Infinity.*Keep its formula defined/,
    );
    expect(result.model.outputErrors({ moment: 0, place: 0 }).margin.total).toBeNull();
  });
});

test('a formula with no value at the defaults costs the job nothing else', async () => {
  const job = `${BENT.replace('default = 4', 'default = 0')}tip = { mean = "uy", group = "right" }\nper = { formula = "place * tip / moment" }`;
  const { summary, model } = await run(job, { estimate: true });
  expect(summary.outputs).toEqual({ tip: 0, per: NaN });
  expect(summary.warnings).toEqual([expect.stringMatching(/job.toml:\d+: "per" has no finite value at moment = 0/)]);
  expect(model.outputErrors({ moment: 1, place: 1 }).per.total).toBeLessThan(1e-9);
});

test.each([
  ['{ value = "uy", at = ["2 * stress", 1], unit = "mm" }', 1],
  ['{ value = "uy", at = ["place", 1] }', 2],
  ['{ max = "uy" }', 2],
])('a model with the output %s has format version %i', async (output, version) => {
  expect(
    manifestOf(await run(`${BENT.replace(/thickness.*/, '')}a = ${output}`, { cells: [2, 1] })).formatVersion,
  ).toBe(version);
});

describe('over time', () => {
  // Insulated and heated evenly, u = 300 + rate × sin t.
  const WARMING = `${HEAT}\n[parameters]\nrate = [1, 3]\n[[material]]\nconductivity = 1\nsource = "rate * cos(t)"
[outputs]\nnow = { max = "u" }\nhottest = { max = "u", over_time = "max" }\ncoldest = { mean = "u", over_time = "min" }
usual = { value = "u", at = ["t / 2", 0.5], over_time = "mean" }\ndose = { formula = "(now - 300) * t", over_time = "integral" }
below = { formula = "hottest - now" }\n[time]\nend = 5\ninitial = 300\n`;
  const exact = (rate, t) => ({
    now: 300 + rate * Math.sin(t),
    hottest: 300 + rate,
    coldest: 300 - rate,
    usual: 300 + (rate * (1 - Math.cos(5))) / 5,
    dose: rate * (Math.sin(5) - 5 * Math.cos(5)),
    below: rate * (1 - Math.sin(t)),
  });

  test('the stated errors of long steps are the true ones', async () => {
    const { model, summary } = await run(`${WARMING}steps = 20`, { estimate: true, cells: [2, 1] });
    const [values, errors] = ['outputs', 'outputErrors'].map((method) => model[method]({ rate: 2.5 }, { time: 3 }));
    for (const [name, value] of Object.entries(exact(2.5, 3))) {
      const ratio = errors[name].total / Math.abs(values[name] - value);
      expect([name, ratio > 0.8 && ratio < 2]).toEqual([name, true]);
    }
    // A tenth of a degree is nothing of 300, but much of the rise.
    expect(summary.warnings.join()).toMatch(/time steps are too long.*"hottest"/);
  });

  test('a tolerance for the steps is met', async () => {
    const { model } = await run(`${WARMING}tolerance = 0.002`, { estimate: true, cells: [2, 1] });
    const values = model.outputs({ rate: 2 }, { time: 3 });
    for (const [name, value] of Object.entries(exact(2, 3)))
      expect(Math.abs(values[name] - value)).toBeLessThan(0.002 * (name === 'dose' ? Math.abs(value) : 2));
  });
});

test('a peak at a clamped corner is singular, as is a formula of it, and one away from it is not', async () => {
  const { summary } = await run(
    `${SHEET}\n[[material]]\nE = 1e5\nnu = 0.3\n[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "right"\ntraction = [0, 1]
[outputs]\npeak = { max = "von_mises" }\nmargin = { formula = "235 / peak" }\nreserve = { formula = "margin - 1" }
away = { max = "von_mises", group = "far" }\nsag = { max = "uy" }\nratio = { formula = "away / sag" }`,
    { estimate: true },
  );
  const singular = Object.keys(summary.accuracy).filter((name) => summary.accuracy[name].singular);
  expect(singular).toEqual(['peak', 'margin', 'reserve']);
});

test.each([
  [
    'a = { formula = "b + 1" }\nb = { formula = "2 * a" }',
    /job.toml:26: Output "a": its formula depends on itself: a → b → a/,
  ],
  [
    'peak = { max = "sxx" }\nb = { formula = "2 * peek" }',
    /job.toml:27: Output "b":.*Unknown name "peek".*Did you mean "peak"/,
  ],
  [
    'place = { max = "sxx" }\nb = { formula = "place" }',
    /job.toml:27: Output "b": "place" .* both an output and a parameter/,
  ],
  ['steel = { max = "sxx" }', /job.toml:10: constant "steel" has the name of an entry of \[outputs\]/],
  [
    'a = { max = "sxx", over_time = "max" }',
    /job.toml:26: Output "a": it is the max over time, but the problem is steady/,
  ],
  ['a = { max = "sxx", min = "sxx" }', /job.toml:26: output "a" must be { max = .* or { min = /],
  ['a = { max = "sxx", at = [1, 1] }', /job.toml:26: output "a" cannot have "at"/],
  ['a = { max = "q" }', /job.toml:26: Output "a": The model has no field "q"/],
  ['a = { reaction = "uy" }', /job.toml:26: output "a" has no "group"/],
  ['a = { reaction = "u", group = "left" }', /job.toml:26: Output "a": .*no reaction "u". Give "ux" or "uy"/],
  ['a = { reaction = "uy", group = "top" }', /job.toml:26: Output "a": no support of its own .* Choose from "left"/],
  ['a = { value = "ux", at = ["5 * place", 0] }', /job.toml:26: Output "a": the point \(5, 0\) is outside.*place = 1/],
])('refuses %s', async (outputs, message) => {
  await expect(run(BENT + outputs, { cells: [2, 1] })).rejects.toThrow(message);
});
