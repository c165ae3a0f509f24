import { InputError } from '@mor/core';
import type { Parameters } from '@mor/functions';
import { gemm, type Matrix, matrix, rowMajor } from '@mor/linalg';
import { type Kernel, type KernelSites, type KernelSpec, stateWidth } from './kernels/kernel.js';
import { kernelOf } from './kernels/kinds.js';

/** The sampled points of one kernel. */
export interface Sample extends Omit<KernelSites, 'variables'> {
  readonly kernel: KernelSpec;
  readonly components: number;
  readonly weights: Float64Array;
  /** A column for each mode, and a row for each entry of the kernel's state, point after point. */
  readonly modes: Matrix;
}

/** Σ w Bᵀ flux(B c) over a sample, where B holds the modes at a point. The first `given` modes are no test functions. */
export class SampledTerm {
  readonly kernel: Kernel;
  readonly width: number;
  /** The flux at each point in the latest `add`, times its weight. */
  readonly fluxes: Float64Array;
  private readonly modes: Float64Array;
  private readonly state: Float64Array;
  private readonly flux: Float64Array;
  private readonly tangent: Float64Array;
  /** w A B at each point, for the tangent A. */
  private products: Matrix | undefined;

  constructor(
    readonly sample: Sample,
    variables: Parameters,
    private readonly given: number,
  ) {
    const { kernel, components, dimension, points, normals, weights, modes } = sample;
    this.kernel = kernelOf(kernel, { dimension, points, normals, variables });
    const width = (this.width = stateWidth(this.kernel, components, dimension));
    if (modes.shape[0] !== weights.length * width)
      throw new InputError(`The kernel "${kernel.name}" needs ${width} rows of modes for each of its points.`);
    this.modes = rowMajor(modes);
    this.fluxes = new Float64Array(modes.shape[0]);
    this.state = new Float64Array(width);
    this.flux = new Float64Array(width);
    this.tangent = new Float64Array(width * width);
  }

  /** Adds to the residual, and to its Jacobian if asked. Returns false if the kernel does not admit the state. */
  add(c: Float64Array, residual: Float64Array, jacobian?: Matrix): boolean {
    const { kernel, width, modes, given, state, flux, fluxes } = this;
    const { weights } = this.sample;
    const size = c.length;
    const n = size - given;
    if (jacobian) this.products ??= matrix(fluxes.length, n);
    for (let p = 0; p < weights.length; p++) {
      const first = p * width;
      statesOf(modes, first, c, state);
      if (!kernel.evaluate(p, state, flux, jacobian && this.tangent)) return false;
      for (let i = 0; i < width; i++) fluxes[first + i] = weights[p] * flux[i];
      addRows(modes, first * size + given, size, fluxes, first, width, residual, 0, n);
      if (jacobian) this.multiplyTangent(p, size);
    }
    if (jacobian && fluxes.length > 0 && n > 0)
      gemm(this.sample.modes.lo(0, given).transpose(1, 0), this.products!, jacobian, { beta: 1 });
    return true;
  }

  private multiplyTangent(p: number, size: number): void {
    const { width, modes, given, tangent } = this;
    const n = size - given;
    const out = this.products!.data.fill(0, p * width * n, (p + 1) * width * n);
    const weight = this.sample.weights[p];
    for (let k = 0; k < tangent.length; k++) tangent[k] *= weight;
    for (let i = 0; i < width; i++)
      addRows(modes, p * width * size + given, size, tangent, i * width, width, out, (p * width + i) * n, n);
  }
}

/** The rows from `first` on, times c. Three rows at a time share the loads of c. */
function statesOf(rows: Float64Array, first: number, c: Float64Array, out: Float64Array): void {
  const size = c.length;
  let i = 0;
  for (; i + 2 < out.length; i += 3) {
    let x = 0;
    let y = 0;
    let z = 0;
    for (let m = 0, at = (first + i) * size; m < size; m++, at++) {
      x += rows[at] * c[m];
      y += rows[at + size] * c[m];
      z += rows[at + 2 * size] * c[m];
    }
    out[i] = x;
    out[i + 1] = y;
    out[i + 2] = z;
  }
  for (; i < out.length; i++) {
    let x = 0;
    for (let m = 0, at = (first + i) * size; m < size; m++, at++) x += rows[at] * c[m];
    out[i] = x;
  }
}

/** Adds a combination of `count` rows, which lie `stride` apart, to `n` entries of `out`. */
// prettier-ignore
function addRows(
  rows: Float64Array, at: number, stride: number,
  factors: Float64Array, first: number, count: number,
  out: Float64Array, start: number, n: number,
): void {
  let i = 0;
  for (; i + 2 < count; i += 3, at += 3 * stride) {
    const x = factors[first + i], y = factors[first + i + 1], z = factors[first + i + 2];
    for (let m = 0, k = at; m < n; m++, k++) out[start + m] += x * rows[k] + y * rows[k + stride] + z * rows[k + 2 * stride];
  }
  for (; i < count; i++, at += stride) {
    const x = factors[first + i];
    for (let m = 0; m < n; m++) out[start + m] += x * rows[at + m];
  }
}
