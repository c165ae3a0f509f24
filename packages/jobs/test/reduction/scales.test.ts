import { expect, test } from '@jest/globals';
import { judgedSize } from '@mor/surrogate/internal';
import { scalesOf } from '../../src/accuracy/scales.js';
import { problemOn, rectangle, runOn } from './jobs.js';

const mesh = rectangle(4, 1, [4, 2]);

/** The size that an error of a quantity is judged against, at some values. */
async function sizesOf(job) {
  const [problem, { surrogate }] = [await problemOn(mesh, job), await runOn(mesh, job)];
  const scales = scalesOf(problem, surrogate);
  const size = (name, mu, options) => judgedSize(surrogate.outputs(mu, options)[name], scales[name]);
  return { scales, size };
}

/** The stress is sxx = load everywhere, and the tip moves by 4 load / 100. */
const tension = (parameters, load = '"load"') => `
[physics]
kind = "elasticity"
plane = "stress"
[parameters]
${parameters}
[[material]]
E = 100
nu = 0
[[boundary]]
group = "left"
displacement = [0, 0]
[[boundary]]
group = "right"
traction = [${load}, 0]
[outputs]
tip = { mean = "ux", group = "right" }
drift = { mean = "uy", group = "right" }
shear = { value = "sxy", at = [2, 0.5] }`;

/** The right end is warmer than the air by 4 flux + flux / 2. */
const rod = (ambient, rest = '[outputs]\nend = { mean = "u", group = "right" }') => `
[physics]
kind = "heat"
[parameters]
flux = [1, 2]
[[material]]
conductivity = 1
[[boundary]]
group = "left"
convection = { h = 2, ambient = ${ambient} }
[[boundary]]
group = "right"
flux = "flux"
${rest}`;

test('an output that keeps away from zero is judged against itself, over three decades', async () => {
  const { size } = await sizesOf(tension('load = { range = [0.01, 10], scale = "log" }'));
  for (const load of [0.01, 1, 10]) expect(size('tip', { load }) / load).toBeCloseTo(0.04, 9);
});

test('an output that passes through zero is judged there against its size over the range', async () => {
  const { size } = await sizesOf(tension('load = [-10, 10]'));
  expect(size('tip', { load: 0 })).toBeGreaterThan(0.05 * 0.4);
  expect(size('tip', { load: 0 })).toBeLessThan(0.25 * 0.4);
  expect(size('tip', { load: -10 })).toBeCloseTo(0.4, 9);
});

test('an output that is zero by symmetry is judged against its field, also without parameters', async () => {
  const { size } = await sizesOf(tension('', '5'));
  expect(size('drift')).toBeCloseTo(0.2, 9);
  expect(size('shear')).toBeCloseTo(5, 9);
  expect(size('tip')).toBeCloseTo(0.2, 9);
});

test.each([0, 20, 293.15])('a temperature is judged by its rise above an ambient of %d', async (ambient) => {
  const { size } = await sizesOf(rod(ambient));
  for (const flux of [1, 2]) expect(size('end', { flux })).toBeCloseTo(4.5 * flux, 6);
});

test('a body that cools is judged against its initial difference, however far it has cooled', async () => {
  const rest = '[time]\nend = 1000\nsteps = 10\ninitial = 373.15\n[outputs]\nend = { mean = "u", group = "right" }';
  const { size } = await sizesOf(rod(293.15, rest));
  for (const time of [0, 1000]) expect(size('end', { flux: 1 }, { time })).toBeCloseTo(80, 3);
});

test('a job without outputs has the same floors in kelvin and in degrees Celsius', async () => {
  const [celsius, kelvin] = [await sizesOf(rod(0, '')), await sizesOf(rod(273.15, ''))];
  // The largest difference is 4 flux, and the energy is −4.5 flux² / 2.
  for (const { scales } of [celsius, kelvin]) {
    expect(scales.largest_difference.floor).toBeCloseTo(4, 6);
    expect(scales.energy.floor).toBeCloseTo(2.25, 6);
  }
});
