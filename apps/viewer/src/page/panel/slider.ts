import { digitsFor, formatNumber } from '../../text.js';
import { element } from '../dom.js';
import { type Dial, valueAlong } from '../state.js';

/** Fine enough for a drag, and coarse enough for the arrow keys. */
const STEPS = 200;

/** A slider and a number box for one value. */
export class Slider {
  readonly element: HTMLElement;
  private readonly track: HTMLInputElement;
  private readonly box: HTMLInputElement;
  private readonly fault = element('p', { class: 'fault', role: 'alert' });

  /** With `open`, the box also takes values beyond the ends of the slider. */
  constructor(
    private readonly dial: Dial,
    private readonly onChange: (value: number) => void,
    { open = false } = {},
  ) {
    const { label, range, logarithmic, initial, unit } = dial;
    const [low, high] = range;
    this.track = element('input', { type: 'range', min: 0, max: STEPS, 'aria-label': label });
    this.track.disabled = low === high;
    this.box = element('input', { type: 'number', step: 'any', 'aria-label': label });
    const ends = [formatNumber(low), logarithmic ? 'log scale' : '', formatNumber(high)];
    this.element = element(
      'div',
      { class: 'slider' },
      element('label', {}, element('span', {}, label, unit && element('small', {}, ` ${unit}`)), this.box),
      this.track,
      element('div', { class: 'ends', 'aria-hidden': 'true' }, ...ends.map((end) => element('span', {}, end))),
      this.fault,
    );
    this.track.addEventListener('input', () => this.moveTo(this.track.valueAsNumber / STEPS));
    this.box.addEventListener('change', () => {
      const value = this.box.valueAsNumber;
      if (open ? Number.isFinite(value) : value >= low && value <= high) return this.set(value);
      this.box.ariaInvalid = 'true';
      this.fault.textContent = open ? 'Enter a number.' : `Enter a number from ${low} to ${high}, the model's range.`;
    });
    this.show(initial);
  }

  set(value: number): void {
    this.show(value);
    this.onChange(value);
  }

  /** Sets a value with few digits near a fraction of the way. The ends are exact. */
  moveTo(fraction: number): void {
    const { dial } = this;
    const value = valueAlong(dial, fraction);
    const step = dial.logarithmic
      ? value * (Math.log(dial.range[1] / dial.range[0]) / STEPS)
      : (dial.range[1] - dial.range[0]) / STEPS;
    const short = Math.abs(value) < step / 4 ? 0 : Number(value.toPrecision(digitsFor(Math.abs(value), step / 2)));
    this.set(fraction > 0 && fraction < 1 ? Math.min(dial.range[1], Math.max(dial.range[0], short)) : value);
  }

  private show(value: number): void {
    const {
      range: [low, high],
      logarithmic,
    } = this.dial;
    const fraction = logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
    this.track.valueAsNumber = Math.round(STEPS * (Number.isFinite(fraction) ? fraction : 0));
    this.track.ariaValueText = formatNumber(value, 6);
    this.box.value = String(value);
    this.box.ariaInvalid = null;
    this.fault.textContent = '';
  }
}
