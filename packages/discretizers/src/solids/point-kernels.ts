/** The shape functions of cells at their quadrature points, in the layout of `CellValues`. */
export interface PointGeometry {
  readonly nodeCount: number;
  readonly gradient: Float64Array;
  readonly weights: Float64Array;
}

/** Writes ∇u at point `q` of the cell whose nodes start at `connectivity[first]`. */
export function fieldGradient(
  { nodeCount, gradient }: PointGeometry,
  q: number,
  connectivity: Int32Array,
  first: number,
  u: Float64Array,
  d: number,
  H: Float64Array,
): void {
  for (let i = 0; i < d; i++) {
    // Differences of displacements lose no digits to a large rigid translation.
    const origin = u[connectivity[first] * d + i];
    let x = 0;
    let y = 0;
    let z = 0;
    for (let a = 1, v = (q * nodeCount + 1) * d; a < nodeCount; a++, v += d) {
      const value = u[connectivity[first + a] * d + i] - origin;
      x += value * gradient[v];
      if (d > 1) y += value * gradient[v + 1];
      if (d > 2) z += value * gradient[v + 2];
    }
    H[i * d] = x;
    if (d > 1) H[i * d + 1] = y;
    if (d > 2) H[i * d + 2] = z;
  }
}

/** Adds the share of point `q` in ∫ T ∇Nₐ to each node a of the cell. */
export function scatter(
  { nodeCount, gradient, weights }: PointGeometry,
  q: number,
  connectivity: Int32Array,
  first: number,
  T: Float64Array,
  d: number,
  out: Float64Array,
): void {
  const weight = weights[q];
  for (let i = 0; i < d; i++) {
    const x = T[i * d];
    const y = d > 1 ? T[i * d + 1] : 0;
    const z = d > 2 ? T[i * d + 2] : 0;
    for (let a = 0, v = q * nodeCount * d; a < nodeCount; a++, v += d) {
      let sum = x * gradient[v];
      if (d > 1) sum += y * gradient[v + 1];
      if (d > 2) sum += z * gradient[v + 2];
      out[connectivity[first + a] * d + i] += weight * sum;
    }
  }
}
