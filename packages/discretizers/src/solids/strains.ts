import type { Strain } from '../fem/strain-form.js';

// prettier-ignore
const PAIRS = [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]];

/** The axes of each entry of `solidStrain`. */
export function strainPairs(dimension: number): readonly (readonly number[])[] {
  return PAIRS.slice(0, [1, 4, 6][dimension - 1]);
}

/**
 * The small strain in the order of a saved model: xx, yy, zz, xy and, in 3D, yz, xz. Shears are doubled.
 * In 2D, zz is the hoop strain of a body that is `revolved`, and else zero.
 */
export function solidStrain(d: number, revolved: boolean): Strain {
  return {
    components: d,
    size: strainPairs(d).length,
    of(u, H, x, out) {
      out[0] = H[0];
      if (d === 1) return;
      out[1] = H[d + 1];
      out[2] = d === 3 ? H[8] : revolved ? u[0] / x[0] : 0;
      out[3] = H[1] + H[d];
      if (d === 2) return;
      out[4] = H[5] + H[7];
      out[5] = H[2] + H[6];
    },
  };
}
