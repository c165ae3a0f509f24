import { ComputationError } from '@mor/core';
import { type CsrMatrix, dot, type Factorization, SingularMatrixError, sparseCholesky, sparseLu } from '@mor/linalg';
import type { Constraints } from '../fem/constraints.js';
import { stiffnessSolver } from '../fem/solver.js';
import { bySymmetricPart } from '../fem/unsymmetric.js';

type Solver = Pick<Factorization, 'solve'>;

/** The heat balance of a body at one value of the parameters, or over one time step. */
export interface Balance {
  readonly constraints: Constraints;
  readonly symmetric: boolean;
  /** The power that leaves each free node, and u itself at the others. A text says why u is not admitted. */
  readonly apply: (u: Float64Array) => Float64Array | string;
  linearise(u: Float64Array): Linearisation;
}

export interface Linearisation {
  /** With Dirichlet rows and columns cleared, and its Dirichlet columns. */
  readonly tangent: CsrMatrix;
  readonly coupling: CsrMatrix;
  /** The power that one more degree everywhere would bring in, where sources grow with the temperature. */
  readonly feedback: Float64Array | undefined;
}

/** Why no balance was found, as a clause with its cure. */
export class Imbalance {
  constructor(
    readonly reason: string,
    /** Whether nothing more is known than that the iteration failed. */
    readonly isVague = false,
  ) {}
}

/**
 * Newton's method ends at errors of these shares of the span of the temperatures. The `last` correction has a limit of
 * its own, since under a latent heat a small one can hold much energy, and contract slowly.
 */
const TOLERANCE = { usual: 3e-9, last: 1e-7, onPath: 1e-3, stalled: 1e-5, negligible: 1e-11 };
/** That span is at least this share of their size. */
const LEAST_SPAN = 1e-3;
const MAX_TANGENTS = 30;
const MAX_ITERATIONS = 100;
/** A tangent is kept while each correction is at most this share of the one before. */
const CONTRACTION = 0.2;
/** A step may leave this share of the slope along it, with the other sign. */
const OVERSHOOT = 0.3;
const MAX_TRIALS = 12;
const SHORTEST_STEP = 1 / 512;
/** With fewer unknowns, LU is faster than iterating. */
const DIRECT_UNKNOWNS = 3000;
/** About so many solves use one tangent. */
const SOLVES = 10;

const RUNAWAY = new Imbalance(
  'thermal runaway sets in, since the sources grow faster with the temperature than the heat can leave. Lower them, or cool more',
);
const DIVERGED = new Imbalance(
  "Newton's method does not converge, as when the temperature grows without bound. Lower the loads, or smooth the values that jump with u",
  true,
);

/** Newton's method with a line search. It keeps a factorised tangent for as long as that serves, even for the next balance. */
export class BalanceSolver {
  private kept: { readonly solver: Solver; readonly coupling: CsrMatrix } | undefined;

  /** Makes the next iteration take a new tangent. */
  forget(): void {
    this.kept = undefined;
  }

  /**
   * The stable u with `apply(u) = rhs`. If the whole way from `start` fails, the right-hand side goes there in steps
   * from that which `start` balances (a Newton homotopy: Allgower and Georg, 1990).
   */
  solve(balance: Balance, rhs: Float64Array, start: Float64Array): Float64Array | Imbalance {
    const atStart = balance.apply(start);
    if (typeof atStart === 'string') return new Imbalance(atStart);
    let state = start;
    let reached = 0;
    let failure = DIVERGED;
    for (let step = 1, growth = 1; reached < 1;) {
      step = Math.min(step, 1 - reached);
      const share = reached + step;
      const target = share === 1 ? rhs : atStart.map((value, i) => value + share * (rhs[i] - value));
      const next = this.correct(balance, target, state, share < 1, reached === 0 ? atStart : undefined);
      if (next instanceof Float64Array) [state, reached, step, growth] = [next, share, growth * step, 2];
      else {
        // Right at a limit the iteration may only stall, where a longer step has met its cause.
        if (!next.isVague) failure = next;
        if (step <= SHORTEST_STEP) return failure;
        [step, growth] = [step / 2, 1];
      }
    }
    return state;
  }

  /** The same by Newton's method alone. */
  correct(
    balance: Balance,
    rhs: Float64Array,
    start: Float64Array,
    isOnPath = false,
    atStart = balance.apply(start),
  ): Float64Array | Imbalance {
    if (typeof atStart === 'string') return new Imbalance(atStart);
    try {
      const result = this.iterate(balance, rhs, { u: start, applied: atStart }, isOnPath);
      if (result instanceof Imbalance) this.forget();
      return result;
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      this.forget();
      // With no load at all, the tangent of radiation or of free convection may vanish.
      return atStart.every((value, i) => value === rhs[i]) && !balance.linearise(start).feedback ? start : DIVERGED;
    }
  }

