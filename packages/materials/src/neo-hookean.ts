import { cofactorChange, dilation, nonlinearDilation } from './kinematics.js';
import type { ElasticLaw } from './law.js';

/** The part ψ of the energy that depends on v = det F − 1 alone, and its first two derivatives. */
interface VolumeEnergy {
  value(v: number, lambda: number, mu: number): number;
  slope(v: number, lambda: number, mu: number): number;
  curvature(v: number, lambda: number, mu: number): number;
}

/** W = ½ μ (tr C − d − 2 ln J) + ½ λ (J − 1)². A state with J ≤ 0 is inadmissible. */
export function neoHookeanLaw(): ElasticLaw {
  const solid = withVolumeEnergy({
    value: (v, lambda, mu) => mu * logRemainder(v) + 0.5 * lambda * v * v,
    slope: (v, lambda, mu) => (mu * v) / (1 + v) + lambda * v,
    curvature: (v, lambda, mu) => mu / (1 + v) ** 2 + lambda,
  });
  // The 3D energy at the thickness strain e that minimises it; v is then the change in area.
  const sheet = withVolumeEnergy({
    value(v, reduced, mu) {
      const lambda = fullLambda(reduced, mu);
      const e = thicknessStrain(v, lambda, mu);
      return mu * (logRemainder(v) + logRemainder(e) + 0.5 * e * e) + 0.5 * lambda * (v + e + v * e) ** 2;
    },
    slope(v, reduced, mu) {
      const lambda = fullLambda(reduced, mu);
      const e = thicknessStrain(v, lambda, mu);
      return (mu * v) / (1 + v) + lambda * (v + e + v * e) * (1 + e);
    },
    curvature(v, reduced, mu) {
      const lambda = fullLambda(reduced, mu);
      const area = 1 + v;
      const stretch = 1 + thicknessStrain(v, lambda, mu);
      const coupling = lambda * (2 * area * stretch - 1);
      const across = mu * (1 + 1 / stretch ** 2) + lambda * area ** 2;
      return mu / area ** 2 + lambda * stretch ** 2 - coupling ** 2 / across;
    },
  });
  return {
    ...solid,
    planeStress: {
      ...sheet,
      thicknessStrain: (H, reduced, mu) => thicknessStrain(dilation(H, 2), fullLambda(reduced, mu), mu),
    },
  };
}

/** W = μ (½ H:H + tr H − v) + ψ(v), in which every term is of second order in H. */
function withVolumeEnergy(psi: VolumeEnergy): ElasticLaw {
  const cofactor = new Float64Array(9);
  return {
    name: 'neo-hookean',
    energy(H, d, lambda, mu) {
      const v = dilation(H, d);
      if (!(v > -1)) return Infinity;
      let square = 0;
      for (let n = 0; n < d * d; n++) square += H[n] * H[n];
      const energy = mu * (0.5 * square - nonlinearDilation(H, d)) + psi.value(v, lambda, mu);
      return Number.isNaN(energy) ? Infinity : energy;
    },
    stress(H, d, lambda, mu, out) {
      const slope = psi.slope(dilation(H, d), lambda, mu);
      cofactorChange(H, d, cofactor);
      for (let n = 0; n < d * d; n++) out[n] = mu * H[n] + (slope - mu) * cofactor[n];
      for (let i = 0; i < d; i++) out[i * d + i] += slope;
    },
    tangent(H, d, lambda, mu, out) {
      const v = dilation(H, d);
      const crossed = (mu - psi.slope(v, lambda, mu)) / (1 + v);
      const direct = psi.curvature(v, lambda, mu) - crossed;
      cofactorChange(H, d, cofactor);
      for (let i = 0; i < d; i++) cofactor[i * d + i] += 1;
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) {
          const row = (i * d + j) * d * d;
          for (let k = 0; k < d; k++) {
            for (let l = 0; l < d; l++) {
              out[row + k * d + l] =
                direct * cofactor[i * d + j] * cofactor[k * d + l] +
                crossed * cofactor[i * d + l] * cofactor[k * d + j];
            }
          }
          out[row + i * d + j] += mu;
        }
      }
    },
  };
}

/** x − ln(1 + x), without cancellation near 0. */
function logRemainder(x: number): number {
  if (Math.abs(x) > 0.01) return x - Math.log1p(x);
  let sum = 0;
  for (let n = 9; n >= 2; n--) sum = 1 / n - x * sum;
  return x * x * sum;
}

/** Undoes the reduction of λ for plane stress. */
function fullLambda(reduced: number, mu: number): number {
  return (2 * mu * reduced) / (2 * mu - reduced);
}

/** The root of P_zz = 0, which is a quadratic equation, for the change in area v. */
function thicknessStrain(v: number, lambda: number, mu: number): number {
  const area = 1 + v;
  const a = mu + lambda * area * area;
  const b = 2 * a - lambda * area;
  const c = lambda * area * v;
  return (-2 * c) / (b + Math.sqrt(b * b - 4 * a * c));
}
