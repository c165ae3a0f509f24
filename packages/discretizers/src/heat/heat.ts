import { InputError } from '@mor/core';
import { diffusionForm, loadForm, massForm } from '../fem/forms.js';
import { POSITIVE, type Range } from '../fem/ranges.js';
import { describeMu } from '../fem/sampling.js';
import { definePhysics } from '../physics/physics.js';
import { floatingPart } from './floating-part.js';

const NOT_NEGATIVE: Range = { low: 0, closed: true, high: Infinity, advice: 'It must not be negative' };

/** Heat conduction: capacity · ∂u/∂t − div(conductivity · grad u) = source. */
export const heat = definePhysics({
  kind: 'heat',
  unknown: 'scalar',
  transient: true,
  keys: {
    material: {
      conductivity: { type: 'value', about: 'The thermal conductivity.', required: true, range: POSITIVE },
      source: { type: 'value', about: 'Power per volume.' },
      capacity: { type: 'value', about: 'With [time]: density times specific heat.', default: 1, range: POSITIVE },
    },
    boundary: {
      temperature: { type: 'value', about: 'The temperature.' },
      flux: { type: 'value', about: 'Power per area, inward.' },
      convection: {
        type: 'table',
        about: 'The inward flux h (ambient − u).',
        keys: {
          h: { type: 'value', about: 'The film coefficient.', required: true, range: NOT_NEGATIVE },
          ambient: { type: 'value', about: 'The temperature of the fluid.', required: true },
        },
      },
    },
  },

  weakForm({ dimension, materials, boundaries }) {
    for (const [cells, { conductivity, source, capacity }] of materials) {
      cells.bilinear(diffusionForm(dimension), conductivity);
      cells.mass(massForm(), capacity);
      if (source) cells.linear(loadForm(), source);
    }
    for (const [facets, { temperature, flux, convection }] of boundaries) {
      if (temperature) facets.impose(temperature);
      if (flux) facets.linear(loadForm(), flux);
      if (convection) {
        facets.bilinear(massForm(), convection.h);
        facets.linear(loadForm(), convection.h.times(convection.ambient));
      }
    }
  },

  saved: () => ({ kind: 'heat' }),

  checkDetermined(weakForm, { time, boundaries, place }, space) {
    const floating = floatingPart(weakForm, space, { everywhere: !time });
    if (!floating || time) return !floating;
    const { part, mu } = floating;
    const where = describeMu(mu);
    const cure = where
      ? 'Keep h above 0 over the whole range, or give a temperature.'
      : 'Give one of them on a boundary group.';
    throw new InputError(
      `${part} has no temperature and no convection with h > 0${where}, so its steady temperature is not determined. ${cure}`,
      (boundaries.find(({ convection }) => where && convection) ?? boundaries[0])?.place ?? place,
    );
  },
});
