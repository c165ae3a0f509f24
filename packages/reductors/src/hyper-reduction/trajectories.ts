import type { Mu, Parameters } from '@mor/functions';
import { axpy, type CsrMatrix, CsrSum, dot, matmul, type Matrix, matrix, norm, rowMajor } from '@mor/linalg';
import { MatrixOperator } from '@mor/operators';
import { combine, type QuadraturePoints, type SampledTransient } from '@mor/surrogate/internal';
import { pod } from '../basis/pod.js';
import type { KernelProblem, Term } from './problem.js';
import { liftingOf } from './projection.js';
import type { Errors } from './snapshots.js';

/** A kernel problem with d/dt (Σ kernels(u) + Σ θ M u) on its left. `solve` gives the states of all times, one after another. */
export interface TransientKernelProblem extends KernelProblem, Pick<SampledTransient, 'times' | 'scheme'> {
  readonly storage: {
    readonly quadratures: readonly QuadraturePoints[];
    readonly operator: readonly Term<CsrMatrix>[];
  };
  /** A typical mass on all unknowns. */
  readonly mass: CsrMatrix;
  /** The first state, with its Dirichlet values. */
  readonly initial: readonly Term<Float64Array>[];
}

/** A full solution, as its lifting plus `sizes[k]` times row k of `coefficients` times its own modes. */
export interface Trajectory {
  readonly mu: Mu;
  /** By time: the flat variables, the coefficients of the lifting, and the size that errors are relative to. */
  readonly values: readonly Float64Array[];
  readonly given: readonly Float64Array[];
  readonly sizes: readonly number[];
  /** Each has the length of its singular value. */
  readonly modes: readonly Float64Array[];
  readonly coefficients: Matrix;
  /** The largest nodal norm, and that in the mass. */
  readonly peak: { readonly nodal: number; readonly stored: number };
}

/** A basis, and the coefficients in it of each state of each trajectory. */
export interface TrajectoryBasis {
  readonly modes: Float64Array[];
  readonly coefficients: (trajectory: number, time: number) => Float64Array;
}

/** A late, small state is judged against this share of the mean size over its course. */
const FLOOR = 0.5;
/** The Gramian would not resolve these: the energy of a nearly uniform state is a difference of large numbers. */
const RANK = { own: 2e-7, all: 1e-7 };

/** The full solutions of a transient training. Each is compressed by a POD of its own. */
export class Trajectories {
  readonly all: Trajectory[] = [];
  readonly lifting: readonly Float64Array[];
  /** The stiffness, and the mass over the whole time. It measures solutions. */
  readonly energy: CsrMatrix;
  private readonly product: MatrixOperator;

  constructor(
    private readonly problem: TransientKernelProblem,
    private readonly variables: Parameters,
  ) {
    this.lifting = liftingOf(problem);
    this.energy = new CsrSum([problem.stiffness, problem.mass]).combine([1, 1 / problem.times.at(-1)!]);
    this.product = new MatrixOperator(this.energy);
  }

  add(mu: Mu, solution: Float64Array): Trajectory {
    const { problem, lifting, product } = this;
    const { fixed, dirichlet, mass } = problem;
    const times = [...problem.times];
    const states = times.map((_, k) => solution.subarray(k * fixed.length, (k + 1) * fixed.length));
    const given = times.map((t) =>
      Float64Array.from(dirichlet, ({ coefficient }) => coefficient.evaluate({ ...mu, t })),
    );
    const norms = states.map((u) => normIn(this.energy, u));
    const floor = (FLOOR * norms.reduce((a, b) => a + b)) / norms.length || 1;
    const sizes = norms.map((size) => Math.max(size, floor));
    const rests = states.map((u, k) => {
      const rest = u.slice();
      lifting.forEach((mode, q) => axpy(-given[k][q], mode, rest));
      return rest.map((value, i) => (fixed[i] ? 0 : value / sizes[k]));
    });
    const { modes, singularValues, coefficients } = pod(product.source.fromArrays(rests), {
      product,
      rtol: RANK.own,
      method: 'qr',
    });
    const count = singularValues.length;
    const trajectory = {
      mu,
      values: times.map((t) => this.variables.flatten({ ...mu, t })),
      given,
      sizes,
      modes: Array.from(singularValues, (sigma, m) => modes.toArray(m).map((value) => sigma * value)),
      coefficients: matrix(
        times.length,
        count,
        rowMajor(coefficients).map((value, i) => value / singularValues[i % count]),
      ),
      peak: { nodal: Math.max(...states.map((u) => norm(u))), stored: Math.max(...states.map((u) => normIn(mass, u))) },
    };
    this.all.push(trajectory);
    return trajectory;
  }

  /** The lifting, and the fewest POD modes that hold each state to a relative `error`. */
  basis(error: number, maxModes: number): TrajectoryBasis {
    const { all, product, lifting } = this;
    const vectors = all.flatMap(({ modes }) => modes);
    // Where the lifting is the whole solution, one mode still lets the equations say so.
    if (vectors.length === 0) vectors.push(Float64Array.from(this.problem.fixed, (isFixed) => 1 - isFixed));
    const whole = pod(product.source.fromArrays(vectors), { product, rtol: RANK.all, method: 'qr' });
    const rank = whole.modes.length;
    let end = 0;
    const projections = all.map(({ modes, coefficients }) => {
      const rows = whole.coefficients.lo(end, 0).hi(modes.length, rank);
      end += modes.length;
      return modes.length > 0 ? rowMajor(matmul(coefficients, rows)) : new Float64Array(coefficients.shape[0] * rank);
    });
    let count = 1;
    for (const rows of projections) {
      for (let at = 0; at < rows.length; at += rank) {
        let needed = rank;
        for (let lost = 0; needed > count && (lost += rows[at + needed - 1] ** 2) <= error ** 2;) needed--;
        count = needed;
      }
    }
    count = Math.min(count, Math.max(1, maxModes - lifting.length));
    return {
      modes: [...lifting, ...Array.from({ length: count }, (_, m) => whole.modes.toArray(m).slice())],
      coefficients(s, k) {
        const free = projections[s].subarray(k * rank, k * rank + count).map((value) => all[s].sizes[k] * value);
        return Float64Array.of(...all[s].given[k], ...free);
      },
    };
  }

  /** The errors of the `course` of coefficients of some modes, a row for each time. */
  errorsOf(modes: readonly Float64Array[], course: Float64Array | undefined, trajectory: Trajectory): Errors {
    if (!course) return { nodal: Infinity, flux: Infinity };
    const { given, sizes, coefficients, peak } = trajectory;
    const vectors = [...modes, ...trajectory.modes];
    const difference = new Float64Array(this.problem.fixed.length);
    const weights = new Float64Array(vectors.length);
    const largest = { nodal: 0, flux: 0 };
    sizes.forEach((size, k) => {
      weights.set(course.subarray(k * modes.length, (k + 1) * modes.length));
      given[k].forEach((value, q) => (weights[q] -= value));
      trajectory.modes.forEach((_, m) => (weights[modes.length + m] = -size * coefficients.get(k, m)));
      combine(vectors, weights, difference);
      largest.nodal = Math.max(largest.nodal, norm(difference) / (peak.nodal || 1));
      largest.flux = Math.max(largest.flux, normIn(this.energy, difference) / size);
    });
    return largest;
  }
}

function normIn(product: CsrMatrix, u: Float64Array): number {
  return Math.sqrt(Math.max(0, dot(u, product.multiply(u))));
}
