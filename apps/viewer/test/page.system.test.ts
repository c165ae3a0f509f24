import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { fromRows, matrix } from '@mor/linalg';
import { ConstantMap, SeparatedMap, writeSurrogate } from '@mor/surrogate';
import { FIXTURES } from '../../../packages/surrogate/test/fixtures.js';
import { bar, factorsOf, MESHES, plate, solid, withRegion } from '../../../packages/surrogate/test/models.js';
import { renderPage } from '../src/index.js';
import { launchBrowser, ResultsPage } from './browser.js';

const folder = mkdtempSync(join(tmpdir(), 'mor-viewer-'));
const opened = [];
let browser;

beforeAll(async () => {
  browser = await launchBrowser();
});
afterEach(async () => {
  const pages = opened.splice(0);
  for (const { page } of pages) await page.close();
  expect(pages.flatMap(({ problems }) => problems)).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(model, content = {}, options = {}) {
  const file = join(folder, 'index.html');
  const bytes = model instanceof Uint8Array ? model : writeSurrogate(model);
  writeFileSync(file, renderPage({ model: bytes, title: 'Test', summary: {}, ...content }));
  opened.push(await ResultsPage.open(browser, file, options));
  return opened.at(-1);
}

/** Pure bending with E = 200 and ν = 1/4: σxx = 200 load y. */
const beam = (mesh) =>
  solid(mesh, (x, y, z = 0) => [x * y, -(x * x + (y * y - z * z) / 4) / 2, (-y * z) / 4].slice(0, mesh.dimension), {
    outputs: [{ name: 'top', mean: 'sxx', group: 'top' }],
  }).with({
    parameters: [{ name: 'load', range: [1e-4, 1e-2], logarithmic: true }],
    map: new SeparatedMap([factorsOf([1e-4, 1e-2], 1, (load) => load)]),
  });

async function savedPicture({ page }) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Save PNG' }).click(),
  ]);
  return readFileSync(await download.path());
}

