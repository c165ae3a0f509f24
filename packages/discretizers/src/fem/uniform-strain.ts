import type { Form } from './forms.js';
import type { Strain } from './strain-form.js';

/** An entry of the block of two nodes gains `factor` times an entry of G. */
interface Moduli {
  count: number;
  readonly places: Int32Array;
  readonly sources: Int32Array;
  readonly factors: Float64Array;
}

/**
 * The cell matrix of ∫ ε(v)ᵀ C ε(u) in 3D, for a constant C and a strain that depends only on the gradient.
 * With G = ∫ ∇v ∇uᵀ, which is summed first, entry (i, j) of the block of two nodes is Σ Dᵢₖⱼₗ Gₖₗ.
 */
export function uniformStrainEnergy(strain: Strain): NonNullable<Form['setUniform']> {
  const { components: c, size } = strain;
  const units = Array.from({ length: 3 * c }, (_, ik) => {
    const [gradient, unit] = [new Float64Array(3 * c), new Float64Array(size)];
    gradient[ik] = 1;
    strain.of(new Float64Array(c), gradient, new Float64Array(3), unit);
    return unit;
  });
  const entries = units.length ** 2;
  const D: Moduli = {
    count: 0,
    places: new Int32Array(entries),
    sources: new Int32Array(entries),
    factors: new Float64Array(entries),
  };
  const C = new Float64Array((size * (size + 1)) / 2).fill(NaN);
  const G = new Float64Array(9);
  let width = 0;

  const prepare = (): void => {
    D.count = 0;
    units.forEach((v, ik) =>
      units.forEach((u, jl) => {
        let factor = 0;
        for (let m = 0, at = 0; m < size; m++)
          for (let n = m; n < size; n++, at++) factor += C[at] * (m === n ? v[m] * u[m] : v[m] * u[n] + v[n] * u[m]);
        if (factor === 0) return;
        D.places[D.count] = Math.floor(ik / 3) * width + Math.floor(jl / 3);
        D.sources[D.count] = 3 * (ik % 3) + (jl % 3);
        D.factors[D.count++] = factor;
      }),
    );
  };

  return ({ nodeCount: n, pointCount, gradient: g, weights }, data, at, out) => {
    if (width !== n * c || C.some((entry, k) => entry !== data[at + k])) {
      width = n * c;
      C.set(data.subarray(at, at + C.length));
      prepare();
    }
    const { count, places, sources, factors } = D;
    out.fill(0);
    // prettier-ignore
    for (let a = 0; a < n; a++) {
      for (let b = 0; b <= a; b++) {
        let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
        for (let q = 0, v = 3 * a, u = 3 * b; q < pointCount; q++, v += 3 * n, u += 3 * n) {
          const w = weights[q], vx = w * g[v], vy = w * g[v + 1], vz = w * g[v + 2];
          const ux = g[u], uy = g[u + 1], uz = g[u + 2];
          xx += vx * ux; xy += vx * uy; xz += vx * uz;
          yx += vy * ux; yy += vy * uy; yz += vy * uz;
          zx += vz * ux; zy += vz * uy; zz += vz * uz;
        }
        G[0] = xx; G[1] = xy; G[2] = xz; G[3] = yx; G[4] = yy; G[5] = yz; G[6] = zx; G[7] = zy; G[8] = zz;
        for (let k = 0, block = (a * width + b) * c; k < count; k++) out[block + places[k]] += factors[k] * G[sources[k]];
      }
    }
  };
}
