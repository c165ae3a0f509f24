import type { Mu } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import type { Modes } from '../combine.js';
import { type FieldName, isOfHeat } from '../fields/names.js';
import type { TestedKernel } from './tested-kernels.js';

/** The ways to sum up the course of an output in one number. */
export const OVER_TIME = ['max', 'min', 'mean', 'integral'] as const;

/** What every output has. */
interface Named {
  readonly name: string;
  /** A label. Nothing is converted. */
  readonly unit?: string | undefined;
  /** In a transient model, makes the output one number for the whole course. */
  readonly overTime?: (typeof OVER_TIME)[number] | undefined;
}

/** An output over a group, or over the whole mesh. */
export interface GroupOutput extends Named {
  readonly group?: string | number | undefined;
  /** The dimension of the group, where several share its name or tag. */
  readonly dimension?: number | undefined;
}

/** The mean of a field, weighted by measure. */
export interface MeanOutput extends GroupOutput {
  readonly mean: FieldName;
}

/** The integral of a field, or the measure itself. */
export interface IntegralOutput extends GroupOutput {
  readonly integral: FieldName | '1';
}

/** The highest or the lowest nodal value of a field. */
export type ExtremeOutput = GroupOutput & ({ readonly max: FieldName } | { readonly min: FieldName });

/** A field at a point. */
export interface PointOutput extends Named {
  readonly value: FieldName;
  /** Numbers, or expressions of the parameters and, in a transient model, of `t`. */
  readonly at: readonly (number | string)[];
}

/** A weighted sum of the coefficients. Entries of this kind that share a name are added up. */
export interface WeightedOutput extends Named {
  /** One per mode. */
  readonly weights: Float64Array;
  /** A factor: an expression of the parameters and, in a transient model, of `t`. */
  readonly coefficient?: string | undefined;
}

/** An expression of other outputs, of the parameters and, in a transient model, of `t`. */
export interface FormulaOutput extends Named {
  readonly formula: string;
}

/** The force of a support on the body, or the power that enters through a group. */
export interface ReactionOutput extends GroupOutput {
  /** A component of the solution. */
  readonly reaction: FieldName;
  /** For the model's basis, or for any basis. */
  readonly residual: TestedResidual | ((modes: Modes) => TestedResidual);
}

/** The residual of the equations against a test function w: Σ θ(μ) (a · c + m · dc/dt − f). */
export interface TestedResidual {
  /** The expression θ of each term. */
  readonly coefficients: readonly string[];
  /** A row for each term: a and m, with one entry per mode each, then f, and then what m gives for the stated initial values. */
  readonly terms: Matrix;
  /** In a transient model, the same for a w that is zero off the support, and so hardly needs dc/dt. */
  readonly local?: Matrix | undefined;
  /** Whether the model takes steps of implicit Euler, whose equations hold with the backward difference. */
  readonly implicitEuler?: boolean | undefined;
  /** Whether the true reaction is infinite at time 0, since an imposed value jumps then. */
  readonly startsWithJump?: boolean | undefined;
  /** Under a nonlinear law, adds ∫ P : ∇w. It holds w at the nodes, and the degree of the quadrature in each block. */
  readonly forces?: { readonly test: Float64Array; readonly degrees: readonly number[] } | undefined;
  /** @internal Radiation, values of the temperature, and pressures that follow the surface. */
  readonly kernels?: readonly TestedKernel[] | undefined;
  /** @internal One more row of either matrix, for data that have no terms. It cannot be saved. */
  readonly unsplit?: ((part: 'terms' | 'local', mu: Mu) => Float64Array) | undefined;
}

/** An output that is read from a field. */
export type FieldOutput = MeanOutput | IntegralOutput | ExtremeOutput | PointOutput;

/** A named number that the model computes. */
export type SurrogateOutput = FieldOutput | WeightedOutput | FormulaOutput | ReactionOutput;

/** The field that an output is read from, if it is. */
export function fieldOf(output: SurrogateOutput): FieldName | undefined {
  if ('integral' in output) return output.integral === '1' ? undefined : output.integral;
  if ('mean' in output) return output.mean;
  if ('max' in output) return output.max;
  if ('min' in output) return output.min;
  return 'value' in output ? output.value : undefined;
}

/** In a thermoelastic model, whether an output is one of its temperature. */
export function isHeatOutput(output: SurrogateOutput): boolean {
  return 'reaction' in output ? output.reaction === 'u' : isOfHeat(fieldOf(output));
}

/** Whether an output is a maximum or a minimum in space. */
export function isExtreme(output: SurrogateOutput): output is ExtremeOutput {
  return 'max' in output || 'min' in output;
}