/** The share of the pixels of a PNG that are far from grey. */
const colouredShare = ({ page }, png) =>
  page.evaluate(async (base64) => {
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${base64}` });
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4)
      if (Math.abs(data[i] - data[i + 2]) + Math.abs(data[i] - data[i + 1]) > 50) count++;
    return count / (image.width * image.height);
  }, png.toString('base64'));

test.each(['tri6', 'tet10'])(
  'on %s cells a slider changes the picture, and the probe agrees with the model',
  async (type) => {
    const model = beam(MESHES[type]());
    const point = [1.3, 0.7, 0.2].slice(0, model.components);
    const results = await open(model);
    await results.probe(point);
    const before = await results.picture();
    expect(await colouredShare(results, before)).toBeGreaterThan(0.1);
    expect((await results.picture()).equals(before)).toBe(true);

    const load = await results.slide('load', 0.75);
    expect(load / 10 ** -2.5).toBeCloseTo(1, 2);
    expect((await results.picture()).equals(before)).toBe(false);
    await results.choose('Field', 'von_mises');
    const probed = await results.readings('Probe');
    model
      .sample(Float64Array.from(point), { load })
      .forEach((value, k) => expect(probed[`u${'xyz'[k]}`] / value).toBeCloseTo(1, 12));
    expect(probed.von_mises).toBeCloseTo(200 * load * 0.7, 12);
    expect((await results.readings('Outputs')).top).toBeCloseTo(200 * load, 12);
    expect(await colouredShare(results, await savedPicture(results))).toBeGreaterThan(0.1);
  },
);

test.each(['line3', 'tri6', 'tet4'])('on %s cells the probe keeps to its side of an interface', async (type) => {
  const mesh = withRegion(MESHES[type](), 'polymer', (x) => x > 1);
  const materials = [
    { E: '210', nu: '0' },
    { group: 'polymer', E: '3', nu: '0' },
  ];
  const results = await open(
    solid(mesh, (x) => [x, 0, 0].slice(0, mesh.dimension), { materials }),
    { view: { field: 'sxx' } },
  );
  const at = async (x) => (await results.probe([x, 0.3, 0.4].slice(0, mesh.dimension))).sxx;
  expect([await at(0.98), await at(1.02), await at(1.2)]).toEqual([210, 3, 3].map((value) => expect.closeTo(value, 9)));
  for (const [name, value] of [
    ['At max', 210],
    ['At min', 3],
  ]) {
    await results.page.getByRole('button', { name }).click();
    await results.settle();
    expect((await results.readings('Probe')).sxx).toBeCloseTo(value, 9);
  }
});

test('a cut shows the inside, where a click probes it', async () => {
  const results = await open(beam(MESHES.tet10()), { view: { warp: 0, field: 'sxx' } });
  await results.choose('Cut', 'z');
  await results.page.getByRole('application').click();
  await results.settle();
  expect(await results.value('Probe z')).toBeCloseTo(0.5, 3);
  const [load, y] = [await results.value('load'), await results.value('Probe y')];
  expect((await results.readings('Probe')).sxx).toBeCloseTo(200 * load * y, 10);
});

test('a link restores the sliders, and says what it cannot restore', async () => {
  const results = await open(bar());
  const { page } = results;
  await results.type('k', 1.75);
  await page.waitForURL(/#k=1\.75&q=/);
  await page.reload();
  expect(await results.value('k')).toBe(1.75);
  await page.evaluate(() => (location.hash = 'k=1e9&q=2&w=1'));
  await page.getByText(/sets k = 1e9, which is not a number from .* sets "w", which is no parameter/).waitFor();
  expect([await results.value('k'), await results.value('q')]).toEqual([bar().defaults().k, 2]);
});

test('slow outputs are marked as stale while a slider moves, and follow when it rests', async () => {
  // By this clock, everything takes 50 ms.
  const prepare = () => {
    let now = 0;
    performance.now = () => (now += 50);
  };
  const results = await open(beam(MESHES.tri6()), {}, { prepare });
  await results.slide('load', 0.25);
  const busy = await results.page.getByRole('slider', { name: 'load' }).evaluate(async (slider) => {
    // Holds back the page's timer for one frame, however long that takes.
    const { setTimeout } = window;
    const timers = [];
    window.setTimeout = (...timer) => timers.push(timer) && 0;
    slider.value = slider.max;
    slider.dispatchEvent(new Event('input'));
    await new Promise(requestAnimationFrame);
    window.setTimeout = setTimeout;
    for (const timer of timers) window.setTimeout(...timer);
    return document.querySelector('.outputs dl').getAttribute('aria-busy');
  });
  expect(busy).toBe('true');
  await results.settle();
  expect((await results.readings('Outputs')).top).toBeCloseTo(200 * 1e-2, 12);
});

test('the badge is green only for a known error below 2 %', async () => {
  const summary = { error: { max: 1e-9, mean: 1e-9, samples: 5 } };
  const verdict = (share, singular = false) => ({ name: 'peak', share, singular });
  const badges = [];
  for (const each of [verdict(0.019), verdict(0.02), verdict(0.001, true), undefined]) {
    const badge = (await open(bar(), { summary, verdict: each })).page.locator('.badge');
    badges.push([(await badge.getAttribute('class')).trim(), await badge.textContent()]);
  }
  expect(badges).toEqual([
    ['badge good', 'Worst error 1.9 %'],
    ['badge warn', 'Worst error 2 %'],
    ['badge bad', 'peak is singular'],
    ['badge', 'Reduction error 1e−9 · total error unknown'],
  ]);
});

test('a warning shows while the sliders are in a region not to trust', async () => {
  const untrusted = [{ reason: 'the body buckles.', points: [[1e-2]], margin: 0.1 }];
  const results = await open(beam(MESHES.tri3()).with({ untrusted, warnings: ['the load is odd.'] }));
  const caution = results.page.getByText('Do not trust the model');
  const shownAt = async (fraction) => {
    await results.slide('load', fraction);
    return caution.isVisible();
  };
  expect([await shownAt(0.85), await shownAt(0.95), await shownAt(0.5)]).toEqual([false, true, false]);
  expect(await results.page.getByText('the load is odd.').isVisible()).toBe(true);
});

test('the keyboard orbits, zooms, resets and probes', async () => {
  const results = await open(beam(MESHES.tet4()), { view: { warp: 0 } });
  const canvas = results.page.getByRole('application');
  const probedAfter = async (...keys) => {
    for (const key of [...keys, 'Enter']) await canvas.press(key);
    await results.settle();
    return Promise.all(['x', 'y', 'z'].map((axis) => results.value(`Probe ${axis}`)));
  };
  // The first view looks at the centre of the box through its face z = 1, and half a turn shows the face z = 0.
  const front = await probedAfter();
  expect(front[2]).toBe(1);
  expect((await probedAfter(...Array(24).fill('ArrowLeft')))[2]).toBe(0);
  expect(await probedAfter('0')).toEqual(front);
  const share = await colouredShare(results, await results.picture());
  await probedAfter('-');
  expect((await colouredShare(results, await results.picture())) / share).toBeCloseTo(0.8 ** 2, 1);
});

test('a click probes the undeformed point under it, and bad numbers are refused', async () => {
  const results = await open(beam(plate([2, 1], { gridType: 'rect' })), { view: { warp: 0 } });
  await results.page.getByRole('application').click();
  expect(await results.value('Probe x')).toBeCloseTo(1, 1);
  expect(await results.value('Probe y')).toBeCloseTo(0.5, 1);
  expect(await results.probe([3, 0.5])).toEqual({});
  expect(await results.page.getByText('(3, 0.5) is outside the mesh').count()).toBe(1);
  const outputs = await results.readings('Outputs');
  await results.type('load', 5);
  expect(await results.page.getByText('Enter a number from 0.0001 to 0.01').count()).toBe(1);
  expect(await results.readings('Outputs')).toEqual(outputs);
});

test('in 1D the curve meets the analytic solution, and names stay text, on a phone too', async () => {
  const name = `</script><img src=x> "a" 'b' ${'long'.repeat(20)}`;
  const content = {
    title: name,
    summary: { method: name, warnings: [name], seconds: { [name]: 1 } },
    reference: { label: name, expression: 'k**2 * x + k * q * x * (1 - x)' },
    view: { focus: 'q' },
  };
  const results = await open(bar({ outputs: [{ name, mean: 'u' }] }), content, {
    viewport: { width: 360, height: 700 },
  });
  const { page } = results;
  await results.type('k', 2);
  await results.type('q', 3);
  expect((await results.probe([0.5])).u).toBeCloseTo(3.5, 13);
  expect((await results.readings('Outputs'))[name]).toBeCloseTo(3, 13);
  const [model, exact] = await page
    .locator('.viewport .series')
    .evaluateAll((paths) => paths.map((path) => path.getBBox().height));
  expect(model).toBeGreaterThan(1);
  expect(exact).toBeCloseTo(model, 0);
  expect(await page.getByRole('slider').first().getAttribute('aria-label')).toBe('q');
  expect([await page.title(), await page.locator('h1').textContent(), await page.locator('li').textContent()]).toEqual([
    name,
    name,
    name,
  ]);
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect(await colouredShare(results, await savedPicture(results))).toBeGreaterThan(0);
});

test('with no mesh it draws the vector, or an output against time', async () => {
  const vector = await open(bar({ mesh: undefined, parameters: [{ name: 'd', size: 2, range: [1, 3] }] }));
  const before = await vector.picture();
  await vector.slide('d[1]', 1);
  expect((await vector.picture()).equals(before)).toBe(false);

  const times = Float64Array.of(0, 4);
  const outputs = [{ name: 'y', weights: Float64Array.of(2) }];
  const map = new ConstantMap(fromRows([[0], [8]]));
  const response = await open(bar({ mesh: undefined, parameters: [], basis: matrix(1, 0), map, times, outputs }));
  expect(await response.slide('time', 0.25)).toBe(1);
  expect(await response.readings('Outputs')).toEqual({ y: 4 });
  expect(await response.page.locator('.viewport .series').count()).toBe(2);
});

test('without WebGL it says so, and still computes', async () => {
  const prepare = () => {
    const original = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind.startsWith('webgl') ? null : original.call(this, kind, options);
    };
  };
  const results = await open(
    solid(plate(), (x) => [x, 0]),
    {},
    { prepare },
  );
  expect(await results.page.getByText('no WebGL').isVisible()).toBe(true);
  expect((await results.probe([0.3, 0.3])).ux).toBeCloseTo(0.3, 14);
});

test('a result that does not exist is not drawn', async () => {
  const results = await open(solid(plate(), (x) => [-2 * x, 0], { law: 'neo-hookean', plane: 'strain' }));
  await results.choose('Field', 'sxx');
  expect(await results.page.getByText('turned inside out').isVisible()).toBe(true);
  expect(await results.readings('Probe')).toEqual({});
  await results.choose('Field', 'ux');
  expect(await results.page.getByText('turned inside out').isVisible()).toBe(false);
});

test.each(FIXTURES)('the saved model $name opens', async ({ bytes }) => {
  const { page } = await open(bytes);
  expect(await page.locator('.explorer').count()).toBe(1);
  expect(await page.locator('.failure').isVisible()).toBe(false);
});

test('a shape parameter moves the body, and the probe with it', async () => {
  const { bytes } = FIXTURES.find(({ name }) => name === 'v1-shapes.mor');
  const results = await open(bytes);
  await results.type('F', 2);
  await results.type('length', 4);
  // The point is outside the default shape, whose length is 3. There ux = F x / 1000.
  expect((await results.probe([3.6, 0.5])).ux).toBeCloseTo(0.0072, 12);
  await results.type('length', 2);
  expect(await results.value('Probe x')).toBeCloseTo(1.8, 12);
  expect((await results.readings('Probe')).ux).toBeCloseTo(0.0036, 12);
});
