import { CsrMatrix } from '@mor/linalg';
import {
  ConstantOperator,
  IdentityOperator,
  LincombOperator,
  MatrixOperator,
  newton,
  type Operator,
  type Solver,
} from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { isFinite } from '../interface/operands.js';
import type { NewtonSettings } from '../stationary.js';

/** An operator with no parameters, and a right-hand side that is undefined if it is zero. */
export interface Equation {
  readonly operator: Operator;
  readonly rhs: VectorArray | undefined;
}

/** The data of one step. */
export interface StepData {
  readonly mass: Operator;
  /** At the time t₀ + θ dt. */
  readonly inside: Equation;
  /** At the end of the step. Needed only for constraints. */
  readonly end: () => Equation;
}

/** Projections on the rows that are differential equations, and on those that are constraints. */
interface RowSplit {
  readonly free: Operator;
  readonly constrained: Operator;
}

/**
 * Steps of the θ-method. With w = (1 - θ) u₀ + θ u₁, and C the projection on the zero rows of the mass M,
 *
 *     M (u₁ - u₀) + dt (I - C) [A(w) - f](t₀ + θ dt) + dt C [A(u₁) - f](t₁) = 0.
 *
 * The system for u₁ is kept, with its factorisation, for as long as its operators stay the same.
 */
export class ThetaStep {
  private system: { parts: readonly (Operator | undefined)[]; operator: Operator } | undefined;
  private split: { mass: Operator; rows: RowSplit | undefined } | undefined;

  constructor(
    private readonly theta: number,
    private readonly dt: number,
    private readonly settings: NewtonSettings | undefined,
    private readonly solver: Solver | undefined,
  ) {}

  /** u₁, as a new array. */
  advance(u: VectorArray, { mass, inside, end }: StepData): VectorArray {
    const { theta, dt } = this;
    const A = inside.operator;
    if (theta === 0 && mass instanceof IdentityOperator) {
      const next = A.apply(u).scal(-dt).axpy(1, u);
      return inside.rhs ? next.axpy(dt, inside.rhs) : next;
    }
    const rows = this.rowSplit(mass);
    const constraint = rows && end();
    const onFree = (V: VectorArray): VectorArray => rows?.free.apply(V) ?? V;
    // A(w) falls into a known and an unknown part, unless A is not linear and w is a true mean.
    const splits = A.linear || theta === 0 || theta === 1;

    const known = mass.apply(u);
    if (inside.rhs) known.axpy(dt, onFree(inside.rhs));
    if (splits && theta < 1) known.axpy(-dt * (1 - theta), onFree(A.apply(u)));
    if (rows && constraint?.rhs) known.axpy(dt, rows.constrained.apply(constraint.rhs));

    // The step has overflowed, which the caller reports.
    if (!isFinite(known)) return known;

    const unknown = theta === 0 ? undefined : splits ? A : A.mul(this.meanWith(u));
    const system = this.systemOf(mass, unknown, dt * (splits ? theta : 1), constraint?.operator);
    if (system.linear) return system.applyInverse(known);
    return newton(system, known, { ...this.settings, initialGuess: u }).solution;
  }

  /** u₁ ↦ (1 - θ) u₀ + θ u₁. */
  private meanWith(u: VectorArray): Operator {
    const parts = [new IdentityOperator(u.space), new ConstantOperator(u, u.space)];
    return new LincombOperator(parts, [this.theta, 1 - this.theta]);
  }

  private systemOf(
    mass: Operator,
    A: Operator | undefined,
    weight: number,
    constraint: Operator | undefined,
  ): Operator {
    const parts = [mass, A, constraint];
    if (this.system?.parts.every((part, k) => part === parts[k])) return this.system.operator;
    const rows = this.rowSplit(mass);
    const operators = [mass];
    const coefficients = [1];
    if (A) {
      operators.push(rows ? rows.free.mul(A) : A);
      coefficients.push(weight);
    }
    if (rows && constraint) {
      operators.push(rows.constrained.mul(constraint));
      coefficients.push(this.dt);
    }
    // The mass alone is solved with by its own solver.
    const solver = operators.length > 1 ? this.solver : undefined;
    const operator = new LincombOperator(operators, coefficients, { name: 'the system of a time step', solver });
    this.system = { parts, operator };
    return operator;
  }

  private rowSplit(mass: Operator): RowSplit | undefined {
    // Implicit Euler takes all rows at the end of the step as it is.
    if (this.theta === 1 || mass instanceof IdentityOperator) return undefined;
    if (this.split?.mass !== mass) this.split = { mass, rows: splitRows(mass) };
    return this.split.rows;
  }
}

/** Finds the zero rows of `mass`. It needs no matrix: only such a row maps random vectors to exactly zero. */
function splitRows(mass: Operator): RowSplit | undefined {
  const { range } = mass;
  const { re, im } = mass.apply(mass.source.random(2, { distribution: 'normal' })).toNdarrayComplex();
  const free: number[] = [];
  const constrained: number[] = [];
  for (let i = 0; i < range.dim; i++) {
    (re.get(0, i) || re.get(1, i) || im.get(0, i) || im.get(1, i) ? free : constrained).push(i);
  }
  const onto = (rows: number[]): Operator => {
    const ones = rows.map(() => 1);
    return new MatrixOperator(CsrMatrix.fromTriplets(range.dim, range.dim, rows, rows, ones), { source: range, range });
  };
  return constrained.length === 0 ? undefined : { free: onto(free), constrained: onto(constrained) };
}
