// The two passes between nodal values and the states at quadrature points. They are the hot loops of a kernel's residual.

/** The quadrature of one block of cells. */
export interface BlockQuadrature {
  readonly connectivity: Int32Array;
  readonly nodeCount: number;
  /** In one cell. The gradients and weights are those at all points of the block. */
  readonly pointCount: number;
  readonly shape: Float64Array;
  readonly gradient: Float64Array;
  readonly weights: Float64Array;
}

/** Where one component lies in the nodal vector and in a state of `width` entries. An offset of -1 leaves that part out. */
export interface Layout {
  readonly components: number;
  readonly component: number;
  readonly dimension: number;
  readonly width: number;
  readonly value: number;
  readonly gradient: number;
}

/** Writes the value and the gradient of one component of `u` to the states of a block. */
// prettier-ignore
export function gather(block: BlockQuadrature, layout: Layout, u: Float64Array, states: Float64Array): void {
  const { connectivity, nodeCount: n, pointCount, shape, gradient: g } = block;
  const { components: c, component: i, dimension: d, width, value, gradient } = layout;
  const nodal = new Float64Array(n);
  for (let first = 0, to = 0, at = 0; first < connectivity.length; first += n) {
    // Differences lose no digits to a high temperature or a large translation.
    const origin = u[connectivity[first] * c + i];
    for (let a = 1; a < n; a++) nodal[a] = u[connectivity[first + a] * c + i] - origin;
    for (let q = 0, s = 0; q < pointCount; q++, to += width, s += n, at += n * d) {
      let sum = 0, x = 0, y = 0, z = 0;
      if (gradient < 0) for (let a = 1; a < n; a++) sum += nodal[a] * shape[s + a];
      else {
        for (let a = 1, k = at + d; a < n; a++, k += d) {
          const v = nodal[a];
          sum += v * shape[s + a];
          x += v * g[k];
          if (d > 1) y += v * g[k + 1];
          if (d > 2) z += v * g[k + 2];
        }
        states[to + gradient] = x;
        if (d > 1) states[to + gradient + 1] = y;
        if (d > 2) states[to + gradient + 2] = z;
      }
      if (value >= 0) states[to + value] = origin + sum;
    }
  }
}

/** Adds `factor` times the integrals of some fluxes against the shape functions to one component of `out`. */
// prettier-ignore
export function scatter(block: BlockQuadrature, layout: Layout, fluxes: Float64Array, factor: number, out: Float64Array): void {
  const { connectivity, nodeCount: n, pointCount, shape, gradient: g, weights } = block;
  const { components: c, component: i, dimension: d, width, value, gradient } = layout;
  const local = new Float64Array(n);
  for (let first = 0, from = 0, at = 0, point = 0; first < connectivity.length; first += n) {
    for (let q = 0, s = 0; q < pointCount; q++, from += width, s += n, at += n * d) {
      const w = weights[point++];
      const f = value >= 0 ? w * fluxes[from + value] : 0;
      if (f !== 0) for (let a = 0; a < n; a++) local[a] += f * shape[s + a];
      if (gradient < 0) continue;
      const x = w * fluxes[from + gradient];
      const y = d > 1 ? w * fluxes[from + gradient + 1] : 0;
      const z = d > 2 ? w * fluxes[from + gradient + 2] : 0;
      if (d === 1) for (let a = 0; a < n; a++) local[a] += x * g[at + a];
      else if (d === 2) for (let a = 0, k = at; a < n; a++, k += 2) local[a] += x * g[k] + y * g[k + 1];
      else for (let a = 0, k = at; a < n; a++, k += 3) local[a] += x * g[k] + y * g[k + 1] + z * g[k + 2];
    }
    for (let a = 0; a < n; a++) {
      out[connectivity[first + a] * c + i] += factor * local[a];
      local[a] = 0;
    }
  }
}
