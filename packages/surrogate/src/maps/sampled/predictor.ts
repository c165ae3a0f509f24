import { InputError } from '@mor/core';
import { InPlaceSolver, type Matrix, matrix, rowMajor } from '@mor/linalg';

/** Solutions of the reduced equations, from which Newton's method starts. */
export interface KnownSolutions {
  /** A row of flat parameter values for each. */
  readonly values: Matrix;
  /** A row of coefficients for each. */
  readonly coefficients: Matrix;
  /** For each parameter value, whether distances are taken in its logarithm. */
  readonly logarithmic: readonly boolean[];
}

/** The length of the interpolating kernel, in spans of the known values. */
const LENGTH = 2;
/** Keeps the interpolation solvable where known values nearly coincide. */
const RIDGE = 1e-10;

/** Interpolates known solutions with the Matérn kernel of order 5/2. */
export class Predictor {
  private readonly count: number;
  private readonly values: Float64Array;
  private readonly spans: Float64Array;
  private readonly centres: Float64Array;
  private readonly distances: Float64Array;
  private weights: Float64Array | undefined;

  constructor(private readonly known: KnownSolutions) {
    const [count, d] = known.values.shape;
    if (count === 0 || known.coefficients.shape[0] !== count || known.logarithmic.length !== d)
      throw new InputError('The predictor needs one solution or more, each with its parameter values.');
    this.count = count;
    this.values = rowMajor(known.values);
    this.centres = this.values.map((value, i) => this.onScale(value, i % d));
    this.spans = new Float64Array(d).map((_, k) => {
      const column = this.centres.filter((_, i) => i % d === k);
      return column.reduce((a, b) => Math.max(a, b)) - column.reduce((a, b) => Math.min(a, b)) || 1;
    });
    this.distances = new Float64Array(count);
  }

  predict(mu: Float64Array, out: Float64Array): void {
    const weights = (this.weights ??= this.fit());
    const distances = this.distancesTo(mu);
    out.fill(0);
    for (let s = 0; s < distances.length; s++) {
      const factor = matern(distances[s]);
      for (let m = 0; m < out.length; m++) out[m] += factor * weights[s * out.length + m];
    }
  }

  /** Writes the nearest known solution to `out`, and returns its parameter values. */
  nearest(mu: Float64Array, out: Float64Array): Float64Array {
    const distances = this.distancesTo(mu);
    const s = distances.reduce((best, distance, k) => (distance < distances[best] ? k : best), 0);
    out.set(rowMajor(this.known.coefficients).subarray(s * out.length, (s + 1) * out.length));
    return this.values.subarray(s * mu.length, (s + 1) * mu.length);
  }

  private fit(): Float64Array {
    const { count, values, spans } = this;
    const gram = matrix(count, count);
    for (let s = 0; s < count; s++) {
      gram.data.set(this.distancesTo(values.subarray(s * spans.length, (s + 1) * spans.length)).map(matern), s * count);
      gram.data[s * count + s] += RIDGE;
    }
    const solver = new InPlaceSolver(count);
    solver.factorize((a) => a.set(gram.data), true);
    const modes = this.known.coefficients.shape[1];
    const columns = rowMajor(this.known.coefficients.transpose(1, 0)).slice();
    for (let m = 0; m < modes; m++) solver.solve(columns.subarray(m * count, (m + 1) * count));
    return rowMajor(matrix(modes, count, columns).transpose(1, 0));
  }

  private distancesTo(mu: Float64Array): Float64Array {
    const { centres, spans, distances } = this;
    distances.fill(0);
    for (let k = 0; k < spans.length; k++) {
      const x = this.onScale(mu[k], k);
      for (let s = 0; s < distances.length; s++) distances[s] += ((x - centres[s * spans.length + k]) / spans[k]) ** 2;
    }
    for (let s = 0; s < distances.length; s++) distances[s] = Math.sqrt(distances[s]);
    return distances;
  }

  private onScale(value: number, k: number): number {
    return this.known.logarithmic[k] ? Math.log(Math.max(value, Number.MIN_VALUE)) : value;
  }
}

function matern(distance: number): number {
  const r = (Math.sqrt(5) * distance) / LENGTH;
  return (1 + r + (r * r) / 3) * Math.exp(-r);
}
