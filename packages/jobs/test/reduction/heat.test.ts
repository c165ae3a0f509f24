import { matrix } from '@mor/linalg';
import { rectangleMesh } from '@mor/mesh';
import { readSurrogate } from '@mor/surrogate';
import { quantitiesOn } from '../../src/accuracy/quantities.js';
import { problemOn, rectangle, runOn } from './jobs.js';

const missed = ({ summary }) => summary.warnings.filter((warning) => /was missed/.test(warning));

describe('kelvin and Celsius give the same model', () => {
  const mesh = rectangle(2, 1, [4, 2]);
  const job = (zero, method, time) => `
[physics]
kind = "heat"
[parameters]
k = { range = [0.1, 10], scale = "log" }
[[material]]
conductivity = "k * x + 1"
source = 0.5
[[boundary]]
group = "left"
temperature = ${zero + 20}
[[boundary]]
group = "right"
convection = { h = 2, ambient = ${zero + 20.25} }
[outputs]
middle = { value = "u", at = [1, 0.5] }
[reduction]
method = "${method}"
${time ? `[time]\nend = 1\ninitial = ${zero + 20.5}\n${time}` : ''}`;

  test.each([
    ['greedy', ''],
    ['pod', ''],
    ['pgd', ''],
    ['pod-nn', ''],
    ['greedy', 'steps = 60'],
    ['pod', 'tolerance = 0.01'],
    ['pod-nn', 'steps = 4'],
  ])('%s %s', async (method, time) => {
    const [celsius, kelvin] = [await runOn(mesh, job(0, method, time)), await runOn(mesh, job(273.15, method, time))];
    const saved = readSurrogate(kelvin.files['model.mor']);
    expect([...missed(celsius), ...missed(kelvin)]).toEqual([]);
    expect(saved.modes).toBe(celsius.surrogate.modes);
    const mu = { k: 0.37 };
    const [cold, warm] = [celsius.surrogate.solve(mu), saved.solve(mu)];
    cold.forEach((value, i) => expect(warm[i] - 273.15).toBeCloseTo(value, 8));
    expect(saved.errorBound(mu) ?? 0).toBeCloseTo(celsius.surrogate.errorBound(mu) ?? 0, 10);

    const fixed = job(0, method, time)
      .replace(/\[parameters\]\n.*\n/, '')
      .replace('k * x', '0.37 * x');
    const rise = (await runOn(mesh, fixed)).summary.outputs.middle - 20;
    const allowed = method === 'pod-nn' ? 0.1 : time.startsWith('tolerance') ? 0.02 : 1e-3;
    expect(Math.abs((saved.outputs(mu).middle - 293.15) / rise - 1)).toBeLessThan(allowed);
  });
});

/** One row of rectangles between these abscissae. With data that depend on x alone, its nodal values are exact. */
function strip(abscissae) {
  const count = abscissae.length - 1;
  const corners = [
    [0, 0],
    [count, 1],
  ];
  const mesh = rectangleMesh(corners, [count, 1], { gridType: 'rect' });
  return mesh.withNodes(mesh.nodes.map((value, i) => (i % 2 === 0 ? abscissae[Math.round(value)] : value)));
}

/** u(1), where -(k u')' = 1, u(0) = 0 and u'(1) = 0, and each cell has the conductivity of its centre. */
function endTemperature(abscissae, conductivity) {
  return abscissae.slice(1).reduce((sum, right, i) => {
    const centre = (abscissae[i] + right) / 2;
    return sum + ((right - abscissae[i]) * (1 - centre)) / conductivity(centre);
  }, 0);
}

const rod = (parameters, conductivity, reduction = '') => `
[physics]
kind = "heat"
[parameters]
${parameters}
[[material]]
conductivity = "${conductivity}"
source = 1
[[boundary]]
group = "left"
temperature = 0
[outputs]
end = { mean = "u", group = "right" }
[reduction]
${reduction}`;

