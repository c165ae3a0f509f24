import { InputError } from '@mor/core';
import type { Chart, Series } from '@mor/jobs';
import { escapeMarkup } from '../text.js';
import { type Axis, makeAxis, rangeOf } from './axis.js';
import { dotsPath, linePath, ringsPath } from './paths.js';

/** Told apart with the common kinds of colour blindness, and legible on white and on near black. */
const COLOURS = ['#2f7de1', '#e8710a', '#1a9e77', '#d6457a', '#8b6be0', '#b8950a', '#17a2b8', '#7f8791'];
const STROKES = {
  line: 'stroke-width="2"',
  dashed: 'stroke-width="2" stroke-dasharray="5 6"',
  points: 'stroke-width="6"',
  ring: 'stroke-width="2"',
};
const PATHS = { line: linePath, dashed: linePath, points: dotsPath, ring: ringsPath };
/** A generous width of one character, as no font can be measured without a DOM. */
const LETTER = 7;
/** A title's letters are this much wider. */
const TITLE_SCALE = 1.3;

/** Returns a chart as a standalone SVG document. */
export function lineChart(chart: Chart): string {
  return drawChart(chart).svg;
}

/** Draws a chart, and says which x lies under a pixel. Its classes let a page restyle it. */
export function drawChart(chart: Chart): { svg: string; xAt: (pixel: number) => number } {
  const { title, xLabel, yLabel, logX, logY, series, yIncludes = [], width = 720, height = 440 } = chart;
  for (const { label, x, y } of series) {
    if (x.length !== y.length) throw new InputError(`Series "${label}" has ${x.length} x and ${y.length} y values.`);
  }
  const legend = drawLegend(series.length > 1 ? series : [], width, title ? 44 : 18);
  const [top, bottom] = [legend.bottom, height - 46];
  const scale = (lists: ArrayLike<number>[], pixels: number, log: boolean | undefined, round: boolean): Axis =>
    makeAxis(rangeOf(lists, log), { count: Math.max(2, Math.floor(pixels)), log, round, whole: lists.every(isWhole) });
  const onRight = series.filter(({ axis }) => axis === 'right');
  const leftValues = series.filter(({ axis }) => axis !== 'right').map(({ y }) => y);
  const yAxis = scale([...leftValues, yIncludes], Math.min(7, (bottom - top) / 44), logY, true);
  const rightAxis =
    onRight.length > 0 ? scale([[0], ...onRight.map(({ y }) => y)], (bottom - top) / 48, false, true) : undefined;
  const left = labelWidth(yAxis) + (yLabel ? 34 : 16);
  const right = width - (rightAxis ? labelWidth(rightAxis) + 34 : 22);
  const xAxis = scale(
    series.map(({ x }) => x),
    (right - left) / 90,
    logX,
    false,
  );
  const px = (value: number): number => left + xAxis.fraction(value) * (right - left);
  const py = (axis: Axis, value: number): number => bottom + axis.fraction(value) * (top - bottom);

  const grid = [
    ...xAxis.ticks.map(({ value }) => `M${px(value).toFixed(1)} ${top}V${bottom}`),
    ...yAxis.ticks.map(({ value }) => `M${left} ${py(yAxis, value).toFixed(1)}H${right}`),
  ];
  const curves = series.map(({ x, y, style = 'line', axis }, k) => {
    const own = axis === 'right' ? rightAxis! : yAxis;
    const shown = x.length === 1 && style === 'line' ? 'points' : style;
    return stroke(
      PATHS[shown](
        x.length,
        (i) => px(x[i]),
        (i) => py(own, y[i]),
      ),
      k,
      shown,
      'series',
    );
  });
  const upright = (label: string, x: number): string =>
    `<g transform="translate(${x} ${(top + bottom) / 2}) rotate(-90)">${text(clip(label, bottom - top + 40), 0, 0, 'middle')}</g>`;
  const labels = [
    ...xAxis.ticks.map(({ value, label }) => text(label, px(value), bottom + 18, 'middle')),
    ...yAxis.ticks.map(({ value, label }) => text(label, left - 8, py(yAxis, value) + 4, 'end')),
    ...(rightAxis?.ticks.map(({ value, label }) => text(label, right + 8, py(rightAxis, value) + 4)) ?? []),
    text(clip(xLabel, right - left), (left + right) / 2, height - 10, 'middle'),
    upright(yLabel, 17),
    upright(onRight.map(({ label }) => label).join(', '), width - 10),
  ];
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ` role="img" aria-label="${escapeMarkup(title || `${yLabel} against ${xLabel}`)}"`,
    ' font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12">',
    `<rect class="paper" width="${width}" height="${height}" fill="#fff"/>`,
    `<path class="grid" d="${grid.join('')}" stroke="#e6e9ee"/>`,
    `<path class="frame" d="M${left} ${top}V${bottom}H${right}${rightAxis ? `V${top}` : ''}" fill="none" stroke="#a9b1bd"/>`,
    `<g class="heading" fill="#18202b" font-size="14" font-weight="600">${text(clip(title, (width - 32) / TITLE_SCALE), 16, 24)}</g>`,
    `<g class="labels" fill="#566070">${labels.join('')}${legend.labels}</g>`,
    `<g fill="none" stroke-linecap="round" stroke-linejoin="round">${curves.join('')}${legend.keys}</g>`,
    '</svg>\n',
  ].join('');
  return { svg, xAt: (pixel) => xAxis.value((pixel - left) / (right - left)) };
}

function drawLegend(
  series: readonly Series[],
  width: number,
  top: number,
): { keys: string; labels: string; bottom: number } {
  let [x, y, keys, labels] = [16, top, '', ''];
  series.forEach(({ label, style = 'line' }, k) => {
    const short = clip(label, width - 60);
    const needed = 24 + LETTER * short.length;
    if (x > 16 && x + needed > width - 8) [x, y] = [16, y + 18];
    const ends = PATHS[style] === linePath ? [x + 1, x + 17] : [x + 10];
    keys += stroke(
      PATHS[style](
        ends.length,
        (i) => ends[i],
        () => y - 4,
      ),
      k,
      style,
      'key',
    );
    labels += text(short, x + 24, y);
    x += Math.round(needed) + 12;
  });
  return { keys, labels, bottom: series.length > 0 ? y + 18 : top };
}

function stroke(path: string, index: number, style: keyof typeof STROKES, className: string): string {
  return `<path class="${className}" d="${path}" stroke="${COLOURS[index % COLOURS.length]}" ${STROKES[style]}/>`;
}

function text(content: string, x: number, y: number, anchor = 'start'): string {
  return (
    content && `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${escapeMarkup(content)}</text>`
  );
}

function clip(label: string, pixels: number): string {
  const letters = [...label];
  const room = Math.max(4, Math.floor(pixels / LETTER));
  return letters.length > room ? `${letters.slice(0, room - 1).join('')}…` : label;
}

function labelWidth({ ticks }: Axis): number {
  return LETTER * Math.max(1, ...ticks.map(({ label }) => label.length));
}

function isWhole(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i]) && !Number.isInteger(values[i])) return false;
  return true;
}
