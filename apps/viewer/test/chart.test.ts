import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { makeAxis } from '../src/chart/axis.js';
import { lineChart } from '../src/chart/line-chart.js';
import { formatNumber } from '../src/text.js';

const draw = (series, options = {}) => lineChart({ title: 'T', xLabel: 'x', yLabel: 'y', series, ...options });
const paths = (svg) => [...svg.matchAll(/class="series" d="([^"]*)"/g)].map(([, path]) => path);
const corners = (path) => [...path.matchAll(/[ML]([-\d.]+) ([-\d.]+)/g)].map(([, x, y]) => [Number(x), Number(y)]);
const labels = (range, options) => makeAxis(range, { count: 5, ...options }).ticks.map(({ label }) => label);

describe('a chart', () => {
  test('draws an exponential as a straight line on a log scale, rising to the right', () => {
    const [a, b, c] = corners(paths(draw([{ label: 'a', x: [0, 1, 3], y: [1, 10, 1000] }], { logY: true }))[0]);
    for (const k of [0, 1]) expect((b[k] - a[k]) / (c[k] - a[k])).toBeCloseTo(1 / 3, 3);
    expect([c[0] > a[0], c[1] < a[1]]).toEqual([true, true]);
  });

  test('gives a series on the right its own scale', () => {
    const series = [
      { label: 'a', x: [0, 1], y: [0, 1e-6] },
      { label: 'b', x: [0, 1], y: [0, 1000], axis: 'right' },
    ];
    const [left, right] = paths(draw(series));
    expect(right).toBe(left);
  });

  test('leaves gaps for what it cannot place', () => {
    const [path] = paths(draw([{ label: 'a', x: [0, 1, 2, 3, 4, 5], y: [1, NaN, 2, 0, 3, 4] }], { logY: true }));
    expect(path.match(/[ML]/g).join('')).toBe('MMML');
  });

  test('stays small for a long series, and keeps a spike one point wide', () => {
    const x = Float64Array.from({ length: 200_000 }, (_, i) => i);
    const spike = paths(draw([{ label: 'a', x, y: x.map((i) => Number(i === 77_777)) }]))[0];
    const [, [, top]] = corners(paths(draw([{ label: 'a', x: [0, 1], y: [0, 1] }]))[0]);
    expect(spike).toContain(`V${top.toFixed(1)}`);
    expect(spike.length).toBeLessThan(50_000);
  });

  test('keeps names as text', () => {
    const name = '</svg><script>"&\u0001';
    const svg = lineChart({
      title: name,
      xLabel: name,
      yLabel: name,
      series: [0, 1].map(() => ({ label: name, x: [0], y: [0] })),
    });
    expect(svg.match(/<\/svg>|<script/g)).toEqual(['</svg>']);
    expect(svg).not.toContain('\u0001');
    expect(svg).toContain('&#60;/svg&#62;&#60;script&#62;&#34;&#38;');
  });

  test('holds no NaN, whatever the values', () => {
    const values = fc.array(fc.oneof(fc.double(), fc.constantFrom(0, 1, 1 + 1e-15, 1 + 1e-11)), { maxLength: 4 });
    const property = fc.property(values, fc.boolean(), fc.boolean(), (y, logX, logY) => {
      expect(draw([{ label: 'a', x: y.toReversed(), y }], { logX, logY })).not.toMatch(/NaN|Infinity|undefined/);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('refuses lists of different lengths', () => {
    expect(() => draw([{ label: 'a', x: [0, 1], y: [0] }])).toThrow(/"a" has 2 x and 1 y/);
  });
});

test('ticks are round, and told apart', () => {
  expect(labels([-0.03, 0.43], {})).toEqual(['0', '0.1', '0.2', '0.3', '0.4']);
  expect(labels([300.0001, 300.0005], {})).toEqual(['300.0001', '300.0002', '300.0003', '300.0004', '300.0005']);
  expect(labels([1, 3], { whole: true })).toEqual(['1', '2', '3']);
  expect(labels([2e-5, 0.03], { log: true, round: true })).toEqual(['1e−5', '1e−4', '0.001', '0.01', '0.1']);
});

test('numbers are short', () => {
  const shown = [0, -1 / 3, 210_000, 2.1e11, 0.00012345678, NaN].map((value) => formatNumber(value));
  expect(shown).toEqual(['0', '−0.3333', '210000', '2.1e11', '1.235e−4', '–']);
});
