import { COLORMAP_NAMES } from '../colormaps.js';
import { checkbox, element, select } from '../dom.js';
import type { Fields } from '../fields.js';
import { automaticWarp, canWarp } from '../first-view.js';
import type { State } from '../state.js';
import { MAX_SHOWN_NODES } from '../views/curve-view.js';
import { Slider } from './slider.js';

/** The settings of the picture, if it has any. `coloured` tells a surface from a curve. */
export function displayStrip(
  fields: Fields,
  state: State,
  coloured: boolean,
  onChange: () => void,
): HTMLElement | undefined {
  const set =
    <Key extends 'warp' | 'edges' | 'colormap' | 'fixedScale'>(key: Key) =>
    (value: State[Key]): void => {
      state[key] = value;
      onChange();
    };
  const { mesh } = fields.model.data;
  const controls: HTMLElement[] = [];
  if (coloured && canWarp(fields)) {
    const range = [0, 4 * Math.max(automaticWarp(fields), state.warp / 2)] as const;
    controls.push(
      new Slider({ label: 'Warp factor', range, initial: state.warp }, set('warp'), { open: true }).element,
    );
  }
  if (coloured) {
    const names = [...new Set([...COLORMAP_NAMES, state.colormap])];
    controls.push(
      select(
        'Colours',
        names.map((name) => [name, name]),
        state.colormap,
        set('colormap'),
      ),
    );
  }
  const switches: HTMLElement[] = [];
  if (coloured || (mesh && mesh.nodeCount <= MAX_SHOWN_NODES)) {
    switches.push(checkbox(coloured ? 'Edges' : 'Nodes', state.edges, set('edges')));
  }
  if (state.setting.length > 0) {
    const fixed = checkbox('Fixed scale', state.fixedScale, set('fixedScale'));
    switches.push(Object.assign(fixed, { title: 'One scale for the whole range of the sliders' }));
  }
  if (switches.length === 0) return undefined;
  return element(
    'section',
    { class: 'display card', 'aria-label': 'Display' },
    ...controls,
    element('div', { class: 'switches' }, ...switches),
  );
}
