import { POSITIVE, type Range } from '../fem/ranges.js';
import { AXES_KEYS } from '../physics/material-axes.js';

const POISSON_RATIO: Range = {
  low: -1,
  high: 0.5,
  advice: "Poisson's ratio must be above -1 and below 0.5 (for rubber, take 0.49)",
};

/** The keys of an elastic material. */
export const MATERIAL_KEYS = {
  E: { type: 'principal', about: "Young's modulus, or [E1, E2, E3].", required: true, range: POSITIVE },
  nu: {
    type: 'principal',
    about: "Poisson's ratio, or [ν12, ν13, ν23]. A bar needs none.",
    range: POISSON_RATIO,
    freeInList: true,
  },
  G: { type: 'principal', about: 'In an orthotropic material: the shear moduli [G12, G13, G23].', range: POSITIVE },
  ...AXES_KEYS,
  area: { type: 'value', about: 'In 1D: the cross-section. Default: 1.', range: POSITIVE },
  density: { type: 'value', about: 'Mass per volume.', range: POSITIVE },
  expansion: { type: 'principal', about: "Thermal strain per degree, or one for each of the material's axes." },
  temperature: { type: 'value', about: 'The temperature that causes a thermal strain.' },
  bodyForce: { type: 'vector', about: 'Force per volume; on a bar, per length.' },
} as const;
