import { element } from '../dom.js';
import type { Item, Setup } from './setup.js';

/** Names the colours of the supports, the loads and the materials, with their values as the job gives them. */
export function legendOf({ conditions, materials }: Setup): HTMLElement {
  const line = (kind: string, { name, text, colour }: Item): HTMLElement =>
    element(
      'div',
      { class: kind, role: 'listitem' },
      element('i', { style: `background:${colour}` }),
      element('p', {}, element('b', {}, name), ' ', element('span', {}, text)),
    );
  return element(
    'div',
    { class: 'legend', role: 'list', 'aria-label': 'Supports, loads and materials' },
    ...conditions.map((condition) => line('condition', condition)),
    ...materials.map((material) => line('material', material)),
  );
}
