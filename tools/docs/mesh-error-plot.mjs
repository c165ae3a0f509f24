// Draws docs/images/mesh-error.svg: the estimated against the true error of outputs with exact values. Build first.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runJob } from '../../apps/cli/dist/bundle/index.js';
import { BAND, errorsOf, PROBLEMS } from '../../packages/jobs/test/mesh-error/exact-cases.mjs';
import { root } from '../setup/shell.mjs';

const [LOW, HIGH] = [0.001, 50];
const [LEFT, TOP, SIDE] = [76, 16, 420];
const COLOURS = { 1: '#c8551b', 2: '#1f66b0' };

const along = (share) => (SIDE * Math.log(Math.min(HIGH, Math.max(LOW, share)) / LOW)) / Math.log(HIGH / LOW);
const place = (error, estimate) => [LEFT + along(error), TOP + SIDE - along(estimate)].map((x) => Number(x.toFixed(1)));
const path = (points, style) => `<path d="M${points.map((point) => place(...point)).join('L')}" ${style}/>`;
const text = (x, y, words, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;

function marker([x, y], { order, dimension }) {
  const fill = `fill="${COLOURS[order]}" fill-opacity="0.75"`;
  return dimension === 3
    ? `<rect x="${(x - 4).toFixed(1)}" y="${(y - 4).toFixed(1)}" width="8" height="8" ${fill}/>`
    : `<circle cx="${x}" cy="${y}" r="4" ${fill}/>`;
}

function plot(rows) {
  const { least, most } = BAND;
  // prettier-ignore
  const band = [[LOW, LOW], [LOW, LOW * most], [HIGH / most, HIGH], [HIGH, HIGH], [HIGH, HIGH * least], [LOW / least, LOW]];
  const grid = [0.001, 0.01, 0.1, 1, 10].flatMap((share) => {
    const [x, y] = place(share, share);
    return [
      `<path d="M${x},${TOP}v${SIDE}M${LEFT},${y}h${SIDE}" stroke="#ccc"/>`,
      text(x, TOP + SIDE + 18, `${100 * share} %`, 'text-anchor="middle"'),
      text(LEFT - 6, y + 4, `${100 * share} %`, 'text-anchor="end"'),
    ];
  });
  const legend = [1, 2].flatMap((order) =>
    [2, 3].map((dimension) => {
      const [x, y] = [LEFT + SIDE - 140, TOP + SIDE - 150 + 40 * order + 20 * dimension - 20];
      const label = `order ${order}, ${dimension === 3 ? '3D' : '1D and 2D'}`;
      return marker([x, y], { order, dimension }) + text(x + 10, y + 4, label);
    }),
  );
  const [width, height] = [LEFT + SIDE + 16, TOP + SIDE + 46];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    path(band, 'fill="#e8f1e6"'),
    ...grid,
    `<path d="M${place(LOW, LOW)}L${place(HIGH, HIGH)}" stroke="#555"/>`,
    ...rows.map((row) => marker(place(row.error, row.estimate), row)),
    ...legend,
    text(LEFT + SIDE / 2, height - 8, 'True error', 'text-anchor="middle"'),
    text(-(TOP + SIDE / 2), 16, 'Estimated error', 'text-anchor="middle" transform="rotate(-90)"'),
    '</svg>\n',
  ].join('\n');
}

const folder = mkdtempSync(join(tmpdir(), 'mor-plot-'));
const run = (files) => {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return runJob(join(folder, 'job.toml'), { out: join(folder, 'out') });
};
const rows = [];
try {
  for (const name of Object.keys(PROBLEMS)) rows.push(...(await errorsOf(name, run)));
} finally {
  rmSync(folder, { recursive: true });
}

const judged = rows.filter(({ error }) => error > BAND.above);
writeFileSync(join(root, 'docs', 'images', 'mesh-error.svg'), plot(judged));
const ratios = judged.map(({ error, estimate }) => estimate / error).sort((a, b) => a - b);
const [least, median, most] = [0, ratios.length >> 1, -1].map((k) => ratios.at(k).toFixed(2));
console.log(`${judged.length} of ${rows.length} outputs: from ${least} to ${most} times the error, median ${median}.`);
