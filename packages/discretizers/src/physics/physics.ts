import type { ParameterSpace } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { Operator } from '@mor/operators';
import type { SurrogatePhysics } from '@mor/surrogate';
import type { Entry, Group } from '../fem/groups.js';
import type { KernelForm } from '../fem/kernel-form.js';
import type { LinearSystem } from '../fem/linear-system.js';
import type { Value } from '../fem/values.js';
import type { Coefficient } from './coefficient.js';
import type { Coefficients, Given, PhysicsKeys, Settings } from './keys.js';
import type { Section } from './measure.js';
import type { Terms } from './terms.js';
import type { TracedWeakForm } from './weak-form.js';

/** A kind of equation on a body: the keys that describe a problem, and the weak form that they give. */
export interface Physics<K extends PhysicsKeys = PhysicsKeys> {
  /** Its name in a job's `[physics]` table. */
  readonly kind: string;
  /** What is sought at each node: one number, or one for each axis. */
  readonly unknown: 'scalar' | 'vector';
  /** Whether a problem may have a `time`. The weak form then needs a mass term. */
  readonly transient?: boolean | undefined;
  readonly keys: K;
  /** Adds the terms of each material and each boundary. */
  weakForm(body: Body<K>): void;
  /** @internal What a 2D mesh is a section of. Every term is weighted by its measure. */
  section?(settings: Settings<K, Coefficient>): Section;
  /** @internal What a saved model needs to compute more than the solution, if it can be written down. */
  saved?(problem: PhysicsProblem<K>): SurrogatePhysics | undefined;
  /** @internal The problem whose solution is lower by a constant, if it can be written down. */
  lowered?(problem: PhysicsProblem<K>, by: number): PhysicsProblem<K> | undefined;
  /** @internal Refuses a problem with no unique solution. Returns whether the bilinear form alone is definite. */
  checkDetermined?(weakForm: TracedWeakForm, problem: PhysicsProblem<K>, space: ParameterSpace): boolean;
  /** @internal The equations, where they are not the linear ones of the weak form. */
  nonlinearEquations?(
    weakForm: TracedWeakForm,
    problem: PhysicsProblem<K>,
    space: ParameterSpace,
  ): Equations | undefined;
}

/** `operator(u) = rhs`, and the energy that its solution minimises. */
export type Equations = Pick<LinearSystem, 'operator' | 'rhs' | 'energy' | 'semidefiniteFactors'> & {
  /** The same equations for hyper-reduction, unless a law or a value is given as code. */
  readonly kernelForm?: KernelForm | undefined;
  /** In place of the weak form's own. */
  readonly mass?: Operator | undefined;
  /** False where the solution minimises none. */
  readonly hasEnergy?: boolean | undefined;
};

/** What a weak form is written on. Each entry comes with the terms on its cells or facets. */
export interface Body<K extends PhysicsKeys> {
  readonly dimension: number;
  readonly settings: Settings<K, Coefficient>;
  /** @internal The terms on all cells, whose entry is the problem itself. */
  readonly whole: Terms;
  readonly materials: readonly (readonly [cells: Terms, material: Coefficients<K['material']>])[];
  readonly boundaries: readonly (readonly [facets: Terms, boundary: Coefficients<K['boundary']>])[];
}

/** Implicit Euler steps from t = 0. With them, every value may also depend on `t`. */
export interface Time extends Entry {
  readonly end: number;
  readonly steps: number;
  /** The solution at t = 0. Where a boundary imposes a value, that holds from the start. */
  readonly initial: Value;
}

/** A problem of some physics. A material without a group fills the cells that no other has. */
export type PhysicsProblem<K extends PhysicsKeys = PhysicsKeys> = Settings<K> &
  Entry & {
    readonly mesh: Mesh;
    readonly parameterSpace?: ParameterSpace | undefined;
    readonly materials: readonly (Given<K['material']> & Entry & { readonly group?: Group | undefined })[];
    readonly boundaries: readonly (Given<K['boundary']> & Entry & { readonly group: Group })[];
    readonly time?: Time | undefined;
  };

/** Returns `physics`, with the types of its weak form taken from its keys. */
export function definePhysics<const K extends PhysicsKeys>(physics: Physics<K>): Physics<K> {
  return physics;
}
