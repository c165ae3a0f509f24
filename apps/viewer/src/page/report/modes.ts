import { rowMajor } from '@mor/linalg';
import type { Surrogate } from '@mor/surrogate';
import { element } from '../dom.js';
import type { Explorer } from '../explorer.js';
import { ChartBox } from '../views/chart-box.js';
import { CurveView } from '../views/curve-view.js';
import { MeshView } from '../views/mesh-view.js';
import { MAX_CURVES, scaledToOne } from './charts.js';

const MAX_THUMBNAILS = 12;

/** The first modes in space, as curves or as small pictures, if the page can draw them. */
export function modesCard(explorer: Explorer): HTMLElement | undefined {
  const { model, state } = explorer;
  const { view } = explorer.stage;
  if (model.modes === 0) return undefined;
  const count = Math.min(model.modes, view instanceof MeshView ? MAX_THUMBNAILS : MAX_CURVES);
  const title = `Space modes${model.components > 1 ? ', in magnitude' : ''}${count < model.modes ? `: ${count} of ${model.modes}` : ''}`;
  const labels = Array.from({ length: count }, (_, m) => `Mode ${m + 1}`);
  if (view instanceof CurveView) {
    const { curve } = view;
    const series = labels.map((label, m) => ({ label, x: curve.x, y: scaledToOne(curve.trace(nodalMode(model, m))) }));
    const box = new ChartBox({ title, xLabel: model.data.mesh ? 'x' : 'Index', yLabel: 'Scaled to 1', series });
    return element('div', { class: 'card' }, box.element);
  }
  if (!(view instanceof MeshView)) return undefined;
  const figures = labels.map((label) => element('figure', {}, element('div'), element('figcaption', {}, label)));
  const card = element(
    'div',
    { class: `card padded modes${count > 4 ? ' wide' : ''}` },
    element('h3', {}, title),
    element('div', { class: 'gallery' }, ...figures),
  );
  // Drawing them can wait until the reader comes near.
  const watcher = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      watcher.disconnect();
      figures.forEach((figure, m) => {
        const picture = view.thumbnail(nodalMode(model, m), state.colormap);
        figure.firstElementChild!.replaceWith(Object.assign(picture, { role: 'img', ariaLabel: labels[m] }));
      });
      explorer.refresh();
    },
    { rootMargin: '400px' },
  );
  watcher.observe(card);
  return card;
}

/** A scalar mode, or the magnitude of a vector one. */
function nodalMode({ data, dofs, components }: Surrogate, m: number): Float64Array {
  const mode = rowMajor(data.basis).subarray(m * dofs, (m + 1) * dofs);
  if (components === 1) return mode;
  return new Float64Array(dofs / components).map((_, node) => {
    const at = node * components;
    return Math.hypot(mode[at], mode[at + 1], components > 2 ? mode[at + 2] : 0);
  });
}
