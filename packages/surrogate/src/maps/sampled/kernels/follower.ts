import { InputError } from '@mor/core';
import type { KernelMaker } from './kernel.js';
import { SiteFunction } from './site-function.js';

/**
 * What a `pressure` that follows its surface adds to the dead one: p (cof F − I) N · v, by Nanson's formula.
 * A `section` multiplies it. The tangent is symmetric only in the sum over a surface whose rim is held.
 */
export const followerKernel: KernelMaker = (data, sites) => {
  const { dimension: d, normals, points } = sites;
  if (d < 2 || normals.length !== (d * points.length) / 3)
    throw new InputError('The kernel "follower" needs facets of a 2D or 3D body.');
  const pressure = new SiteFunction(data.pressure, sites);
  const section = new SiteFunction(data.section ?? '1', sites);
  const width = d + d * d;
  // A plane body is one that does not deform along z.
  const H = new Float64Array(9);
  const N = new Float64Array(3);
  return {
    reads: 'both',
    symmetric: false,
    update(values) {
      pressure.update(values);
      section.update(values);
    },
    evaluate(site, state, flux, tangent) {
      const p = pressure.value(site) * section.value(site);
      for (let i = 0; i < d; i++) {
        N[i] = normals[site * d + i];
        for (let j = 0; j < d; j++) H[3 * i + j] = state[d + i * d + j];
      }
      flux.fill(0, 0, width);
      tangent?.fill(0, 0, width * width);
      // (cof F N)ᵢ = ½ εᵢⱼₖ εₗₘₙ Fⱼₘ Fₖₙ Nₗ.
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) {
          if (j === i) continue;
          const k = 3 - i - j;
          const sign = j === (i + 1) % 3 ? p : -p;
          for (let m = 0; m < d; m++) {
            const n = (m + 1) % 3;
            const l = (m + 2) % 3;
            const atRest = Number(k === n) * N[l] - Number(k === l) * N[n];
            const change = H[3 * k + n] * N[l] - H[3 * k + l] * N[n];
            flux[i] += sign * (atRest + change / 2) * H[3 * j + m];
            if (tangent) tangent[i * width + d + j * d + m] = sign * (atRest + change);
          }
        }
      }
      return Number.isFinite(p);
    },
  };
};
