import { MorError } from '@mor/core';
import type { Surrogate } from '@mor/surrogate';
import { withUnit } from '../../text.js';
import { select } from '../dom.js';
import { outputUnit } from '../fields.js';
import { argumentsAt, type Dial, type Setting, type State, sweep } from '../state.js';
import { ChartBox } from './chart-box.js';
import type { View, ViewEvents } from './view.js';

const INTERVALS = 128;
/** The points of a curve, from coarse to fine: the ends, the middle, the quarters and so on. */
const ORDER = [...Array(INTERVALS + 1).keys()].sort((a, b) => (b & -b || INTERVALS) - (a & -a || INTERVALS));
/** How much of each screen refresh a curve may take. */
const SLICE_MILLISECONDS = 10;

/** All outputs along one dial, as far as they are computed. */
interface Trace {
  /** The dial, and the values of the others. */
  readonly key: string;
  readonly x: readonly number[];
  readonly rows: (Float64Array | undefined)[];
  done: number;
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
    const { x, rows, done } = this.advance(setting);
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
    this.element.setAttribute('aria-busy', String(done < ORDER.length));
    if (done < ORDER.length) this.onChange();
  }

  picture(): Promise<HTMLCanvasElement> {
    return this.box.picture();
  }

  private advance(setting: Setting): Trace {
    const key = setting.with(this.dial, NaN).join();
    if (this.trace?.key !== key) this.trace = { key, x: sweep(this.dials[this.dial], ORDER.length), rows: [], done: 0 };
    const { trace } = this;
    const end = performance.now() + SLICE_MILLISECONDS;
    while (trace.done < ORDER.length && performance.now() < end) {
      const i = ORDER[trace.done++];
      trace.rows[i] = this.outputsAt(setting.with(this.dial, trace.x[i]));
    }
    return trace;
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
