import { cholesky, gemm, identity, matmul, matrix, type Matrix, norm, syrk } from '@mor/linalg';
import { damp, solveDamped } from '../pgd/damped-solve.js';
import { row, withRowCount } from '../rows.js';
import type { TensorGrid } from './tensor-grid.js';

/** Vectors on a grid as Σₘ Sₘ Πₖ aₘₖ, fitted by alternating weighted least squares. */
export class SeparatedFit {
  /** Sₘ, one row per mode. */
  vectors: Matrix;
  /** For each axis, aₘₖ at its points, one row per mode. */
  factors: Matrix[];
  private readonly slices: number[][][];

  /** `data` has a row for each grid point, and `scales` a factor for the misfit of each. */
  constructor(
    private readonly grid: TensorGrid,
    private readonly data: Matrix,
    private readonly scales: Float64Array,
  ) {
    this.vectors = matrix(0, data.shape[1]);
    this.factors = grid.axes.map(({ length }) => matrix(0, length));
    this.slices = grid.axes.map((axis, k) => Array.from(axis, (_, index) => grid.slice(k, index)));
  }

  get modes(): number {
    return this.vectors.shape[0];
  }

  /** The scaled misfit at each grid point. */
  misfits(): Float64Array {
    const residual = this.residual();
    return this.scales.map((scale, point) => scale * norm(row(residual, point)));
  }

  /** Adds the mode that best fits what is left, starting from the point that is fitted worst. */
  addMode(): void {
    const misfits = this.misfits();
    const residual = this.residual();
    const single = new SeparatedFit(this.grid, residual, this.scales);
    const worst = misfits.indexOf(misfits.reduce((a, b) => Math.max(a, b)));
    single.vectors = matrix(1, residual.shape[1], row(residual, worst).slice());
    single.factors = single.factors.map((factor, k) => {
      const peak = withRowCount(factor, 1);
      peak.data[this.grid.index(worst, k)] = 1;
      return peak;
    });
    for (let i = 0; i < 4; i++) single.sweep();
    const append = (all: Matrix, one: Matrix): Matrix => {
      const longer = withRowCount(all, all.shape[0] + 1);
      row(longer, all.shape[0]).set(one.data);
      return longer;
    };
    this.vectors = append(this.vectors, single.vectors);
    this.factors = this.factors.map((factor, k) => append(factor, single.factors[k]));
  }

  /** Refits the factors along each axis, and then the vectors. */
  sweep(): void {
    const { modes, data, scales } = this;
    const gramian = syrk(this.vectors).data;
    const projections = matmul(data, this.vectors.transpose(1, 0));
    for (const k of this.factors.keys()) this.fitFactors(k, gramian, projections);

    const weighted = this.products(scales);
    const normal = damp(modes, syrk(weighted.transpose(1, 0)).data);
    const inverse = cholesky(matrix(modes, modes, normal)).solveRows(identity(modes));
    // Solving for the change keeps the damping from biasing the fit.
    const twice = this.products(scales.map((scale) => scale * scale));
    gemm(inverse, matmul(twice.transpose(1, 0), this.residual()), this.vectors, { beta: 1 });
  }

  private fitFactors(k: number, gramian: Float64Array, projections: Matrix): void {
    const { modes, scales } = this;
    const others = this.products(scales, k);
    const factor = this.factors[k];
    const block = matrix(this.slices[k][0].length, modes);
    this.slices[k].forEach((points, index) => {
      const load = new Float64Array(modes);
      points.forEach((point, i) => {
        for (let m = 0, at = point * modes; m < modes; m++, at++) {
          block.data[i * modes + m] = others.data[at];
          load[m] += scales[point] * others.data[at] * projections.data[at];
        }
      });
      const normal = syrk(block.transpose(1, 0)).data;
      for (let i = 0; i < normal.length; i++) normal[i] *= gramian[i];
      solveDamped(modes, normal, load);
      load.forEach((value, m) => factor.set(m, index, value));
    });
    for (let m = 0; m < modes; m++) this.normalize(row(factor, m), m, gramian, projections);
  }

  /** Moves a factor's size into the mode's vector, and into what was computed from that. */
  private normalize(factor: Float64Array, m: number, gramian: Float64Array, projections: Matrix): void {
    const { modes } = this;
    const peak = factor.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    if (peak === 0) return;
    for (let i = 0; i < factor.length; i++) factor[i] /= peak;
    const vector = row(this.vectors, m);
    for (let i = 0; i < vector.length; i++) vector[i] *= peak;
    for (let at = m; at < projections.data.length; at += modes) projections.data[at] *= peak;
    for (let n = 0; n < modes; n++) {
      gramian[m * modes + n] *= peak;
      gramian[n * modes + m] *= peak;
    }
  }

  /** Πₖ aₘₖ over all axes but `except`, times `scales`, as a (points, modes) matrix. */
  private products(scales?: Float64Array, except?: number): Matrix {
    const { modes, grid } = this;
    const products = new Float64Array(grid.size * modes);
    for (let at = 0, point = 0; point < grid.size; point++) {
      for (let m = 0; m < modes; m++) products[at++] = scales ? scales[point] : 1;
    }
    this.factors.forEach(({ data, shape: [, length] }, k) => {
      if (k === except) return;
      for (let at = 0, point = 0; point < grid.size; point++) {
        for (let from = grid.index(point, k); from < data.length; from += length) products[at++] *= data[from];
      }
    });
    return matrix(grid.size, modes, products);
  }

  private residual(): Matrix {
    const residual = withRowCount(this.data, this.grid.size);
    if (this.modes > 0) gemm(this.products(), this.vectors, residual, { alpha: -1, beta: 1 });
    return residual;
  }
}
