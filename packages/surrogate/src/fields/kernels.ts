// The inner loops of a stress field, written out by dimension: a slider move runs them at every node.

/** A sparse matrix in compressed rows, whose entries are vectors of the mesh's dimension. */
export interface VectorRows {
  readonly pointers: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Float64Array;
}

/** For each row, writes H = Σ u ⊗ weight, row-major. */
export function gradients(dimension: number, rows: VectorRows, u: Float64Array, H: Float64Array): void {
  if (dimension === 1) scalarGradients(1, rows, u, H);
  else (dimension === 2 ? gradients2 : gradients3)(rows, u, H);
}

/** For each row, writes the gradient Σ u weight of a scalar. */
export function scalarGradients(
  d: number,
  { pointers, neighbours, weights }: VectorRows,
  u: Float64Array,
  H: Float64Array,
): void {
  for (let row = 0; row + 1 < pointers.length; row++) {
    for (let k = 0; k < d; k++) {
      let sum = 0;
      for (let at = pointers[row]; at < pointers[row + 1]; at++) sum += u[neighbours[at]] * weights[at * d + k];
      H[row * d + k] = sum;
    }
  }
}

// prettier-ignore
function gradients2({ pointers, neighbours, weights }: VectorRows, u: Float64Array, H: Float64Array): void {
  for (let row = 1, at = 0, h = 0; row < pointers.length; row++, h += 4) {
    let xx = 0, xy = 0, yx = 0, yy = 0;
    for (const end = pointers[row]; at < end; at++) {
      const i = neighbours[at] << 1, w = at << 1;
      const ux = u[i], uy = u[i | 1], wx = weights[w], wy = weights[w | 1];
      xx += ux * wx; xy += ux * wy;
      yx += uy * wx; yy += uy * wy;
    }
    H[h] = xx; H[h + 1] = xy;
    H[h + 2] = yx; H[h + 3] = yy;
  }
}

// prettier-ignore
function gradients3({ pointers, neighbours, weights }: VectorRows, u: Float64Array, H: Float64Array): void {
  for (let row = 1, at = 0, w = 0, h = 0; row < pointers.length; row++, h += 9) {
    let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0;
    for (const end = pointers[row]; at < end; at++, w += 3) {
      const i = 3 * neighbours[at];
      const wx = weights[w], wy = weights[w + 1], wz = weights[w + 2];
      const ux = u[i], uy = u[i + 1], uz = u[i + 2];
      xx += ux * wx; xy += ux * wy; xz += ux * wz;
      yx += uy * wx; yy += uy * wy; yz += uy * wz;
      zx += uz * wx; zy += uz * wy; zz += uz * wz;
    }
    H[h] = xx; H[h + 1] = xy; H[h + 2] = xz;
    H[h + 3] = yx; H[h + 4] = yy; H[h + 5] = yz;
    H[h + 6] = zx; H[h + 7] = zy; H[h + 8] = zz;
  }
}

/** Sites `from` to `to - 1`. */
export interface SiteRun {
  readonly from: number;
  readonly to: number;
}

/** Writes σ = λ tr(H) I + μ (H + Hᵀ) to tensors of six components. A sheet has no stress across its plane. */
// prettier-ignore
export function hookeStresses(
  { from, to }: SiteRun,
  H: Float64Array,
  { dimension: d, lambda, mu, sheet }: { dimension: number; lambda: number; mu: number; sheet: boolean },
  tensors: Float64Array,
): void {
  for (let t = 6 * from, h = from * d * d; t < 6 * to; t += 6, h += d * d) {
    const xx = H[h], yy = d > 1 ? H[h + d + 1] : 0, zz = d > 2 ? H[h + 8] : 0;
    const pressure = lambda * (xx + yy + zz);
    tensors[t] = pressure + 2 * mu * xx;
    tensors[t + 1] = pressure + 2 * mu * yy;
    if (!sheet) tensors[t + 2] = pressure + 2 * mu * zz;
    if (d > 1) tensors[t + 3] = mu * (H[h + 1] + H[h + d]);
    if (d > 2) {
      tensors[t + 4] = mu * (H[h + 5] + H[h + 7]);
      tensors[t + 5] = mu * (H[h + 2] + H[h + 6]);
    }
  }
}
