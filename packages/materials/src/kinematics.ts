// These work with H rather than F = I + H, so that small strains lose no digits against the identity.

/** det F − 1 − tr H: the part of the change in volume that is not linear in H. */
export function nonlinearDilation(H: ArrayLike<number>, d: number): number {
  if (d === 1) return 0;
  if (d === 2) return H[0] * H[3] - H[1] * H[2];
  const minor = H[4] * H[8] - H[5] * H[7];
  const determinant = H[0] * minor - H[1] * (H[3] * H[8] - H[5] * H[6]) + H[2] * (H[3] * H[7] - H[4] * H[6]);
  return minor + (H[0] * H[4] - H[1] * H[3]) + (H[0] * H[8] - H[2] * H[6]) + determinant;
}

/** det F − 1. */
export function dilation(H: ArrayLike<number>, d: number): number {
  let trace = 0;
  for (let i = 0; i < d; i++) trace += H[i * d + i];
  return trace + nonlinearDilation(H, d);
}

/** Writes cof F − I. */
export function cofactorChange(H: ArrayLike<number>, d: number, out: Float64Array): void {
  if (d === 1) {
    out[0] = 0;
  } else if (d === 2) {
    out[0] = H[3];
    out[1] = -H[2];
    out[2] = -H[1];
    out[3] = H[0];
  } else {
    out[0] = H[4] + H[8] + H[4] * H[8] - H[5] * H[7];
    out[1] = -H[3] + H[5] * H[6] - H[3] * H[8];
    out[2] = -H[6] + H[3] * H[7] - H[4] * H[6];
    out[3] = -H[1] + H[2] * H[7] - H[1] * H[8];
    out[4] = H[0] + H[8] + H[0] * H[8] - H[2] * H[6];
    out[5] = -H[7] + H[1] * H[6] - H[0] * H[7];
    out[6] = -H[2] + H[1] * H[5] - H[2] * H[4];
    out[7] = -H[5] + H[2] * H[3] - H[0] * H[5];
    out[8] = H[0] + H[4] + H[0] * H[4] - H[1] * H[3];
  }
}

/** Writes the Green-Lagrange strain (H + Hᵀ + HᵀH)/2 and returns its trace. */
export function greenStrain(H: ArrayLike<number>, d: number, out: Float64Array): number {
  let trace = 0;
  for (let i = 0; i < d; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = H[i * d + j] + H[j * d + i];
      for (let k = 0; k < d; k++) sum += H[k * d + i] * H[k * d + j];
      out[i * d + j] = out[j * d + i] = 0.5 * sum;
    }
    trace += out[i * d + i];
  }
  return trace;
}
