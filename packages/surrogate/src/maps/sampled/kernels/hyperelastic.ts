import { checkChoice, InputError } from '@mor/core';
import { elasticLaw, lameParameters, type LawName, planeStressLaw } from '@mor/materials';
import { parseProperty, PropertyValues } from '../../../fields/property.js';
import type { KernelMaker } from './kernel.js';

/** The first Piola-Kirchhoff stress of `law`, with `E`, `nu` and `plane`. A `section` multiplies it: an area or a thickness. */
export const hyperelasticKernel: KernelMaker = (data, { dimension: d, points, variables }) => {
  const { law: name, plane = 'strain', E, nu = '0', section = '1' } = data;
  checkChoice('The plane', plane, ['strain', 'stress']);
  if (E === undefined) throw new InputError('The kernel "hyperelastic" needs E.');
  const solid = elasticLaw(name as LawName);
  const law = d === 2 && plane === 'stress' ? planeStressLaw(solid) : solid;
  const constants = new PropertyValues(
    [E, nu, section].map((text) => parseProperty(text, variables, 'modulus')),
    points,
  );
  const options = { dimension: d, plane };
  const count = points.length / 3;
  const lambda = new Float64Array(count);
  const shear = new Float64Array(count);
  return {
    reads: 'gradient',
    symmetric: true,
    update(values) {
      constants.update(values);
      let ratio = NaN;
      let unit = { lambda: 0, mu: 0 };
      for (let site = 0; site < count; site++) {
        const at = constants.moveTo(site);
        if (at[1] !== ratio) unit = lameParameters(1, (ratio = at[1]), options);
        lambda[site] = at[0] * at[2] * unit.lambda;
        shear[site] = at[0] * at[2] * unit.mu;
      }
    },
    evaluate(site, H, stress, tangent) {
      if (!(law.energy(H, d, lambda[site], shear[site]) < Infinity)) return false;
      law.stress(H, d, lambda[site], shear[site], stress);
      if (tangent) law.tangent(H, d, lambda[site], shear[site], tangent);
      return true;
    },
  };
};
