import { ComputationError } from '@mor/core';
import {
  axpy,
  type CsrMatrix,
  dot,
  type Factorization,
  matrix,
  SingularMatrixError,
  sparseCholesky,
  sparseLu,
} from '@mor/linalg';
import { TwoLevelSolver } from '@mor/linalg/internal';
import type { Constraints } from '../fem/constraints.js';
import { stiffnessSolver } from '../fem/solver.js';
import { bySymmetricPart } from '../fem/unsymmetric.js';

/** An elastic body at one value of the parameters. */
export interface Body {
  readonly constraints: Constraints;
  /** The strain energy, or `Infinity`. Fills `forces` with its gradient, and with what following pressures add at a `fraction` of the load. */
  energy(u: Float64Array, forces: Float64Array, fraction?: number): number;
  /** The Hessian with Dirichlet rows and columns cleared, and its Dirichlet columns. */
  tangents(u: Float64Array, fraction: number): CsrMatrix[];
  /** Following pressures spoil the symmetry. A state then counts as stable if the symmetric part is positive definite. */
  readonly isUnsymmetric: boolean;
}

/** Newton's method ends after a correction of this relative size. The error is then about its square. */
const TOLERANCE = 1e-8;
/** The same for the states on the way, which only start the next step. */
const PATH_TOLERANCE = 1e-3;
const MAX_ITERATIONS = 20;
/** After a correction below `start`, the solver serves on while corrections shrink by `rate`, until `error` is left. */
const REUSE = { start: 1e-3, rate: 0.05, error: 1e-10, accuracy: 1e-3 };
/** A few iterates may be unstable on their way to a stable state. */
const MAX_UNSTABLE_ITERATES = 4;
const SHORTEST_CORRECTION = 1 / 8;
const SHORTEST_LOAD_STEP = 1 / 1024;
/** A body that carries less than this share of its load has not merely buckled. */
const ABSURD_SHARE = 5e-4;

type Failure = 'unstable' | 'inverted' | 'diverged';

const REASONS: Record<Failure, string> = {
  unstable: 'the body loses stability there: it buckles, or is compressed past the limit of its law',
  inverted: 'cells turn inside out there',
  diverged: "Newton's method does not converge there, as at a limit load",
};

/**
 * The stable equilibrium. `rhs` holds forces on the free unknowns and displacements on the fixed ones.
 * The whole load is tried first, then ever smaller steps. `where` names the parameter values in an error.
 */
export function findEquilibrium(body: Body, rhs: Float64Array, where: string, guess?: Float64Array): Float64Array {
  const fromGuess = guess && correct(body, guess, rhs, 1);
  if (fromGuess instanceof Float64Array) return fromGuess;

  let state: Float64Array = new Float64Array(rhs.length);
  let [reached, step, growth] = [0, 1, 1];
  while (reached < 1) {
    step = Math.min(step, 1 - reached);
    const next = correct(body, state, rhs, reached + step);
    if (next instanceof Float64Array) {
      [state, reached, step, growth] = [next, reached + step, growth * step, 2];
    } else if (step > SHORTEST_LOAD_STEP) {
      // A step that has just been halved is not doubled again at once.
      [step, growth] = [step / 2, 1];
    } else {
      const cause =
        reached < ABSURD_SHARE
          ? 'the load is far too large for this body. Check that E, the loads and the mesh are in one system of units.'
          : `${REASONS[next]}. Lower the load, or narrow the range of the parameters.`;
      throw new ComputationError(
        `No stable equilibrium was found${where} beyond ${(100 * reached).toFixed(1)} % of the load: ${cause}`,
      );
    }
  }
  return state;
}

/** Newton's method from `start`, for a fraction of the load. */
function correct(body: Body, start: Float64Array, rhs: Float64Array, fraction: number): Float64Array | Failure {
  const { fixed, dofs } = body.constraints;
  const forces = new Float64Array(rhs.length);
  let u = start;
  if (body.energy(u, forces, fraction) === Infinity) return 'inverted';
  const definiteSolver = stiffnessSolver(body.constraints, { direct: sparseCholesky }) ?? sparseCholesky;
  let unstable = 0;
  let heading: Float64Array | undefined;
  // Through unstable iterates, Newton's method can reach a body that has buckled against its load.
  const hasTurned = (): boolean => unstable > 0 && dot(heading!, u) < dot(heading!, start);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const [tangent, coupling] = body.tangents(u, fraction);
    const gap = new Float64Array(u.length);
    for (const dof of dofs) gap[dof] = fraction * rhs[dof] - u[dof];
    const residual = coupling.multiply(gap);
    for (let i = 0; i < u.length; i++) residual[i] = fixed[i] ? gap[i] : fraction * rhs[i] - forces[i] - residual[i];

    const solver = attempt(() =>
      body.isUnsymmetric ? bySymmetricPart(tangent, definiteSolver) : definiteSolver(tangent),
    );
    const stable = solver && attempt(() => solver.solve(residual));
    if (!stable) unstable++;
    const correction =
      stable ?? (unstable > MAX_UNSTABLE_ITERATES ? undefined : attempt(() => sparseLu(tangent).solve(residual)));
    if (!correction) return 'unstable';
    heading ??= correction;

    const previous = u;
    let length = 1;
    for (; ; length /= 2) {
      if (length < SHORTEST_CORRECTION) return 'inverted';
      u = previous.map((value, i) => value + length * correction[i]);
      if (body.energy(u, forces, fraction) < Infinity) break;
    }
    if (length === 1 && largest(correction) <= (fraction < 1 ? PATH_TOLERANCE : TOLERANCE) * largest(u)) {
      for (const dof of dofs) u[dof] = fraction * rhs[dof];
      return stable && !hasTurned() ? u : 'unstable';
    }
    if (stable && fraction === 1 && length === 1 && largest(correction) <= REUSE.start * largest(u)) {
      for (const dof of dofs) u[dof] = rhs[dof];
      const finished = finishWith(solver, body, u, rhs, largest(correction));
      if (finished) return hasTurned() ? 'unstable' : finished;
    }
  }
  return unstable > 0 ? 'unstable' : 'diverged';
}

/** The chord method under the whole load, with the solver of a tangent nearby. `last` is the size of its last correction. */
function finishWith(
  solver: Pick<Factorization, 'solve'>,
  body: Body,
  start: Float64Array,
  rhs: Float64Array,
  last: number,
): Float64Array | undefined {
  const u = start.slice();
  const forces = new Float64Array(u.length);
  while (body.energy(u, forces, 1) < Infinity) {
    const residual = body.constraints.clear(forces.map((force, i) => rhs[i] - force));
    const correction = attempt(() =>
      solver instanceof TwoLevelSolver
        ? solver.solveRows(matrix(1, u.length, residual), REUSE.accuracy).data
        : solver.solve(residual),
    );
    const size = correction ? largest(correction) : Infinity;
    if (size > REUSE.rate * last) return undefined;
    axpy(1, body.constraints.clear(correction!), u);
    if (size * Math.max(size / last, REUSE.accuracy) <= REUSE.error * largest(u)) return u;
    last = size;
  }
  return undefined;
}

function attempt<T>(solve: () => T): T | undefined {
  try {
    return solve();
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

function largest(values: Float64Array): number {
  let size = 0;
  for (let i = 0; i < values.length; i++) size = Math.max(size, Math.abs(values[i]));
  return size;
}
