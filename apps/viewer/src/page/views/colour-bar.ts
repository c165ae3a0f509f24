import { isFlat, makeAxis, type Range } from '../../chart/axis.js';
import { digitsFor, formatNumber } from '../../text.js';
import { colourStrip } from '../colormaps.js';
import { element } from '../dom.js';

/** A label on the colour bar, a fraction of the way along it. */
export interface Mark {
  readonly fraction: number;
  readonly label: string;
}

/** The key to the colours of the picture. */
export class ColourBar {
  private readonly bar = element('div', { class: 'bar' });
  private readonly labels = element('div', { class: 'marks' });
  private readonly title = element('p');
  readonly element = element('div', { class: 'colour-bar' }, this.title, this.bar, this.labels);
  marks: readonly Mark[] = [];
  private colormap = '';

  show(title: string, scale: Range, colormap: string): void {
    this.title.textContent = title;
    if (colormap !== this.colormap) this.bar.replaceChildren(colourStrip((this.colormap = colormap)));
    this.marks = marksOf(scale);
    this.labels.replaceChildren(
      ...this.marks.map(({ fraction, label }) => {
        const place = fraction === 0 ? 'first' : fraction === 1 ? 'last' : isFlat(scale) ? 'only' : 'inner';
        return element('span', { class: place, style: `left:${100 * fraction}%` }, label);
      }),
    );
  }
}

/** Both ends, and the round values that keep clear of them. */
function marksOf([low, high]: Range): Mark[] {
  if (isFlat([low, high])) return [{ fraction: 0.5, label: formatNumber(low) }];
  const axis = makeAxis([low, high], { count: 4 });
  const digits = Math.max(4, digitsFor(Math.max(-low, high), (high - low) / 100));
  // Rounding noise at one end would read as a value.
  const end = (value: number): string => formatNumber(Math.abs(value) < 1e-12 * (high - low) ? 0 : value, digits);
  const inner = axis.ticks.map(({ value, label }) => ({ fraction: axis.fraction(value), label }));
  return [
    { fraction: 0, label: end(low) },
    ...inner.filter(({ fraction }) => Math.abs(fraction - 0.5) < 0.33),
    { fraction: 1, label: end(high) },
  ];
}
