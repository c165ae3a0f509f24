import { Mesh } from '@mor/mesh';
import { rectangle, runOn } from './jobs.js';

/** The unit square, with its middle ninth as the group `insert`. */
function withInsert(cells) {
  const mesh = rectangle(1, 1, [cells, cells]);
  const centroids = mesh.centroids();
  const inside = Int32Array.from(Array(mesh.cellCount).keys()).filter((cell) =>
    [0, 1].every((k) => Math.abs(centroids[2 * cell + k] - 0.5) < 1 / 6),
  );
  return new Mesh({
    ...mesh,
    groups: [...mesh.groups, { dimension: 2, tag: 9, name: 'insert', blocks: [], cells: inside }],
  });
}

const ranges = (parameters) =>
  `[parameters]\n${Object.entries(parameters)
    .map(([name, range]) => `${name} = [${range.join(', ')}]`)
    .join('\n')}\n`;

/** The error of a reduction is its distance from the unreduced model, which a job with no parameters solves. */
async function unreduced(mesh, job, mu) {
  const text = job.replace(new RegExp(`\\b(${Object.keys(mu).join('|')})\\b`, 'g'), (name) => `(${mu[name]})`);
  return (await runOn(mesh, text)).summary.outputs;
}

const missed = ({ summary }) => summary.warnings.filter((warning) => /tolerance \S+ was missed/.test(warning));

/** Each output is within `tolerance`, or within three times its stated error and named in a warning. */
function expectRightOrSaid(result, truths, mu, tolerance) {
  const [values, errors] = [result.surrogate.outputs(mu), result.surrogate.outputErrors(mu)];
  for (const [name, truth] of Object.entries(truths)) {
    const error = Math.abs(values[name] - truth);
    expect(error).toBeLessThanOrEqual(3 * errors[name].reduction + 1e-12);
    if (error > tolerance * Math.abs(truth)) expect(missed(result).join()).toContain(`"${name}"`);
  }
}

describe('a steel insert in rubber', () => {
  const mesh = withInsert(3);
  const job = (law) => `
[physics]
kind = "elasticity"
plane = "strain"
law = "${law}"
[[material]]
E = "Er"
nu = "poisson"
[[material]]
group = "insert"
E = 210000
nu = 0.3
[[boundary]]
group = "left"
displacement = [0, 0]
[[boundary]]
group = "right"
traction = ["pull", "shear"]
[outputs]
tip = { mean = "ux", group = "right" }
steel = { value = "von_mises", at = [0.5, 0.45] }
`;
  const parameters = { Er: [2, 20], poisson: [0.4, 0.48], pull: [0.05, 0.3], shear: [-0.03, 0.03] };
  const samples = [
    { Er: 2, poisson: 0.48, pull: 0.05, shear: -0.03 },
    { Er: 3.3, poisson: 0.417, pull: 0.11, shear: 0.021 },
  ];

  test.each(['greedy', 'pod'])('%s gets the stress in the steel to ten times the tolerance', async (method) => {
    const result = await runOn(mesh, `${job('linear')}${ranges(parameters)}[reduction]\nmethod = "${method}"`);
    expect(missed(result)).toEqual([]);
    for (const mu of samples) {
      const { steel } = await unreduced(mesh, job('linear'), mu);
      expect(Math.abs(result.surrogate.outputs(mu).steel / steel - 1)).toBeLessThan(1e-3);
    }
  });

  test('a stated output tolerance is met, however loose that of the solution is', async () => {
    const reduction = '[reduction]\ntolerance = 0.01\noutput_tolerance = 1e-5';
    const result = await runOn(mesh, job('linear') + ranges(parameters) + reduction);
    expect([result.toleranceMissed, result.summary.tolerance]).toEqual([false, 0.01]);
    const { steel } = await unreduced(mesh, job('linear'), samples[1]);
    expect(Math.abs(result.surrogate.outputs(samples[1]).steel / steel - 1)).toBeLessThan(1e-5);
  });

  test('too few modes fail the job only if it states the output tolerance', async () => {
    const text = `${job('linear')}${ranges(parameters)}[reduction]\ntolerance = 0.02\nmax_modes = 4\n`;
    const [byDefault, stated] = [await runOn(mesh, text), await runOn(mesh, `${text}output_tolerance = 0.2`)];
    for (const result of [byDefault, stated]) {
      expect(missed(result)).toEqual([
        expect.stringMatching(
          /output tolerance 2e-1 was missed: .*"steel" reaches \S+ at Er = .*stress field.*max_modes/,
        ),
      ]);
    }
    expect([byDefault.toleranceMissed, stated.toleranceMissed]).toEqual([false, true]);
  });

  test('under a nonlinear law, the stress is right or its error is stated', async () => {
    const text = job('neo-hookean').replace('"poisson"', '0.45').replace('"pull"', '0.05');
    const result = await runOn(mesh, text + ranges({ Er: parameters.Er, shear: parameters.shear }));
    const mu = { Er: 2.3, shear: 0.027 };
    expectRightOrSaid(result, await unreduced(mesh, text, mu), mu, 1e-2);
  });
});

test('the pressure in a nearly incompressible pad is right or its error is stated', async () => {
  const mesh = rectangle(20, 10, [3, 2]);
  const job = `
[physics]
kind = "elasticity"
plane = "strain"
law = "neo-hookean"
[[material]]
E = 5
nu = "poisson"
[[boundary]]
group = "bottom"
displacement = [0, 0]
[[boundary]]
group = "top"
displacement = ["shear", -0.02]
[outputs]
pressure = { mean = "syy" }
`;
  const result = await runOn(
    mesh,
    `${job}${ranges({ shear: [0, 4], poisson: [0.45, 0.499] })}[reduction]\nmethod = "pod-nn"`,
  );
  const mu = { shear: 3.3, poisson: 0.497 };
  expectRightOrSaid(result, await unreduced(mesh, job, mu), mu, 0.1);
});

test('the shortening of a beam, which is of second order in the load, is right at a small load', async () => {
  const mesh = rectangle(100, 8, [6, 1], 2);
  const job = `
[physics]
kind = "elasticity"
plane = "strain"
law = "neo-hookean"
[[material]]
E = "stiffness"
nu = 0.4
[[boundary]]
group = "left"
displacement = [0, 0]
[[boundary]]
group = "right"
traction = [0, "-load"]
[outputs]
shortening = { mean = "ux", group = "right" }
`;
  const result = await runOn(mesh, job + ranges({ stiffness: [4, 10], load: [0, 0.004] }));
  const mu = { stiffness: 4, load: 0.0001 };
  const { shortening } = await unreduced(mesh, job, mu);
  expect(missed(result)).toEqual([]);
  expect(Math.abs(result.surrogate.outputs(mu).shortening / shortening - 1)).toBeLessThan(1e-2);
});

test('a body that only moves rigidly or expands freely draws no warning about its stress', async () => {
  const job = (material, supports) => `
[physics]
kind = "elasticity"
plane = "stress"
[parameters]
a = [1, 3]
b = [0.1, 0.4]
[[material]]
E = 100
nu = "b"
${material}
${supports}`;
  const rigid = job('', '[[boundary]]\ngroup = "left"\ndisplacement = ["a / 1000", 0]');
  const sliding = '[[boundary]]\ngroup = "left"\nux = 0\n[[boundary]]\ngroup = "bottom"\nuy = 0';
  for (const text of [rigid, job('expansion = 1e-5\ntemperature = "20 * a"', sliding)])
    expect(missed(await runOn(rectangle(1, 1, [3, 3]), text))).toEqual([]);
});
