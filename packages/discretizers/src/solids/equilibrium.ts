import { ComputationError } from '@mor/core';
import { type CsrMatrix, SingularMatrixError, sparseCholesky, sparseLu } from '@mor/linalg';
import type { Constraints } from '../fem/constraints.js';
import { stiffnessSolver } from '../fem/solver.js';

/** An elastic body at one value of the parameters. */
export interface Body {
  readonly constraints: Constraints;
  /** The strain energy, or `Infinity`. Fills `forces` with its gradient. */
  energy(u: Float64Array, forces: Float64Array): number;
  /** The Hessian with Dirichlet rows and columns cleared, and its Dirichlet columns. */
  tangents(u: Float64Array): CsrMatrix[];
}

/** Newton's method ends after a correction of this relative size. The error is then about its square. */
const TOLERANCE = 1e-8;
/** The same for the states on the way, which only start the next step. */
const PATH_TOLERANCE = 1e-3;
const MAX_ITERATIONS = 20;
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
 * The stable equilibrium under dead loads. `rhs` holds forces on the free unknowns and displacements on the fixed ones.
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
  if (body.energy(u, forces) === Infinity) return 'inverted';
  const definiteSolver = stiffnessSolver(body.constraints, { direct: sparseCholesky }) ?? sparseCholesky;
  let unstable = 0;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const [tangent, coupling] = body.tangents(u);
    const gap = new Float64Array(u.length);
    for (const dof of dofs) gap[dof] = fraction * rhs[dof] - u[dof];
    const residual = coupling.multiply(gap);
    for (let i = 0; i < u.length; i++) residual[i] = fixed[i] ? gap[i] : fraction * rhs[i] - forces[i] - residual[i];

    const stable = attempt(() => definiteSolver(tangent).solve(residual));
    if (!stable) unstable++;
    const correction =
      stable ?? (unstable > MAX_UNSTABLE_ITERATES ? undefined : attempt(() => sparseLu(tangent).solve(residual)));
    if (!correction) return 'unstable';

    const previous = u;
    let length = 1;
    for (; ; length /= 2) {
      if (length < SHORTEST_CORRECTION) return 'inverted';
      u = previous.map((value, i) => value + length * correction[i]);
      if (body.energy(u, forces) < Infinity) break;
    }
    if (length === 1 && largest(correction) <= (fraction < 1 ? PATH_TOLERANCE : TOLERANCE) * largest(u)) {
      for (const dof of dofs) u[dof] = fraction * rhs[dof];
      return stable ? u : 'unstable';
    }
  }
  return unstable > 0 ? 'unstable' : 'diverged';
}

function attempt(solve: () => Float64Array): Float64Array | undefined {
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
