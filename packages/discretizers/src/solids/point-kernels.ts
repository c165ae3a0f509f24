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
    for (let j = 0; j < d; j++) {
      let sum = 0;
      for (let a = 1; a < nodeCount; a++) {
        sum += (u[connectivity[first + a] * d + i] - origin) * gradient[(q * nodeCount + a) * d + j];
      }
      H[i * d + j] = sum;
    }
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
  for (let a = 0, v = q * nodeCount * d; a < nodeCount; a++, v += d) {
    for (let i = 0; i < d; i++) {
      let sum = 0;
      for (let j = 0; j < d; j++) sum += T[i * d + j] * gradient[v + j];
      out[connectivity[first + a] * d + i] += weights[q] * sum;
    }
  }
}