  private iterate(balance: Balance, rhs: Float64Array, start: Iterate, isOnPath: boolean): Float64Array | Imbalance {
    const { dofs } = balance.constraints;
    const startSpan = LEAST_SPAN * spanOf(start.u);
    let current = start;
    let failure = DIVERGED;
    let previous = Infinity;
    for (let iteration = 0, tangents = 0; iteration < MAX_ITERATIONS && tangents < MAX_TANGENTS; iteration++) {
      const { u, applied } = current;
      const isFresh = !this.kept;
      if (isFresh) tangents++;
      if (isFresh && !this.renew(balance, u)) return RUNAWAY;
      const residual = rhs.map((value, i) => value - applied[i]);
      const hasGap = dofs.some((dof) => residual[dof] !== 0);
      const correction = this.correctionOf(residual, hasGap, balance.constraints);
      const size = largest(correction);
      const span = Math.max(spanOf(u), startSpan);
      const contracts = size <= CONTRACTION * previous;
      // A kept tangent leaves an error of the correction times its rate of contraction.
      const left = isFresh ? size : previous < Infinity && contracts ? (2 * size * size) / previous : Infinity;
      const isConverged =
        size <= TOLERANCE.negligible * span ||
        (left <= TOLERANCE.usual * span && size <= TOLERANCE.last * span) ||
        (isOnPath && left <= TOLERANCE.onPath * span) ||
        (isFresh && size >= previous && size <= TOLERANCE.stalled * span);
      const moved = (length: number): Float64Array => {
        const next = u.map((value, i) => value + length * correction[i]);
        for (const dof of dofs) next[dof] = rhs[dof];
        return next;
      };
      if (isConverged) return moved(1);
      if (!isFresh && !contracts) {
        this.forget();
        continue;
      }
      const { next, length, fault } = searchLine(balance, rhs, { moved, correction, residual, isWhole: hasGap });
      if (fault !== undefined) failure = new Imbalance(fault);
      if (!next && isFresh) return failure;
      if (length < 1) this.forget();
      if (next) [current, previous] = [next, size];
    }
    return failure;
  }

  private correctionOf(residual: Float64Array, hasGap: boolean, { fixed }: Constraints): Float64Array {
    const { solver, coupling } = this.kept!;
    if (!hasGap) return solver.solve(residual);
    const coupled = coupling.multiply(residual.map((value, i) => value * fixed[i]));
    const correction = solver.solve(residual.map((value, i) => (fixed[i] ? 0 : value - coupled[i])));
    return correction.map((value, i) => (fixed[i] ? residual[i] : value));
  }

  /**
   * Factorises the tangent A − B, with the feedback B, unless the state is unstable. By the maximum principle it is
   * stable if w = (A − B)⁻¹ B 1 is positive, and otherwise w < −1 somewhere.
   */
  private renew(balance: Balance, u: Float64Array): boolean {
    const { tangent, coupling, feedback } = balance.linearise(u);
    const solver = solverOf(tangent, balance);
    this.kept = { solver, coupling };
    return !feedback || solver.solve(feedback).every((w) => w > -0.5);
  }
}

interface Iterate {
  readonly u: Float64Array;
  readonly applied: Float64Array;
}

interface Line {
  readonly moved: (length: number) => Float64Array;
  readonly correction: Float64Array;
  readonly residual: Float64Array;
  /** A step that brings in imposed values cannot be shortened. */
  readonly isWhole: boolean;
}

/** Shortens a step to about where the residual has no part along it (Matthies and Strang, 1979), or to where it is admitted. */
function searchLine(
  balance: Balance,
  rhs: Float64Array,
  { moved, correction, residual, isWhole }: Line,
): { next: Iterate | undefined; length: number; fault: string | undefined } {
  const first = dot(correction, residual);
  const low = { length: 0, slope: first, next: undefined as Iterate | undefined };
  const high = { length: 1, slope: NaN };
  let fault: string | undefined;
  for (let trial = 0, length = 1; trial < (isWhole ? 1 : MAX_TRIALS); trial++) {
    const u = moved(length);
    const applied = balance.apply(u);
    let slope = NaN;
    if (typeof applied === 'string') fault = applied;
    else {
      slope = 0;
      for (let i = 0; i < u.length; i++) slope += correction[i] * (rhs[i] - applied[i]);
      const isShort = slope > OVERSHOOT * first && high.slope < 0;
      if (isWhole || first <= 0 || (slope >= -OVERSHOOT * first && !isShort))
        return { next: { u, applied }, length, fault };
      if (isShort) Object.assign(low, { length, slope, next: { u, applied } });
    }
    if (low.length !== length) Object.assign(high, { length, slope });
    const secant = low.slope / (low.slope - high.slope);
    length =
      low.length + (high.length - low.length) * (Number.isNaN(secant) ? 0.5 : Math.min(0.9, Math.max(0.2, secant)));
  }
  return { next: low.next, length: low.length, fault };
}

function solverOf(tangent: CsrMatrix, { symmetric, constraints }: Balance): Solver {
  if (!symmetric && tangent.rows < DIRECT_UNKNOWNS) return sparseLu(tangent);
  const definite = stiffnessSolver(constraints, { direct: sparseCholesky, solves: SOLVES }) ?? sparseCholesky;
  try {
    return symmetric ? definite(tangent) : bySymmetricPart(tangent, definite);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    return sparseLu(tangent);
  }
}

function spanOf(u: Float64Array): number {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < u.length; i++) {
    if (u[i] < low) low = u[i];
    if (u[i] > high) high = u[i];
  }
  return Math.max(high - low, LEAST_SPAN * Math.max(high, -low));
}

function largest(values: Float64Array): number {
  let size = 0;
  for (let i = 0; i < values.length; i++) size = Math.max(size, Math.abs(values[i]));
  return size;
}
