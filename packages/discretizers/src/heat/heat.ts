import { InputError } from '@mor/core';
import { loadForm, massForm } from '../fem/forms.js';
import { NOT_NEGATIVE, POSITIVE } from '../fem/ranges.js';
import { describeMu } from '../fem/sampling.js';
import { AXES_KEYS } from '../physics/material-axes.js';
import { THICKNESS } from '../physics/measure.js';
import { definePhysics } from '../physics/physics.js';
import { savedMaterials, textOf } from '../physics/saved-materials.js';
import { addConduction, conductivityMatrix } from './conductivity.js';
import { floatingPart } from './floating-part.js';
import { lowered } from './lowered.js';
import type { HeatProblem } from './problem.js';

/** Heat conduction: capacity · ∂u/∂t − div(conductivity · grad u) = source. */
export const heat = definePhysics({
  kind: 'heat',
  unknown: 'scalar',
  transient: true,
  keys: {
    settings: {
      plane: {
        about: 'In 2D: "axisymmetric" revolves the mesh about y; a plane body needs no such key.',
        choices: ['axisymmetric'],
        dimension: 2,
        optional: true,
      },
      thickness: THICKNESS,
    },
    material: {
      conductivity: {
        type: 'principal',
        about: "The thermal conductivity, or one for each of the material's axes.",
        required: true,
        range: POSITIVE,
      },
      ...AXES_KEYS,
      source: { type: 'value', about: 'Power per volume.' },
      capacity: { type: 'value', about: 'With [time]: density times specific heat.', default: 1, range: POSITIVE },
    },
    boundary: {
      temperature: { type: 'value', about: 'The temperature.' },
      flux: { type: 'value', about: 'Power per area, inward.' },
      power: { type: 'value', about: 'A total power that enters, spread evenly over a group of any dimension.' },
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

  section: ({ plane, thickness }) => ({ revolved: plane === 'axisymmetric', thickness }),

  weakForm({ dimension, materials, boundaries }) {
    for (const [cells, { source, capacity, ...constants }] of materials) {
      addConduction(cells, constants, dimension);
      cells.mass(massForm(), capacity);
      if (source) cells.linear(loadForm(), source);
    }
    for (const [facets, { temperature, flux, power, convection }] of boundaries) {
      if (temperature) facets.impose(temperature);
      if (flux) facets.linear(loadForm(), flux);
      if (power) facets.total(loadForm(), power);
      if (convection) {
        facets.bilinear(massForm(), convection.h);
        facets.linear(loadForm(), convection.h.times(convection.ambient));
      }
    }
  },

  saved(problem) {
    const { mesh, plane, thickness } = problem;
    const materials = savedMaterials(
      (problem as HeatProblem).materials,
      ['conductivity', 'angle', 'axes'],
      (material) => ({
        conductivity: textOf(material.conductivity) ?? conductivityMatrix(material, mesh.dimension).map(String),
      }),
    );
    return { kind: 'heat', plane, thickness: textOf(thickness), materials };
  },

  lowered: (problem, by) => lowered(problem, by),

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
