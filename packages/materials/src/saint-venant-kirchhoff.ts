import { dilation, greenStrain } from './kinematics.js';
import type { ElasticLaw } from './law.js';

/** W = ½ λ (tr G)² + μ G:G with the Green-Lagrange strain G. A state with det F ≤ 0 is inadmissible. */
export function saintVenantKirchhoffLaw(): ElasticLaw {
  const G = new Float64Array(9);
  const S = new Float64Array(9);
  const F = new Float64Array(9);

  /** Fills F and the second Piola-Kirchhoff stress S. */
  function deform(H: ArrayLike<number>, d: number, lambda: number, mu: number): void {
    const trace = greenStrain(H, d, G);
    for (let n = 0; n < d * d; n++) {
      S[n] = 2 * mu * G[n];
      F[n] = H[n];
    }
    for (let i = 0; i < d; i++) {
      S[i * d + i] += lambda * trace;
      F[i * d + i] += 1;
    }
  }

  const law: ElasticLaw = {
    name: 'saint-venant-kirchhoff',
    energy(H, d, lambda, mu) {
      // The formula cannot tell a body from its mirror image.
      if (!(dilation(H, d) > -1)) return Infinity;
      const trace = greenStrain(H, d, G);
      let square = 0;
      for (let n = 0; n < d * d; n++) square += G[n] * G[n];
      return 0.5 * lambda * trace * trace + mu * square;
    },
    stress(H, d, lambda, mu, out) {
      deform(H, d, lambda, mu);
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) {
          let sum = 0;
          for (let k = 0; k < d; k++) sum += F[i * d + k] * S[k * d + j];
          out[i * d + j] = sum;
        }
      }
    },
    tangent(H, d, lambda, mu, out) {
      deform(H, d, lambda, mu);
      for (let i = 0; i < d; i++) {
        for (let k = 0; k < d; k++) {
          let leftCauchyGreen = 0;
          for (let m = 0; m < d; m++) leftCauchyGreen += F[i * d + m] * F[k * d + m];
          for (let j = 0; j < d; j++) {
            const row = ((i * d + j) * d + k) * d;
            for (let l = 0; l < d; l++) {
              const geometric = i === k ? S[j * d + l] : 0;
              out[row + l] = geometric + lambda * F[i * d + j] * F[k * d + l] + mu * F[i * d + l] * F[k * d + j];
            }
            out[row + j] += mu * leftCauchyGreen;
          }
        }
      }
    },
  };

  /** The squared thickness stretch, minus one. */
  const thickening = (H: ArrayLike<number>, lambda: number, mu: number): number =>
    (-lambda / mu) * greenStrain(H, 2, G);
  return {
    ...law,
    planeStress: {
      ...law,
      energy: (H, d, lambda, mu) => (thickening(H, lambda, mu) > -1 ? law.energy(H, d, lambda, mu) : Infinity),
      thicknessStrain(H, lambda, mu) {
        const change = thickening(H, lambda, mu);
        return change / (1 + Math.sqrt(1 + change));
      },
    },
  };
}
