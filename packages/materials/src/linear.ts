import type { ElasticLaw } from './law.js';

/** Hooke's law: W = ½ λ (tr ε)² + μ ε:ε with ε = (H + Hᵀ)/2. */
export function linearLaw(): ElasticLaw {
  const law: ElasticLaw = {
    name: 'linear',
    energy(H, d, lambda, mu) {
      let trace = 0;
      let square = 0;
      for (let i = 0; i < d; i++) {
        trace += H[i * d + i];
        for (let j = 0; j < d; j++) square += (H[i * d + j] + H[j * d + i]) ** 2;
      }
      return 0.5 * lambda * trace * trace + 0.25 * mu * square;
    },
    stress(H, d, lambda, mu, out) {
      let trace = 0;
      for (let i = 0; i < d; i++) trace += H[i * d + i];
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) out[i * d + j] = mu * (H[i * d + j] + H[j * d + i]);
        out[i * d + i] += lambda * trace;
      }
    },
    tangent(_H, d, lambda, mu, out) {
      const size = d * d;
      out.fill(0, 0, size * size);
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) {
          out[(i * d + i) * size + j * d + j] += lambda;
          out[(i * d + j) * size + i * d + j] += mu;
          out[(i * d + j) * size + j * d + i] += mu;
        }
      }
    },
  };
  return {
    ...law,
    planeStress: { ...law, thicknessStrain: (H, lambda, mu) => (-lambda / (2 * mu)) * (H[0] + H[3]) },
  };
}
