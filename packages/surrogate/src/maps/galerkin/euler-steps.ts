import { ByStepLength } from '@mor/core/internal';
import { type DenseSum, InPlaceSolver, rowMajor } from '@mor/linalg';
import { addWeighted, matrixSum, Weights } from './terms.js';
import { type TransientEquations, withTime } from './transient-system.js';

/** The factorisations that are kept: so many at most, with so many entries in all. */
const KEPT = { most: 32, entries: 2 ** 22 };

/** The matrix of a step, and the `start` for which it was factorised. */
interface StepMatrix {
  readonly solver: InPlaceSolver;
  dt: number;
  solution: number;
}

/** Implicit Euler steps of reduced equations: (M + dt A) c₁ = M c₀ + dt f, with M, A and f at one time. */
export class EulerSteps {
  /** The parameter values, and then the time of the latest step. */
  readonly values: Float64Array;
  private readonly size: number;
  private readonly weights: Record<'matrices' | 'load' | 'initial', Weights>;
  private readonly vectors: Record<'load' | 'initial', Float64Array[]>;
  private readonly massCount: number;
  /** Both take the weights of the mass first, and `stepSum` then those of the operator. */
  private readonly massSum: DenseSum;
  private readonly stepSum: DenseSum;
  private readonly matrices: ByStepLength<StepMatrix>;
  private readonly mass: Float64Array;
  private readonly next: Float64Array;
  /** Counts the calls of `start`. */
  private solution = 0;
  private readonly assemble = (a: Float64Array): void => this.stepSum.combine(this.weights.matrices.values, a);
  private readonly newMatrix = (): StepMatrix => ({ solver: new InPlaceSolver(this.size), dt: 0, solution: -1 });

  constructor({ parameters, size, operator, mass, load, initial }: TransientEquations) {
    const variables = withTime(parameters);
    this.size = size;
    this.weights = {
      matrices: new Weights([...mass, ...operator], variables),
      load: new Weights(load, variables),
      initial: new Weights(initial, variables),
    };
    this.vectors = {
      load: load.map(({ values }) => rowMajor(values)),
      initial: initial.map(({ values }) => rowMajor(values)),
    };
    this.massCount = mass.length;
    this.massSum = matrixSum(size, mass);
    this.stepSum = matrixSum(size, [...mass, ...operator]);
    this.matrices = new ByStepLength(Math.min(KEPT.most, Math.ceil(KEPT.entries / size ** 2)));
    this.values = new Float64Array(variables.dimension);
    this.mass = new Float64Array(size * size);
    this.next = new Float64Array(size);
  }

  /** Begins a solution at these parameter values, and fills `state` with its initial state. */
  start(mu: Float64Array, state: Float64Array): void {
    const { values } = this;
    values.set(mu);
    values[values.length - 1] = 0;
    this.solution++;
    state.fill(0);
    addWeighted(this.vectors.initial, this.weights.initial.update(values), 1, state);
  }

  /** Takes `state` one step of length `dt` further, in place, with the data at `time`. */
  advance(state: Float64Array, time: number, dt: number): void {
    const { values, weights, next } = this;
    values[values.length - 1] = time;
    const matrix = this.matrices.get(dt, this.newMatrix);
    if (matrix.solution !== this.solution || weights.matrices.dependOnTime) this.factorize(matrix, dt);
    this.multiplyByMass(state, next);
    addWeighted(this.vectors.load, weights.load.update(values), matrix.dt, next);
    matrix.solver.solve(next);
    state.set(next);
  }

  private factorize(matrix: StepMatrix, dt: number): void {
    const { size: n, mass } = this;
    const weights = this.weights.matrices.update(this.values);
    for (let q = this.massCount; q < weights.length; q++) weights[q] *= dt;
    this.massSum.combine(weights, mass);
    if (this.massSum.symmetric)
      for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) mass[j * n + i] = mass[i * n + j];
    matrix.solver.factorize(this.assemble, this.stepSum.symmetric);
    matrix.dt = dt;
    matrix.solution = this.solution;
  }

  private multiplyByMass(state: Float64Array, next: Float64Array): void {
    const { size: n, mass } = this;
    // Four rows at a time share the loads of the state. Past the last row, that row is computed again.
    for (let i = 0; i < n; i += 4) {
      const j = Math.min(i + 1, n - 1);
      const k = Math.min(i + 2, n - 1);
      const l = Math.min(i + 3, n - 1);
      let a = 0,
        b = 0,
        c = 0,
        d = 0;
      for (let m = 0, p = i * n, q = j * n, r = k * n, s = l * n; m < n; m++) {
        const value = state[m];
        a += mass[(p + m) | 0] * value;
        b += mass[(q + m) | 0] * value;
        c += mass[(r + m) | 0] * value;
        d += mass[(s + m) | 0] * value;
      }
      next[i] = a;
      next[j] = b;
      next[k] = c;
      next[l] = d;
    }
  }
}
