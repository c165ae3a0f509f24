import type { Chart, HistoryEntry, Series } from '../../result/page-content.js';
import type { NeuromJob } from './schema.js';

export type Charts = Record<string, Chart>;

/** A chart under the name of its files. */
export function namedChart({ settings }: NeuromJob, name: string, chart: Chart): Charts {
  const { Plot_name } = settings.postprocess;
  return { [Plot_name ? `${name}_${Plot_name}` : name]: chart };
}

/** The charts of training that the `Plot_…_mode` keys ask for. */
export function historyCharts(job: NeuromJob, history: readonly HistoryEntry[]): Charts {
  const { postprocess, solver } = job.settings;
  const series = (label: string, value: (step: HistoryEntry, i: number) => number | undefined): Series => {
    const points = history
      .map((step, i) => [step.iteration, value(step, i) ?? NaN])
      .filter(([, y]) => Number.isFinite(y));
    return {
      label,
      x: points.map(([x]) => x),
      y: points.map(([, y]) => y),
      style: points.length > 1 ? 'line' : 'points',
    };
  };
  const chart = (name: string, title: string, label: string, value: Parameters<typeof series>[1]): Charts => {
    const modes: Series[] = solver.ParametricStudy ? [{ ...series('modes', (step) => step.modes), axis: 'right' }] : [];
    return namedChart(job, name, {
      title,
      xLabel: 'step',
      yLabel: label,
      logY: true,
      series: [series(label, value), ...modes],
    });
  };
  const decrease = ({ loss = NaN }: HistoryEntry, i: number): number => {
    const before = history[i - 1]?.loss ?? NaN;
    return Math.abs((2 * (before - loss)) / (before + loss));
  };
  return {
    ...(postprocess.Plot_loss_mode &&
      chart('Loss_Modes', 'Loss', 'size of the loss', ({ loss }) => Math.abs(loss ?? NaN))),
    ...(postprocess.Plot_loss_decay_mode &&
      chart('Loss_rate_Modes', 'Change of the loss', 'relative change', decrease)),
    ...(postprocess.Plot_error_mode &&
      solver.ParametricStudy &&
      chart('L2_error_Modes', 'Error', 'largest relative error', ({ error }) => error)),
  };
}
