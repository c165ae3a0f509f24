// V1: the script time of one slider move in the results page, that is, of its input handler and its animation frame.
import { writeFileSync } from 'node:fs';
import { fromRows } from '@mor/linalg';
import { boxMesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { factorNodes, SeparatedMap, Surrogate, writeSurrogate } from '@mor/surrogate';
import { renderPage } from '@mor/viewer';
import { launchBrowser, ResultsPage } from '../../../apps/viewer/test/browser.ts';
import { median } from '../harness/statistics.mjs';
import { request, send } from './protocol.mjs';

const MODES = 10;
const [WARM_UPS, MOVES] = [4, 9];

/** Each has just over 100,000 unknowns. */
const MESHES = {
  plane: () =>
    rectangleMesh(
      [
        [0, 0],
        [2, 1],
      ],
      [112, 56],
    ),
  solid: () =>
    boxMesh(
      [
        [0, 0, 0],
        [2, 1, 1],
      ],
      [24, 13, 13],
    ),
};

/** The displacement is u = x p(E), with p = Σ (E / 2)^m / 100. Each power has a mode, so all of them are in use. */
const stretch = (E) => (1 - (E / 2) ** MODES) / (1 - E / 2) / 100;

function stretchModel(mesh) {
  const nodes = Float64Array.of(1, 2);
  const powers = Array.from({ length: MODES }, (_, m) =>
    Array.from(factorNodes(nodes, MODES - 1), (E) => (E / 2) ** m / 100),
  );
  return new Surrogate({
    mesh,
    components: mesh.dimension,
    parameters: [{ name: 'E', range: [1, 2] }],
    basis: fromRows(powers.map(() => Array.from(mesh.nodes))),
    map: new SeparatedMap([{ nodes, order: MODES - 1, values: fromRows(powers) }]),
    physics: { kind: 'elasticity', law: 'linear', plane: 'stress', materials: [{ E: 'E', nu: '0.3' }] },
    outputs: [{ name: 'tip', mean: 'ux', group: 'right' }],
  });
}

/** In the browser: adds the time of every animation frame to `window.spent`. */
function timeFrames() {
  const requestFrame = window.requestAnimationFrame;
  window.requestAnimationFrame = (draw) =>
    requestFrame((now) => {
      const start = performance.now();
      draw(now);
      window.spent += performance.now() - start;
    });
}

/** In the browser: moves the slider, and returns the seconds of script time. */
async function move(fraction) {
  const slider = document.querySelector('.panel input[type=range]');
  const start = performance.now();
  slider.value = Math.round(fraction * slider.max);
  slider.dispatchEvent(new Event('input'));
  window.spent = performance.now() - start;
  await new Promise(requestAnimationFrame);
  return window.spent / 1000;
}

async function slide(results, field) {
  await results.choose('Field', field);
  const times = [];
  for (let k = 1; k <= WARM_UPS + MOVES; k++) times.push(await results.page.evaluate(move, k / (WARM_UPS + MOVES + 1)));
  if (results.problems.length > 0) throw new Error(`The page reported: ${results.problems[0]}`);
  const [E, { tip }] = [await results.value('E'), await results.readings('Outputs')];
  return { seconds: median(times.slice(WARM_UPS)), error: Math.abs(tip / (2 * stretch(E)) - 1) };
}

const model = stretchModel(raiseOrder(MESHES[request.shape]()));
writeFileSync(request.page, renderPage({ model: writeSurrogate(model), title: 'Stretch', summary: {} }));
const browser = await launchBrowser();
try {
  const results = await ResultsPage.open(browser, request.page, {
    viewport: { width: 730, height: 480 },
    prepare: timeFrames,
  });
  const common = { note: `${model.dofs.toLocaleString('en-US')} unknowns`, versions: { Chromium: browser.version() } };
  send({
    displacement: { ...(await slide(results, 'u')), ...common },
    stress: { ...(await slide(results, 'von_mises')), ...common },
  });
} finally {
  await browser.close();
}
