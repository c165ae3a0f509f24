import { formatNumber } from '../../text.js';
import { element } from '../dom.js';

/** One line of a readout. */
export interface Reading {
  readonly name: string;
  /** Default: the name. */
  readonly label?: string | undefined;
  readonly value: number;
  readonly unit?: string | undefined;
  /** Default: the value, to six digits, and its unit. */
  readonly text?: string | undefined;
  /** What pointing at it shows. Default: all digits. */
  readonly title?: string | undefined;
}

/** A list of named numbers. Each is a `<data>` element that holds all digits. */
export class Readout {
  readonly element = element('dl', { class: 'readout' });

  show(readings: readonly Reading[]): void {
    this.element.replaceChildren(
      ...readings.map(
        ({
          name,
          label = name,
          value,
          unit = '',
          text = `${formatNumber(value, 6)} ${unit}`.trim(),
          title = value,
        }) => {
          const data = element('data', { 'data-name': name, value, title }, text);
          return element('div', {}, element('dt', {}, label), element('dd', {}, data));
        },
      ),
    );
  }
}
