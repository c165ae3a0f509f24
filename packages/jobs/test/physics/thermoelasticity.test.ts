import { beforeAll, describe, expect, test } from '@jest/globals';
import { readSurrogate, writeSurrogate } from '@mor/surrogate';
import { SidedStress } from '@mor/surrogate/internal';
import { grid, run, worst } from './jobs.js';

/** A long tube with radii 1 and 2, hot inside and cooled outside. Its ends are held. */
const TUBE = `[physics]
kind = "thermoelasticity"
plane = "axisymmetric"
reference_temperature = 293
[parameters]
hot = [350, 500]
h = { range = [0.1, 10], scale = "log" }
E = [1e5, 2e5]
p = [0, 50]
[[material]]
conductivity = 2
E = "E"
nu = 0.3
expansion = 1e-5
[[boundary]]
group = "left"
temperature = "hot"
pressure = "p"
[[boundary]]
group = "right"
convection = { h = "h", ambient = 293 }
[[boundary]]
group = "bottom"
uy = 0
[[boundary]]
group = "top"
uy = 0
[outputs]
skin = { min = "temperature" }
flux = { mean = "qx", group = "right" }
power = { reaction = "u", group = "left" }
hoop = { value = "szz", at = [2, 0.1] }
axial = { reaction = "uy", group = "top" }
`;

/** The temperature is logarithmic in r. The stresses are those of Lamé, and of Timoshenko and Goodier for a long tube. */
function tube({ hot, h, E, p }) {
  const Q = (hot - 293) / (Math.LN2 / 2 + 1 / (2 * h));
  const skin = Q / (2 * h);
  const mean = hot - 293 - (Q / 2) * ((4 * Math.LN2) / 3 - 0.5);
  return {
    skin: 293 + skin,
    flux: Q / 2,
    power: 2 * Math.PI * 0.25 * Q,
    hoop: ((E * 1e-5) / 0.7) * (mean - skin) + (2 * p) / 3,
    axial: 3 * Math.PI * (0.2 * p - E * 1e-5 * mean),
  };
}

describe('a tube under a flow of heat and a pressure', () => {
  const mesh = grid([1, 0], [2, 0.25], [10, 2], { order: 1 });
  let result;
  beforeAll(async () => (result = await run(mesh, TUBE, { estimate: true })));

  test('has cells of order 2, and draws no warning', () => {
    expect([result.model.data.mesh.order, result.warnings]).toEqual([2, []]);
    expect(result.summary.error.max).toBeLessThan(1e-4);
  });

  test.each([
    { hot: 360, h: 0.13, E: 1.1e5, p: 45 },
    { hot: 480, h: 7, E: 1.9e5, p: 3 },
  ])('has the closed form at %j, within its stated errors', (mu) => {
    const [exact, outputs, errors] = [tube(mu), result.model.outputs(mu), result.model.outputErrors(mu)];
    expect(worst(outputs, exact)).toBeLessThan(5e-3);
    for (const name of Object.keys(exact)) {
      const { mesh, reduction, singular } = errors[name];
      expect([name, Math.abs(outputs[name] - exact[name]) <= 2 * (mesh + reduction), singular]).toEqual([
        name,
        true,
        false,
      ]);
    }
  });

  test('is saved whole, and again after it was read', () => {
    const mu = { hot: 400, h: 1, E: 1.5e5, p: 10 };
    const again = readSurrogate(writeSurrogate(result.model));
    expect(worst(again.outputs(mu), result.surrogate.outputs(mu))).toBeLessThan(1e-12);
    expect(Math.max(...again.field('temperature', mu))).toBeCloseTo(400, 9);
    expect(new TextDecoder().decode(result.files['solution.vtu'])).toMatch(
      /Name="temperature"[^]*Name="s1"[^]*Name="q"/,
    );
  });

  test.each([
    ['with no parameter in its heat', { hot: 400, h: 2 }],
    ['with no parameter in its solid', { E: 2e5, p: 5 }],
    ['with no parameters', { hot: 400, h: 2, E: 2e5, p: 5 }],
  ])('runs %s', async (_, fixed) => {
    const job = Object.entries(fixed).reduce(
      (text, [name, value]) => text.replace(new RegExp(`^${name} = [[{].*\\n`, 'm'), '').replace(`"${name}"`, value),
      TUBE,
    );
    const { model, warnings } = await run(mesh, job);
    expect(worst(model.outputs(model.defaults()), tube({ ...model.defaults(), ...fixed }))).toBeLessThan(5e-3);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['expansion = 1e-5\n', '', /job\.toml:13: material\.expansion is missing/],
    ['nu = 0.3', 'nu = 0.3\ntemperature = 5', /material\.temperature does not apply to thermoelasticity/],
    ['[parameters]', 'law = "neo-hookean"\n[parameters]', /job\.toml:8: thermoelasticity needs the linear law/],
    ['nu = 0.3', 'nu = 0.3\narea = 5', /job\.toml:17: thermoelasticity takes no area/],
    ['[outputs]', '[time]\nend = 1\n[outputs]', /\[time\] applies to "heat" only/],
    ['[outputs]', '[reduction]\nmethod = "pgd"\n[outputs]', /method "pgd" does not reduce thermoelasticity/],
    [/temperature = "hot"|convection.*/g, 'flux = "hot * h"', /steady temperature is not determined/],
  ])('is refused with %s as %s', async (from, to, message) => {
    await expect(run(mesh, TUBE.replace(from, to))).rejects.toThrow(message);
  });

  test('warns of a mistake in its heat half', async () => {
    const { warnings } = await run(mesh, TUBE.replace('pressure = "p"', 'pressure = "p"\nflux = 3'));
    expect(warnings).toEqual([expect.stringMatching(/flux of boundary "left" has no effect/)]);
  });
});

test('two layers each have their own flux and stress, for a picture too', async () => {
  const layer = (k, expansion) => `[[material]]\nconductivity = ${k}\nE = 1000\nnu = 0\nexpansion = ${expansion}`;
  const job = `[physics]\nkind = "thermoelasticity"\nplane = "stress"\n[parameters]\nk = [2, 5]
    ${layer(1, 1e-5)}\n${layer('"k"', 1e-5)}\ngroup = "upper"
    [[boundary]]\ngroup = "left"\ntemperature = 10\n[[boundary]]\ngroup = "right"\ntemperature = 0
    [[boundary]]\ngroup = "origin"\ndisplacement = [0, 0]\n[[boundary]]\ngroup = "yend"\nux = 0
    [outputs]\nstress = { max = "von_mises" }`;
  const { model, warnings } = await run(grid([0, 0], [1, 1], [4, 4]), job, { estimate: true });
  const sided = SidedStress.of(model);
  const fluxes = sided.field('qx', { k: 3 }, {}, new Float64Array(sided.nodes.length));
  expect([...new Set(fluxes.map(Math.round))].sort()).toEqual([10, 30]);
  // A temperature that is linear in x causes no stress in a free body.
  expect([model.outputs({ k: 3 }).stress, warnings]).toEqual([expect.closeTo(0, 9), []]);
});
