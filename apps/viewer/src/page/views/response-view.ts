import type { Surrogate } from '@mor/surrogate';
import { select } from '../dom.js';
import { argumentsAt, type Dial, type Setting, type State, sweep } from '../state.js';
import { ChartBox } from './chart-box.js';
import type { View, ViewEvents } from './view.js';

/** For a model of outputs alone: one output against one parameter, or against time. */
export class ResponseView implements View {
  private readonly box = new ChartBox();
  readonly element = this.box.element;
  /** Choose the output and the dial. */
  readonly tools: HTMLElement[];
  private output: string;
  private dial: number;

  constructor(
    private readonly model: Surrogate,
    private readonly dials: readonly Dial[],
    { onChange }: ViewEvents,
  ) {
    this.output = model.outputNames[0];
    this.dial = model.data.times ? dials.length - 1 : 0;
    this.tools = [
      select(
        'Output',
        model.outputNames.map((name) => [name, name]),
        this.output,
        (name) => {
          this.output = name;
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
    const dial = this.dials[this.dial];
    const at = (values: Setting): number => model.outputs(...argumentsAt(model, values))[output];
    const x = sweep(dial);
    this.box.show({
      title: '',
      xLabel: dial.label,
      yLabel: output,
      logX: dial.logarithmic,
      series: [
        { label: output, x, y: x.map((value) => at(setting.with(this.dial, value))) },
        { label: 'Current value', x: [setting[this.dial]], y: [at(setting)], style: 'ring' },
      ],
    });
  }

  picture(): Promise<HTMLCanvasElement> {
    return this.box.picture();
  }
}
