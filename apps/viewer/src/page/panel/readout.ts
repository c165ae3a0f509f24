import { formatNumber } from '../../text.js';
import { element } from '../dom.js';

/** One line of a readout. */
export interface Reading {
  readonly name: string;
  /** Default: the name. */
  readonly label?: string | undefined;
  readonly value: number;
}

/** A list of named numbers. Each is a `<data>` element that holds all digits. */
export class Readout {
  readonly element = element('dl', { class: 'readout' });

  show(readings: readonly Reading[]): void {
    this.element.replaceChildren(
      ...readings.map(({ name, label = name, value }) => {
        const data = element('data', { 'data-name': name, value, title: value }, formatNumber(value, 6));
        return element('div', {}, element('dt', {}, label), element('dd', {}, data));
      }),
    );
  }
}
