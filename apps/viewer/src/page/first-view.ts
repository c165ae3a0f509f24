import { didYouMean } from '@mor/core';
import type { FieldName } from '@mor/surrogate';
import { roundNumber } from '../chart/axis.js';
import type { PageView } from '@mor/jobs';
import { COLORMAP_NAMES, findColormap } from './colormaps.js';
import type { Fields } from './fields.js';
import type { State } from './state.js';

/** Meshes with more cells start without edges, which would hide the colours. */
const MAX_CELLS_WITH_EDGES = 30_000;

/** Whether the solution moves the nodes of a mesh that is drawn as a surface. */
export function canWarp({ model: { data, components } }: Fields): boolean {
  return components > 1 && components === data.mesh?.dimension;
}

/** The state that the page opens in. What `view` asks for in vain goes to `warn`. */
export function firstView(fields: Fields, view: PageView, warn: (warning: string) => void): State {
  const { model } = fields;
  const { fieldNames } = model;
  const wanted = view.field?.toLowerCase();
  const field = fieldNames.find((name) => name === wanted) ?? 'u';
  if (wanted !== undefined && wanted !== field) {
    warn(`The model has no field "${view.field}" to show first.${didYouMean(wanted, fieldNames)}`);
  }
  const colormap = findColormap(view.colormap ?? 'viridis');
  if (!colormap) {
    warn(
      `The page has no colour map "${view.colormap}", and uses viridis.${didYouMean(view.colormap!, COLORMAP_NAMES)}`,
    );
  }
  const warps = canWarp(fields);
  return {
    setting: [...fields.survey[0]],
    tab: model.dofs > 0 ? 'field' : 'curve',
    field,
    cut: undefined,
    symbols: true,
    warp: warps ? (view.warp ?? automaticWarp(fields)) : 0,
    edges: view.edges ?? (model.data.mesh?.cellCount ?? 0) <= MAX_CELLS_WITH_EDGES,
    colormap: colormap ?? 'viridis',
    fixedScale: model.dofs > 0 && !warps && fillsEnvelope(fields, field),
  };
}

/** The factor that makes the default displacement plain to see, and keeps the largest one in sight. */
export function automaticWarp(fields: Fields): number {
  const { mesh, physics } = fields.model.data;
  const [low, high] = mesh!.bounds();
  const size = Math.hypot(...high.map((x, i) => x - low[i]));
  const peaks = fields.ranges('u').map(([, peak]) => Math.max(0, peak) / size);
  const largest = Math.max(...peaks);
  if (largest === 0) return 1;
  // A default load of zero says nothing about the scale.
  const usual = peaks[0] > 1e-6 * largest ? peaks[0] : largest;
  // Large rotations look right at true scale only.
  if (physics?.kind === 'elasticity' && physics.law !== 'linear' && largest > 0.03) return 1;
  return roundNumber(Math.max(0.03 / usual, Math.min(0.08 / usual, 0.25 / largest)));
}

/** With nothing that deforms, a fixed scale is what shows the effect of a slider, if the first picture can spare it. */
function fillsEnvelope(fields: Fields, field: FieldName): boolean {
  const [[low, high]] = fields.ranges(field);
  const [lowest, highest] = fields.envelope(field);
  return high - low >= 0.3 * (highest - lowest);
}
