import { CsrMatrix, gemm, matmul, matrix, type Matrix, sparseCholesky } from '@mor/linalg';
import { factorBasis } from '@mor/surrogate';
import { row } from '../rows.js';
import { damp, solveDamped } from './damped-solve.js';
import type { MeanEnergy, SampledSystem } from './mean-energy.js';

/** The energy at one value of one parameter, as a quadratic in the active modes' factors there. */
export interface LocalProblem {
  /** (active, active), free to overwrite. */
  readonly stiffness: Float64Array;
  /** Minus the gradient at the present factors. */
  readonly residual: Float64Array;
  /** The energy norm of the active modes, squared. */
  readonly size: number;
}

const POINTS_PER_BATCH = 64;

/** Visits the local problem at each of `points` along parameter `k`, averaged over the other parameters. */
export function forEachLocalProblem(
  energy: MeanEnergy,
  { k, first, sampled }: { k: number; first: number; sampled: SampledSystem },
  visit: (problem: LocalProblem, s: number) => void,
): void {
  const { modes, parameterModes } = energy.network;
  const { points } = sampled;
  const active = modes - first;
  const others = energy.product(first, k);
  const values = parameterModes[k].evaluate(points).data;
  const loads = matmul(sampled.load.transpose(1, 0), others.load);
  const coefficients = sampled.stiffness.transpose(1, 0);
  const buffer = new Float64Array(Math.min(POINTS_PER_BATCH, points.length) * active * modes);
  const stiffness = new Float64Array(active * active);
  const a = new Float64Array(modes);

  for (let start = 0; start < points.length; start += POINTS_PER_BATCH) {
    const count = Math.min(POINTS_PER_BATCH, points.length - start);
    const batch = matrix(count, active * modes, buffer.subarray(0, count * active * modes));
    gemm(coefficients.lo(start, 0).hi(count, coefficients.shape[1]), others.stiffness, batch);
    for (let s = start; s < start + count; s++) {
      const K = row(batch, s - start);
      const residual = row(loads, s);
      for (let n = 0; n < modes; n++) a[n] = values[n * points.length + s];
      let size = 0;
      for (let i = 0; i < active; i++) {
        let force = 0;
        for (let n = 0; n < first; n++) residual[i] -= K[i * modes + n] * a[n];
        for (let j = 0; j < active; j++) force += (stiffness[i * active + j] = K[i * modes + first + j]) * a[first + j];
        residual[i] -= force;
        size += force * a[first + i];
      }
      visit({ stiffness, residual, size }, s);
    }
  }
}

/** Minimises the energy over the factors along parameter `k` of the modes from `first` on. */
export function fitParameter(energy: MeanEnergy, k: number, first: number): void {
  const { modes, liftingModes, parameterModes } = energy.network;
  first = Math.max(first, liftingModes);
  if (first >= modes) return;
  const update = (energy.nodal ? nodalUpdate : galerkinUpdate)(energy, k, first);
  const { values } = parameterModes[k];
  for (let m = first; m < modes; m++) {
    const factor = row(values, m);
    for (let s = 0; s < factor.length; s++) factor[s] += update.data[s * (modes - first) + m - first];
  }
  energy.parameterChanged(k);
}

function nodalUpdate(energy: MeanEnergy, k: number, first: number): Matrix {
  const sampled = energy.axis(k);
  const active = energy.network.modes - first;
  const update = matrix(sampled.points.length, active);
  forEachLocalProblem(energy, { k, first, sampled }, ({ stiffness, residual }, s) => {
    solveDamped(active, stiffness, residual);
    row(update, s).set(residual);
  });
  return update;
}

/** On a grid too coarse to interpolate well, the best fit in the mean has about half the error of the interpolant. */
function galerkinUpdate(energy: MeanEnergy, k: number, first: number): Matrix {
  const sampled = energy.axis(k);
  const { points, weights } = sampled;
  const { nodes, order, values } = energy.network.parameterModes[k];
  const active = energy.network.modes - first;
  const width = (order + 1) * active;
  const blocks = new Float64Array((nodes.length - 1) * width * width);
  const rhs = new Float64Array(values.shape[1] * active);
  const basis = new Float64Array(order + 1);
  forEachLocalProblem(energy, { k, first, sampled }, ({ stiffness, residual }, s) => {
    const start = factorBasis(nodes, order, points[s], basis);
    let p = (start / order) * width * width;
    damp(active, stiffness);
    for (let i = 0; i <= order; i++) {
      for (let m = 0; m < active; m++) {
        rhs[(start + i) * active + m] += weights[s] * basis[i] * residual[m];
        for (let j = 0; j <= order; j++) {
          const weight = weights[s] * basis[i] * basis[j];
          for (let n = 0; n < active; n++) blocks[p++] += weight * stiffness[m * active + n];
        }
      }
    }
  });
  const offset = (p: number): number => Math.floor(p / (width * width)) * order * active;
  const rows = Int32Array.from(blocks, (_, p) => offset(p) + (Math.floor(p / width) % width));
  const columns = Int32Array.from(blocks, (_, p) => offset(p) + (p % width));
  const A = CsrMatrix.fromTriplets(rhs.length, rhs.length, rows, columns, blocks);
  return matrix(values.shape[1], active, sparseCholesky(A).solve(rhs));
}
