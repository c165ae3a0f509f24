import type { Chart, HistoryEntry, PageSummary, Series } from '@mor/jobs';
import { MorError } from '@mor/core';
import { SeparatedMap, type Surrogate } from '@mor/surrogate';
import { withUnit } from '../../text.js';
import { argumentsAt, type Dial, sweep } from '../state.js';

/** More curves than this cannot be told apart. */
export const MAX_CURVES = 6;
const MAX_FACTOR_CHARTS = 12;

/** The loss and the error against iteration, each with the number of modes. */
export function historyCharts(history: readonly HistoryEntry[]): Chart[] {
  const series = (key: 'loss' | 'error' | 'modes', label: string): Series[] => {
    const entries = history.filter((entry) => typeof entry[key] === 'number');
    return entries.length > 0 ? [{ label, x: entries.map((e) => e.iteration), y: entries.map((e) => e[key]!) }] : [];
  };
  const modes = series('modes', 'Modes');
  const measures = [...series('loss', 'Loss'), ...series('error', 'Error')];
  return (measures.length > 0 ? measures : modes).map((main) => {
    const values = Array.from(main.y);
    return {
      title: `${main.label} during training`,
      xLabel: 'Iteration',
      yLabel: main.label,
      logY: main !== modes[0] && values.every((y) => y >= 0) && values.some((y) => y > 0),
      series: [main, ...modes.filter((other) => other !== main).map((other): Series => ({ ...other, axis: 'right' }))],
    };
  });
}

/** The error at each checked sample, in increasing order. */
export function errorCharts({ errors, tolerance }: PageSummary): Chart[] {
  if (!errors || errors.length < 2) return [];
  const y = Float64Array.from(errors).sort();
  const series: Series[] = [{ label: 'Error', x: y.map((_, i) => i + 1), y, style: 'points' }];
  if (tolerance) series.push({ label: 'Tolerance', x: [1, y.length], y: [tolerance, tolerance], style: 'dashed' });
  const logY = y.at(-1)! > 0;
  return [{ title: 'Error against full solves', xLabel: 'Samples, by error', yLabel: 'Relative error', logY, series }];
}

/** For each dial, the factors of a separated model, or else the coefficients with the other dials at their defaults. */
export function factorCharts(model: Surrogate, dials: readonly Dial[]): Chart[] {
  const { map } = model.data;
  const defaults = dials.map(({ initial }) => initial);
  return dials.slice(0, MAX_FACTOR_CHARTS).flatMap((dial, k) => {
    if (dial.range[0] === dial.range[1] || model.modes === 0) return [];
    const x = sweep(dial);
    const factor = map instanceof SeparatedMap ? new SeparatedMap([map.factors[k]]) : undefined;
    const rows = x.map((value) => {
      const out = new Float64Array(model.modes);
      try {
        if (factor) factor.evaluate(Float64Array.of(value), out);
        else out.set(model.coefficients(...argumentsAt(model, defaults.with(k, value))));
      } catch (error) {
        if (!(error instanceof MorError)) throw error;
        out.fill(NaN);
      }
      return out;
    });
    const series = Array.from({ length: Math.min(MAX_CURVES, model.modes) }, (_, m) => {
      return { label: `Mode ${m + 1}`, x, y: scaledToOne(Float64Array.from(rows, (row) => row[m])) };
    });
    const title = `${factor ? 'Factors in' : 'Coefficients along'} ${dial.label}`;
    return [{ title, xLabel: withUnit(dial.label, dial.unit), yLabel: 'Scaled to 1', logX: dial.logarithmic, series }];
  });
}

/** Divides values by the largest in size, so that curves of any size share a chart. */
export function scaledToOne(values: Float64Array): Float64Array {
  const largest = values.reduce((peak, value) => (Math.abs(value) > peak ? Math.abs(value) : peak), 0);
  return values.map((value) => value / (largest || 1));
}
