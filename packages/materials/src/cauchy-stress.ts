import { dilation } from './kinematics.js';
import type { ElasticLaw, Plane, Tensor } from './law.js';
import { lameParameters, planeStressLaw } from './laws.js';

const ROWS = [0, 1, 2, 0, 1, 0];
const COLUMNS = [0, 1, 2, 1, 2, 2];

/**
 * Writes the true stress in the order xx, yy, zz, xy, yz, xz. For the linear law that is the small-strain stress.
 * In 2D, `plane` defaults to plane strain. A bar keeps its cross-section.
 */
export function cauchyStress(
  law: ElasticLaw,
  H: ArrayLike<number>,
  dimension: number,
  E: number,
  nu: number,
  plane: Plane | undefined,
  out: Tensor,
): void {
  const { lambda, mu } = lameParameters(E, nu, { dimension, plane });
  const sheet = dimension === 2 && plane === 'stress';
  for (let n = 0; n < 6; n++) out[n] = 0;

  if (dimension === 1) {
    law.stress(H, 1, lambda, mu, out);
  } else if (law.name === 'linear') {
    const pressure = lambda * (dimension === 2 ? H[0] + H[3] : H[0] + H[4] + H[8]);
    for (let n = 0; n < 6; n++) {
      const i = ROWS[n];
      const j = COLUMNS[n];
      if (j < dimension) out[n] = mu * (H[i * dimension + j] + H[j * dimension + i]);
      if (n < (sheet ? 2 : 3)) out[n] += pressure;
    }
  } else {
    const thickness = sheet ? planeStressLaw(law).thicknessStrain(H, lambda, mu) : 0;
    const full = dimension === 3 ? H : [H[0], H[1], 0, H[2], H[3], 0, 0, 0, thickness];
    pushForward(law, full, lameParameters(E, nu, { dimension: 3 }).lambda, mu, out);
    if (sheet) out[2] = 0;
  }
}

/** σ = P Fᵀ / J in 3D. */
function pushForward(law: ElasticLaw, H: ArrayLike<number>, lambda: number, mu: number, out: Tensor): void {
  const P = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  law.stress(H, 3, lambda, mu, P);
  const J = 1 + dilation(H, 3);
  for (let n = 0; n < 6; n++) {
    const i = 3 * ROWS[n];
    const j = 3 * COLUMNS[n];
    out[n] = (P[i + COLUMNS[n]] + P[i] * H[j] + P[i + 1] * H[j + 1] + P[i + 2] * H[j + 2]) / J;
  }
}

/** The von Mises stress of the components xx, yy, zz, xy, yz, xz. */
export function vonMises(stress: ArrayLike<number>): number {
  const normal = (stress[0] - stress[1]) ** 2 + (stress[1] - stress[2]) ** 2 + (stress[2] - stress[0]) ** 2;
  return Math.sqrt(0.5 * normal + 3 * (stress[3] ** 2 + stress[4] ** 2 + stress[5] ** 2));
}
