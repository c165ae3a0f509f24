import { MorError } from '@mor/core';
import type { Surrogate } from '@mor/surrogate';
import { withUnit } from '../../text.js';
import { select } from '../dom.js';
import { outputUnit } from '../fields.js';
import { argumentsAt, type Dial, type Setting, type State, sweep } from '../state.js';
import { ChartBox } from './chart-box.js';
import type { View, ViewEvents } from './view.js';

const POINTS = 129;
/** How much of each screen refresh a curve may take. */
const SLICE_MILLISECONDS = 10;

/** All outputs along one dial, as far as they are computed. */
interface Trace {
  /** The dial, and the values of the others. */
  readonly key: string;
  readonly x: readonly number[];
  readonly rows: (Float64Array | undefined)[];
  /** The points still to compute, the next one last. */
  readonly waiting: number[];
}

/** One output against one parameter, or against time. A slow curve is refined over several screen refreshes. */
export class ResponseView implements View {
  private readonly box = new ChartBox();
  readonly element = this.box.element;
  /** Choose the output and the dial. */
  readonly tools: HTMLElement[];
  private output = 0;
  private dial: number;
  private trace: Trace | undefined;
  private current: { key: string; row: Float64Array } | undefined;
  private readonly onChange: () => void;

  constructor(
    private readonly model: Surrogate,
    private readonly dials: readonly Dial[],
    { onChange }: ViewEvents,
  ) {
    this.onChange = onChange;
    this.dial = model.data.times ? dials.length - 1 : 0;
    this.tools = [
      select(
        'Output',
        model.outputNames.map((name) => [name, name]),
        model.outputNames[0],
        (name) => {
          this.output = model.outputNames.indexOf(name);
          onChange();
        },
      ),
      select(
        'Against',
        dials.map(({ label }, i) => [String(i), label]),
        String(this.dial),
        (index) => {
          this.dial = Number(index);
          onChange();
        },
      ),
    ];
  }

  draw({ setting }: State): void {
    const { model, output } = this;
    const name = model.outputNames[output];
    const dial = this.dials[this.dial];
    const { x, rows, waiting } = this.advance(setting);
    const known = [...x.keys()].filter((i) => rows[i]);
    if (this.current?.key !== setting.join()) this.current = { key: setting.join(), row: this.outputsAt(setting) };
    this.box.show({
      title: '',
      xLabel: withUnit(dial.label, dial.unit),
      yLabel: withUnit(name, outputUnit(model, name)),
      logX: dial.logarithmic,
      series: [
        { label: name, x: known.map((i) => x[i]), y: known.map((i) => rows[i]![output]) },
        { label: 'Current value', x: [setting[this.dial]], y: [this.current.row[output]], style: 'ring' },
      ],
    });
    this.element.setAttribute('aria-busy', String(waiting.length > 0));
    if (waiting.length > 0) this.onChange();
  }

  picture(): Promise<HTMLCanvasElement> {
    return this.box.picture();
  }

  private advance(setting: Setting): Trace {
    const key = setting.with(this.dial, NaN).join();
    if (this.trace?.key !== key) {
      const dial = this.dials[this.dial];
      // Even points alone could miss a short pulse.
      const steps = dial.parameter === undefined ? this.model.data.times! : [];
      const x = [...new Set([...sweep(dial, POINTS), ...steps])].sort((a, b) => a - b);
      this.trace = { key, x, rows: [], waiting: fineToCoarse(x.length) };
    }
    const { x, rows, waiting } = this.trace;
    const end = performance.now() + SLICE_MILLISECONDS;
    while (waiting.length > 0) {
      const i = waiting.pop()!;
      rows[i] = this.outputsAt(setting.with(this.dial, x[i]));
      if (performance.now() > end) break;
    }
    return this.trace;
  }

  /** Where the model fails, the curve has a gap. */
  private outputsAt(setting: Setting): Float64Array {
    const { model } = this;
    try {
      return model.outputValues(...argumentsAt(model, setting)).slice();
    } catch (error) {
      if (!(error instanceof MorError)) throw error;
      return new Float64Array(model.outputNames.length).fill(NaN);
    }
  }
}

/** Some indices: the odd ones, then the odd multiples of 2, of 4 and so on, and last the two ends. */
function fineToCoarse(count: number): number[] {
  const stride = (i: number): number => (i === 0 || i === count - 1 ? count : i & -i);
  return [...Array(count).keys()].sort((a, b) => stride(a) - stride(b));
}
