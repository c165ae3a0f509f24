import { expect, test } from '@jest/globals';
import { readSurrogate } from '@mor/surrogate';
import { rectangle, runOn } from './jobs.js';

const saved = ({ files }) => readSurrogate(files['model.mor']);
const relative = (value, exact) => Math.abs(value / exact - 1);

test.each(['greedy', 'pod'])(
  '%s stretches a graded strip as its formula says, on few of its points',
  async (method) => {
    const result = await runOn(
      rectangle(2, 0.5, [24, 1], 2),
      `[physics]
kind = "elasticity"
plane = "stress"
law = "saint-venant-kirchhoff"
thickness = "h"
[parameters]
pull = [0, 0.6]
grade = [0, 0.5]
h = [1, 3]
[[material]]
E = "1 + grade * x"
nu = 0
[[boundary]]
group = "left"
displacement = ["pull / 3", 0]
[[boundary]]
group = "right"
traction = ["pull", 0]
[outputs]
end = { mean = "ux", group = "right" }
stress = { value = "sxx", at = [1, 0.25] }
support = { reaction = "ux", group = "left" }
[reduction]
method = "${method}"`,
    );
    const mu = { pull: 0.43, grade: 0.37, h: 1.7 };
    // The nominal stress is E s (s² - 1) / 2 = pull at every x, and with no contraction it is the true stress too.
    const stretch = (x) => {
      let s = 1.5;
      for (let k = 0; k < 20; k++) s -= (s ** 3 - s - (2 * mu.pull) / (1 + mu.grade * x)) / (3 * s * s - 1);
      return s;
    };
    const elongation = Array.from({ length: 1000 }, (_, k) => (stretch((k + 0.5) / 500) - 1) / 500).reduce(
      (a, b) => a + b,
    );
    const model = saved(result);
    const { end, stress, support } = model.outputs(mu);
    expect(result.summary.method).toBe(method);
    expect(relative(end, mu.pull / 3 + elongation)).toBeLessThan(3e-4);
    expect(relative(stress, mu.pull)).toBeLessThan(3e-3);
    expect(relative(support, -mu.pull * 0.5 * mu.h)).toBeLessThan(3e-3);
    const [{ weights }] = model.data.map.system.samples;
    expect(weights.length).toBeLessThan(50);
    expect(Math.min(...weights)).toBeGreaterThan(0);
  },
);

test('simple shear of rubber, which its supports alone determine, has the stress of the law', async () => {
  const sides = ['left', 'right', 'bottom', 'top'].map(
    (group) => `[[boundary]]\ngroup = "${group}"\ndisplacement = ["g * y", 0]`,
  );
  const result = await runOn(
    rectangle(1, 1, [4, 4]),
    `[physics]\nkind = "elasticity"\nplane = "strain"\nlaw = "neo-hookean"
[parameters]\ng = [0, 1]\nnu = [0.3, 0.499]
[[material]]\nE = 3\nnu = "nu"
${sides.join('\n')}
[outputs]\nsxx = { mean = "sxx" }\nsxy = { mean = "sxy" }`,
  );
  const shear = 3 / (2 * 1.49);
  const { sxx, sxy } = saved(result).outputs({ g: 0.7, nu: 0.49 });
  expect(result.summary.method).toBe('greedy');
  expect(relative(sxx, shear * 0.7 ** 2)).toBeLessThan(1e-6);
  expect(relative(sxy, shear * 0.7)).toBeLessThan(1e-6);
});

test("a column is right below Euler's load, and is not to be trusted above it", async () => {
  // Euler's load is π² E / (48 · 10²) = 2.06.
  const result = await runOn(
    rectangle(10, 1, [5, 1], 2),
    `[physics]\nkind = "elasticity"\nplane = "stress"\nlaw = "saint-venant-kirchhoff"
[parameters]\nf = { range = [0, 3], default = 1 }
[[material]]\nE = 1000\nnu = 0
[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "right"\ntraction = ["-f", 0]
[outputs]\nend = { mean = "ux", group = "right" }
[reduction]\nmethod = "greedy"`,
  );
  const model = saved(result);
  const s = 0.999;
  expect(relative(model.outputs({ f: (1000 * s * (1 - s * s)) / 2 }).end, -0.01)).toBeLessThan(3e-4);
  expect(result.summary.warnings).toContainEqual(expect.stringMatching(/no stable equilibrium was found/));
  expect(model.warningsAt({ f: 2.2 })).toContainEqual(expect.stringMatching(/do not trust the model/));
});

test('a column buckles to the side that it is pushed to, in full solves and in the model', async () => {
  const result = await runOn(
    rectangle(100, 8, [6, 1], 2),
    `[physics]\nkind = "elasticity"\nplane = "strain"\nlaw = "neo-hookean"
[parameters]\nf = [0.0009, 0.003]
[[material]]\nE = 1\nnu = 0.4
[[boundary]]\ngroup = "left"\ndisplacement = [0, 0]
[[boundary]]\ngroup = "right"\ntraction = ["-f", "-f / 50"]
[outputs]\nsag = { mean = "uy", group = "right" }`,
  );
  expect(result.summary.warnings).toEqual([]);
  // The elastica's tip is never further aside than 0.806 of its length, and is there at 1.75 times Euler's load.
  const euler = (Math.PI ** 2 * 8 ** 2) / (48 * 100 ** 2 * (1 - 0.4 ** 2));
  expect(relative(saved(result).outputs({ f: 1.75 * euler }).sag, -80.6)).toBeLessThan(0.02);
});
