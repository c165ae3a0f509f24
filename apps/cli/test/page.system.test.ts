import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { launchBrowser, ResultsPage } from '../../viewer/test/browser.js';
import { project, rectangle } from './project.js';

// A bar of 4 × 1 in uniform tension: the stress is the load, and the tip moves by 4 load / E.
const LONG = 'the_displacement_of_the_tip_along_the_axis_of_the_bar_under_its_load';
const JOB = `mesh = { file = "bar.geo", size = 0.5 }
physics = { kind = "elasticity", plane = "stress" }
parameters = { load = { range = [0, 10], default = 5, unit = "N" } }
material = [{ E = 100, nu = 0.3 }]
boundary = [{ group = "wall", ux = 0 }, { group = "bottom", un = 0 }, { group = "tip", force = ["load", 0] }]
view = { field = "s1", colormap = "Greys" }
[outputs]
${LONG} = { mean = "ux", group = "tip", unit = "mm" }
peak = { max = "von_mises", unit = "MPa" }
held = { reaction = "ux", group = "wall", unit = "N" }
safety = { formula = "20 / load" }
`;

const { neurom, path } = project({ 'bar.geo': rectangle(4, 1), 'job.toml': JOB });
let browser, results;
beforeAll(async () => {
  expect(neurom('-cf', 'job.toml', '--out', 'out').status).toBe(0);
  browser = await launchBrowser();
  results = await ResultsPage.open(browser, path('out/index.html'));
});
afterAll(() => browser?.close());

const tab = async (name) => {
  await results.page.getByRole('button', { name, exact: true }).click();
  await results.settle();
};

test.each([
  [1366, 768],
  [360, 740],
])('at %i × %i, the outputs are whole and on the first screen', async (width, height) => {
  const { page } = results;
  await page.setViewportSize({ width, height });
  await results.settle();
  const boxes = await page.locator('.outputs :is(dt, dd)').evaluateAll((all) =>
    all.map((node) => {
      const { right, bottom } = node.getBoundingClientRect();
      return right <= innerWidth && bottom <= innerHeight && node.scrollWidth <= node.clientWidth;
    }),
  );
  expect(boxes).toEqual(Array(8).fill(true));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
});

test('outputs have errors and units, and a formula with no value leaves the others', async () => {
  const { page } = results;
  const text = (name) => page.locator(`.outputs [data-name=${name}]`).textContent();
  expect(await text('held')).toMatch(/^−5(\.0*)? ± [\d.e−]+ N$/);
  expect(await page.locator('.colour-bar p').textContent()).toBe('Principal stress σ1 (MPa)');
  expect(await page.locator('.badge.good').count()).toBe(1);
  expect(await page.locator('.errors td:first-child').allTextContents()).toContain('peak (MPa)');
  await results.type('load', 0);
  expect(await text('safety')).toBe('no finite value');
  expect((await results.readings('Outputs')).peak).toBeCloseTo(0, 9);
  await results.type('load', 10);
  expect((await results.readings('Outputs'))[LONG]).toBeCloseTo(0.4, 9);
});

test('the set-up marks each side in the colour of its entry in the legend', async () => {
  const { page } = results;
  await page.setViewportSize({ width: 1366, height: 768 });
  await tab('Set-up');
  const items = page.locator('.legend [role=listitem]');
  expect(await items.allTextContents()).toEqual([
    'wall ux = 0',
    'bottom un = 0',
    'tip force = [load, 0]',
    'the body E = 100, nu = 0.3',
  ]);
  const colours = await items.locator('i').evaluateAll((all) => all.map((key) => key.style.background));
  const [wall, bottom, tip, body] = await page.evaluate(
    async ([base64, wanted]) => {
      const image = Object.assign(new Image(), { src: `data:image/png;base64,${base64}` });
      await image.decode();
      const { width, height } = image;
      const context = new OffscreenCanvas(width, height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, width, height);
      return wanted.map((colour) => {
        const channels = colour.match(/\d+/g).map(Number);
        const found = [];
        for (let i = 0; i < width * height; i++) if (channels.every((c, k) => data[4 * i + k] === c)) found.push(i);
        const mean = (of) => found.reduce((sum, i) => sum + of(i), 0) / found.length;
        return { x: mean((i) => i % width), y: mean((i) => i / width) };
      });
    },
    [(await results.picture()).toString('base64'), colours],
  );
  // In pixels, from the top left.
  expect([body.x - wall.x, tip.x - body.x, bottom.y - body.y].map((gap) => gap > 50)).toEqual([true, true, true]);
});

test('the curve of an output is straight where the output is linear, and the map of the mesh error shows', async () => {
  const { page } = results;
  await tab('Curve');
  await results.choose('Output', 'peak');
  expect(await page.locator('.viewport .chart').getAttribute('aria-label')).toBe('peak (MPa) against load (N)');
  const slack = await page
    .locator('.viewport .series')
    .first()
    .evaluate((line) => line.getTotalLength() / Math.hypot(line.getBBox().width, line.getBBox().height));
  expect(slack).toBeCloseTo(1, 3);
  await tab('Field');
  await results.choose('Field', 'mesh_error');
  // Any mesh holds the exact solution.
  expect((await results.readings('Probe')).mesh_error).toBeLessThan(1e-6);
  expect(results.problems).toEqual([]);
});
