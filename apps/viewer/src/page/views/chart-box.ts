import type { Chart } from '@mor/jobs';
import { drawChart, lineChart } from '../../chart/line-chart.js';
import { element } from '../dom.js';

/** An element that a chart fills. It is drawn at the size shown, so that its text is legible on a phone too. */
export class ChartBox {
  readonly element = element('div', { class: 'chart-box' });
  /** The x under a pixel of the element. */
  xAt: (pixel: number) => number = () => NaN;
  private chart: Chart | undefined;
  private size: { width: number; height: number } | undefined;

  constructor(chart?: Chart) {
    this.chart = chart;
    new ResizeObserver(([{ contentRect }]) => {
      this.size = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) };
      if (this.chart) this.show(this.chart);
    }).observe(this.element);
  }

  show(chart: Chart): void {
    this.chart = chart;
    if (!this.size?.width) return;
    const { svg, xAt } = drawChart({ ...chart, ...this.size });
    // The chart escapes all its text.
    this.element.innerHTML = svg;
    this.xAt = xAt;
  }

  /** The chart on white, at twice the size shown. */
  async picture(): Promise<HTMLCanvasElement> {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(lineChart({ ...this.chart!, ...this.size }))}`;
    await image.decode();
    const canvas = element('canvas', { width: 2 * image.width, height: 2 * image.height });
    canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas;
  }
}
