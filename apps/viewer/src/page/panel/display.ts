import { COLORMAP_NAMES } from '../colormaps.js';
import { checkbox, element, select } from '../dom.js';
import type { Fields } from '../fields.js';
import { automaticWarp, canWarp } from '../first-view.js';
import type { Cut, State } from '../state.js';
import { MAX_SHOWN_NODES } from '../views/curve-view.js';
import { Slider } from './slider.js';

const AXES = ['x', 'y', 'z'];
const CUT_STEPS = 200;

/** The settings of the picture, if it has any. `coloured` tells a surface from a curve, and `symbols` whether there are any. */
export function displayStrip(
  fields: Fields,
  state: State,
  { coloured, symbols }: { coloured: boolean; symbols: boolean },
  onChange: () => void,
): HTMLElement | undefined {
  const set =
    <Key extends 'warp' | 'edges' | 'colormap' | 'fixedScale' | 'symbols' | 'cut'>(key: Key) =>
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
  if (coloured && mesh?.dimension === 3) controls.push(cutControls(set('cut')));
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
  if (coloured && symbols) switches.push(checkbox('Loads', state.symbols, set('symbols')));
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

/** The axis of the cutting plane and, once there is one, its place and side. */
function cutControls(onChange: (cut: Cut | undefined) => void): HTMLElement {
  let cut: Cut = { axis: -1, fraction: 0.5, flipped: false };
  const change = (part: Partial<Cut>): void => {
    cut = { ...cut, ...part };
    details.hidden = cut.axis < 0;
    onChange(cut.axis < 0 ? undefined : cut);
  };
  const place = element('input', { type: 'range', min: 1, max: CUT_STEPS - 1, 'aria-label': 'Place of the cut' });
  place.valueAsNumber = cut.fraction * CUT_STEPS;
  place.addEventListener('input', () => change({ fraction: place.valueAsNumber / CUT_STEPS }));
  const flip = checkbox('Flip', cut.flipped, (flipped) => change({ flipped }));
  const details = element('div', { hidden: '' }, place, flip);
  const choices = ['none', ...AXES].map((name) => [name, name] as const);
  const axis = select('Cut', choices, 'none', (name) => change({ axis: AXES.indexOf(name) }));
  return element('div', { class: 'cut' }, axis, details);
}
