import { SDIRK2 } from '@mor/core/internal';
import type { Mu } from '@mor/functions';
import { type Matrix, matrix, rowMajor } from '@mor/linalg';
import { InstationaryModel } from '@mor/models';
import { extendOrthonormal, reducedDynamics } from '@mor/reductors/internal';
import { EulerSteps } from '@mor/surrogate/internal';
import type { FullProblem } from '../../problem.js';
import type { TimeData } from './data.js';

/** The equations at some parameter values, step by step. The Euclidean norm of a state is that of its nodal values. */
export interface Stepping {
  readonly initial: Float64Array;
  /** An implicit Euler step of length `dt`, with the data at `time`. It gives a new array. */
  readonly euler: (u: Float64Array, time: number, dt: number) => Float64Array;
  /** The second stage of a step from `u`, where the stored heat may not be linear in the state. */
  readonly secondStage?: (u: Float64Array, time: number, dt: number, stage: Float64Array) => Float64Array;
}

/** The equations of a transient problem, free of its own steps. */
export interface Dynamics {
  /** Whether a step takes no work of the size of the mesh. */
  readonly isReduced: boolean;
  /** It holds until the next call. */
  at(mu: Mu): Stepping;
  /** Some states as combinations of the rows of `basis()`. Rows that are added later have no part in them. */
  coordinates(states: readonly Float64Array[]): readonly Float64Array[];
  basis(): Matrix;
}

/** Where dynamics have to hold. */
export type DynamicsGoal = Omit<Parameters<typeof reducedDynamics>[1], 'space'>;

/** Full states are kept to this share of their norm. */
const KEPT_SHARE = 1e-9;

/** Reduced dynamics where the problem allows them, and else those of the full model with its true data. */
export function dynamicsOf(problem: FullProblem, { isSeparable }: TimeData, goal: DynamicsGoal): Dynamics {
  const { model, exactModel, space } = problem;
  // An interpolation of data samples the time, and so may lack a pulse.
  const reduced =
    isSeparable && model.linear ? reducedDynamics(model as InstationaryModel, { ...goal, space }) : undefined;
  if (!reduced)
    return fullDynamics((exactModel instanceof InstationaryModel ? exactModel : model) as InstationaryModel);

  const steps = new EulerSteps(reduced.equations);
  const euler: Stepping['euler'] = (u, time, dt) => {
    const next = u.slice();
    steps.advance(next, time, dt);
    return next;
  };
  return {
    isReduced: true,
    at(mu) {
      const initial = new Float64Array(reduced.equations.size);
      steps.start(space.parameters.flatten(mu), initial);
      return { initial, euler };
    },
    coordinates: (states) => states,
    basis: () => reduced.basis,
  };
}

function fullDynamics(model: InstationaryModel): Dynamics {
  const space = model.solutionSpace;
  type VectorArray = ReturnType<typeof space.ones>;
  const modes = space.ones().scal(1 / Math.sqrt(space.dim));
  return {
    isReduced: false,
    at(mu) {
      const step = model.eulerSteps(mu);
      const vector = (u: Float64Array): VectorArray => space.fromNdarray(matrix(1, u.length, u));
      return {
        initial: model.initialData.asRangeArray({ ...mu, t: 0 }).toArray(),
        euler: (u, time, dt) => step(vector(u), time, dt).toArray(),
        secondStage: (u, time, dt, stage) => step(vector(u), time, dt, vector(stage)).toArray(),
      };
    },
    coordinates(states) {
      const rows = rowMajor(extendOrthonormal(modes, space.fromArrays(states), { rtol: KEPT_SHARE }));
      return states.map((_, k) => rows.subarray(k * modes.length, (k + 1) * modes.length));
    },
    basis: () => modes.toNdarray(),
  };
}

/** One step of second order, and the state of its first stage. */
export function sdirk2Step(
  { euler, secondStage }: Stepping,
  u: Float64Array,
  from: number,
  to: number,
): { stage: Float64Array; next: Float64Array } {
  const dt = SDIRK2.gamma * (to - from);
  const [first, second] = SDIRK2.stageTimes(from, to);
  const stage = euler(u, first, dt);
  if (secondStage) return { stage, next: secondStage(u, second, dt, stage) };
  const led = new Float64Array(u.length);
  for (let i = 0; i < u.length; i++) led[i] = u[i] + SDIRK2.lead * (stage[i] - u[i]);
  return { stage, next: euler(led, second, dt) };
}
