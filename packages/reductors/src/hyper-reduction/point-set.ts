import type { Parameters } from '@mor/functions';
import { matrix } from '@mor/linalg';
import { type Kernel, kernelOf, type QuadraturePoints, type Sample, stateWidth } from '@mor/surrogate/internal';

/** Some or all quadrature points of a kernel, at which it reads nodal vectors. */
export class PointSet {
  readonly width: number;
  readonly weights: Float64Array;
  private readonly kernel: Kernel;
  private readonly sites: Pick<Sample, 'dimension' | 'points' | 'normals'>;
  /** Where the gradient starts in a state. */
  private readonly offset: number;

  constructor(
    readonly quadrature: QuadraturePoints,
    private readonly variables: Parameters,
    readonly indices = Int32Array.from(quadrature.weights.keys()),
  ) {
    const { kernel, dimension, components, points, normals, weights } = quadrature;
    this.weights = rowsAt(weights, 1, indices);
    this.sites = {
      dimension,
      points: rowsAt(points, 3, indices),
      normals: rowsAt(normals, normals.length / weights.length, indices),
    };
    this.kernel = kernelOf(kernel, { ...this.sites, variables });
    this.width = stateWidth(this.kernel, components, dimension);
    this.offset = this.kernel.reads === 'gradient' ? 0 : components;
  }

  /** The points at some places of this set. */
  select(places: readonly number[]): PointSet {
    const indices = Int32Array.from(places, (place) => this.indices[place]);
    return new PointSet(this.quadrature, this.variables, indices);
  }

  /** The state of `u`, point after point. */
  states(u: Float64Array): Float64Array {
    const { indices, width, offset } = this;
    const { starts, nodes, shapes, gradients, components, dimension: d } = this.quadrature;
    const states = new Float64Array(indices.length * width);
    for (let k = 0, first = 0; k < indices.length; k++, first += width) {
      const from = starts[indices[k]];
      const to = starts[indices[k] + 1];
      for (let i = 0; i < components; i++) {
        for (let a = from; a < to && offset > 0; a++) states[first + i] += shapes[a] * u[nodes[a] * components + i];
        if (width === offset) continue;
        let x = 0;
        let y = 0;
        let z = 0;
        for (let a = from, v = from * d; a < to; a++, v += d) {
          const value = u[nodes[a] * components + i];
          x += value * gradients[v];
          if (d > 1) y += value * gradients[v + 1];
          if (d > 2) z += value * gradients[v + 2];
        }
        const at = first + offset + i * d;
        states[at] = x;
        if (d > 1) states[at + 1] = y;
        if (d > 2) states[at + 2] = z;
      }
    }
    return states;
  }

  /** The flux of `u`, point after point, unless the kernel does not admit it. */
  fluxes(u: Float64Array, values: Float64Array): Float64Array | undefined {
    const { kernel, width } = this;
    const all = this.states(u);
    const state = new Float64Array(width);
    const flux = new Float64Array(width);
    kernel.update(values);
    for (let k = 0; k < this.indices.length; k++) {
      for (let i = 0; i < width; i++) state[i] = all[k * width + i];
      if (!kernel.evaluate(k, state, flux)) return undefined;
      for (let i = 0; i < width; i++) all[k * width + i] = flux[i];
    }
    return all;
  }

  /** Adds the nodal forces of some fluxes to `out`. */
  addForces(fluxes: Float64Array, out: Float64Array): Float64Array {
    const { indices, width, offset, weights } = this;
    const { starts, nodes, shapes, gradients, components, dimension: d } = this.quadrature;
    for (let k = 0, first = 0; k < indices.length; k++, first += width) {
      const from = starts[indices[k]];
      const to = starts[indices[k] + 1];
      for (let i = 0; i < components; i++) {
        for (let a = from; a < to && offset > 0; a++)
          out[nodes[a] * components + i] += weights[k] * shapes[a] * fluxes[first + i];
        if (width === offset) continue;
        const at = first + offset + i * d;
        const x = weights[k] * fluxes[at];
        const y = d > 1 ? weights[k] * fluxes[at + 1] : 0;
        const z = d > 2 ? weights[k] * fluxes[at + 2] : 0;
        for (let a = from, v = from * d; a < to; a++, v += d) {
          let sum = x * gradients[v];
          if (d > 1) sum += y * gradients[v + 1];
          if (d > 2) sum += z * gradients[v + 2];
          out[nodes[a] * components + i] += sum;
        }
      }
    }
    return out;
  }

  /** These points as a saved model holds them, with their weights times `factors`. */
  sample(modes: readonly Float64Array[], factors?: ArrayLike<number>): Sample {
    const { kernel, components } = this.quadrature;
    const values = matrix(this.indices.length * this.width, modes.length);
    modes.forEach((mode, m) =>
      this.states(mode).forEach((value, row) => (values.data[row * modes.length + m] = value)),
    );
    const weights = this.weights.map((weight, k) => weight * (factors?.[k] ?? 1));
    return { ...this.sites, kernel, components, weights, modes: values };
  }
}

function rowsAt(values: Float64Array, width: number, indices: Int32Array): Float64Array {
  return new Float64Array(indices.length * width).map(
    (_, i) => values[indices[Math.floor(i / width)] * width + (i % width)],
  );
}