describe('a jump that moves with a parameter', () => {
  const evenly = (count) => Array.from({ length: count + 1 }, (_, i) => i / count);

  test('is right in every state, however short its interval', async () => {
    // The centres of the thin cells are 1e-5 apart.
    const abscissae = [...evenly(10), 0.69401, 0.69402, 0.69403, 0.694].sort((a, b) => a - b);
    const result = await runOn(strip(abscissae), rod('c = [0.2, 0.8]', '1 if x < c else 1e-4'));
    expect(missed(result)).toEqual([]);
    for (const c of [0.31, 0.694, 0.69401, 0.69402, 0.69403]) {
      const exact = endTemperature(abscissae, (x) => (x < c ? 1 : 1e-4));
      expect(result.surrogate.outputs({ c }).end / exact).toBeCloseTo(1, 5);
    }
  });

  test('with more states than the model has modes, states its error and warns', async () => {
    const abscissae = evenly(120);
    const text = rod('c = [0.2, 0.8]\na = [10, 50]', 'a if x < c else 1', 'max_modes = 12');
    const result = await runOn(strip(abscissae), text);
    expect(missed(result).join()).toMatch(/"end" reaches \S+ at c = /);
    for (let c = 0.2013; c < 0.8; c += 0.0171) {
      const mu = { c, a: 43 };
      const error = result.surrogate.outputs(mu).end - endTemperature(abscissae, (x) => (x < c ? 43 : 1));
      expect(Math.abs(error)).toBeLessThan(3 * result.surrogate.outputErrors(mu).end.reduction);
    }
  });
});

test.each(['pgd', 'pod-nn', 'greedy'])('%s is right in the low decades of a wide linear range', async (method) => {
  const abscissae = [0, 0.2, 0.4, 0.5, 0.6, 0.8, 1];
  const conductivity = 'a * (x < 0.4) + b * (0.4 < x < 0.6) + (x > 0.6)';
  const text = rod('a = [0.01, 100]\nb = [0.01, 100]', conductivity, `method = "${method}"`);
  const result = await runOn(strip(abscissae), text);
  // A network cannot get the flux right where the conductivity is 10,000 times that of the rest.
  expect(missed(result)).toEqual(
    method === 'pod-nn' ? [expect.stringMatching(/missed: the error of the flux field/)] : [],
  );
  for (const [a, b] of [
    [0.03, 0.03],
    [0.4, 0.017],
  ]) {
    const exact = endTemperature(abscissae, (x) => (x < 0.4 ? a : x < 0.6 ? b : 1));
    expect(Math.abs(result.surrogate.outputs({ a, b }).end / exact - 1)).toBeLessThan(2 * result.summary.tolerance);
  }
});

test.each([0, 273.15])('a temperature that passes through the fixed one, %d, is right near it', async (zero) => {
  const abscissae = [0, 0.25, 0.5, 0.75, 1];
  const text = rod(`T = [${zero - 10}, ${zero + 40}]\nk = [1, 4]`, 'k * (x < 0.5) + (x > 0.5)', 'method = "pod-nn"')
    .replace('source = 1', `[[boundary]]\ngroup = "right"\ntemperature = "T"`)
    .replace('temperature = 0', `temperature = ${zero}`)
    .replace('mean = "u", group = "right"', 'value = "u", at = [0.5, 0.5]');
  const result = await runOn(strip(abscissae), text);
  expect(missed(result)).toEqual([]);
  // Two resistances in series.
  const rise = result.surrogate.outputs({ T: zero + 0.01, k: 3 }).end - zero;
  expect(Math.abs(rise / (0.01 / 4) - 1)).toBeLessThan(0.02);
});

describe('a pulse that starts late', () => {
  const mesh = strip([0, 0.25, 0.5, 0.75, 1]);
  const job = `
[physics]
kind = "heat"
[parameters]
k = [0.5, 2]
[[material]]
conductivity = "k"
capacity = 1
[[boundary]]
group = "left"
flux = "100 if 0.45 < t < 0.75 else 0"
[time]
end = 1
steps = 10
initial = 293`;

  test('draws no warning about the flux, which is zero before it', async () => {
    expect(missed(await runOn(mesh, job))).toEqual([]);
  });

  test('is judged by each of its states, and not by the first', async () => {
    const quantities = quantitiesOn(
      await problemOn(mesh, job),
      matrix(
        1,
        mesh.nodeCount,
        mesh.nodes.filter((_, i) => i % 2 === 0),
      ),
    );
    const states = [0, 2, 5].map((slope) => Float64Array.of(slope));
    expect(quantities.over({ mu: { k: 1 }, states }).map(([difference]) => difference)).toEqual([0, 2, 5]);
  });
});
