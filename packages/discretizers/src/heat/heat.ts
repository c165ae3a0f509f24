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
import { nonlinearHeat } from './nonlinear-heat.js';
import type { HeatProblem } from './problem.js';
import { EMISSIVITY, TemperatureTerms } from './temperature-terms.js';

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
      stefanBoltzmann: { type: 'value', about: 'For radiation: 5.670374e-8 in W, m and K.', range: POSITIVE },
      absoluteZero: { type: 'value', about: 'For radiation: 0 in kelvin, or -273.15 in degrees Celsius.' },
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
      radiation: {
        type: 'table',
        about: 'The inward flux emissivity σ (ambient⁴ − u⁴), in absolute temperatures.',
        keys: {
          emissivity: { type: 'value', about: 'From 0 to 1.', required: true, range: EMISSIVITY },
          ambient: { type: 'value', about: 'The temperature of the surroundings.', required: true },
        },
      },
    },
  },

  section: ({ plane, thickness }) => ({ revolved: plane === 'axisymmetric', thickness }),

  weakForm({ dimension, settings: { stefanBoltzmann, absoluteZero }, materials, boundaries, whole }) {
    const ofU = new TemperatureTerms(whole);
    for (const [terms] of [...materials, ...boundaries]) ofU.checkOthers(terms);
    for (const [cells, { source, capacity, ...constants }] of materials) {
      addConduction(cells, constants, dimension, ofU);
      if (ofU.has(cells, 'capacity')) ofU.storage(cells);
      else cells.mass(massForm(), capacity);
      if (ofU.has(cells, 'source')) ofU.source(cells, 'source');
      else if (source) cells.linear(loadForm(), source);
    }
    for (const [facets, { temperature, flux, power, convection, radiation }] of boundaries) {
      if (temperature) facets.impose(temperature);
      if (ofU.has(facets, 'flux')) ofU.source(facets, 'flux');
      else if (flux) facets.linear(loadForm(), flux);
      if (power) facets.total(loadForm(), power);
      if (radiation) ofU.radiation(facets, radiation, [stefanBoltzmann, absoluteZero]);
      if (ofU.has(facets, 'convection', 'h')) ofU.convection(facets, convection!.ambient);
      else if (convection) {
        facets.bilinear(massForm(), convection.h);
        facets.linear(loadForm(), convection.h.times(convection.ambient));
      }
    }
    if (boundaries.some(([, { radiation }]) => radiation)) return;
    for (const constant of [stefanBoltzmann, ofU.isUsed ? undefined : absoluteZero])
      if (constant) whole.unused(constant, 'no boundary has radiation. Remove it');
  },

  nonlinearEquations: (weakForm, problem, space) =>
    weakForm.nonlinear.length > 0 ? nonlinearHeat(weakForm, problem as HeatProblem, space) : undefined,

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
