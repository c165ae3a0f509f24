import { diffusionForm, straightGradientDegree } from '../fem/forms.js';
import { type Strain, strainForm } from '../fem/strain-form.js';
import type { Coefficient } from '../physics/coefficient.js';
import { type Formula, upperTriangle } from '../physics/formula.js';
import type { Coefficients } from '../physics/keys.js';
import { type AXES_KEYS, frameOf, orientation, principalValues, rotated } from '../physics/material-axes.js';
import type { Terms } from '../physics/terms.js';
import type { HeatMaterial } from './problem.js';
import type { TemperatureTerms } from './temperature-terms.js';

type Constants = Coefficients<typeof AXES_KEYS> & { readonly conductivity: readonly Coefficient[] };

/** Adds ∫ grad v · K grad u. */
export function addConduction(cells: Terms, constants: Constants, d: number, ofU: TemperatureTerms): void {
  const { conductivity } = constants;
  const given = cells.given as HeatMaterial;
  const isotropic = !Array.isArray(given.conductivity);
  const inputs = [...conductivity, ...orientation(cells, constants, { isotropic })];
  if (ofU.has(cells, 'conductivity')) return ofU.conduction(cells, d);
  if (isotropic) return cells.bilinear(diffusionForm(d), conductivity[0]);
  if (d === 1 || conductivity.length < d || conductivity.length > 3) {
    const cure = ['In 1D, give one value', 'Give one value, or [k1, k2]', 'Give one value, or [k1, k2, k3]'][d - 1];
    cells.refuse(`has a list of ${conductivity.length} as its conductivity. ${cure}.`, 'conductivity');
  }
  const gradient: Strain = {
    components: 1,
    size: d,
    of(_u, slopes, _x, out) {
      for (let k = 0; k < d; k++) out[k] = slopes[k];
    },
  };
  const K = cells.derived('the conductivity', inputs, () => ({
    entries: conductivityMatrix(given, d),
    conditions: frameOf(given).conditions,
  }));
  cells.bilinear(strainForm(gradient, { straightDegree: straightGradientDegree }), K);
}

/** The upper triangle of K in the axes of the mesh, for a material whose values are not code. */
export function conductivityMatrix(material: HeatMaterial, dimension: number): Formula[] {
  const frame = frameOf(material);
  const values = principalValues(material.conductivity);
  return upperTriangle(dimension, (i, j) => rotated(values, frame, i, j));
}
