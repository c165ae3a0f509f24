import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import type { Mesh, MeshGroup } from '@mor/mesh';
import type { Modes } from '../combine.js';
import type { Solid } from '../fields/materials.js';
import type { Measure } from '../fields/measure.js';
import type { FieldName } from '../fields/names.js';
import type { GroupOutput } from './data.js';
import type { ReducedOutput } from './reduce.js';

/** What outputs are computed from. */
export interface OutputContext {
  readonly modes: Modes;
  readonly components: number;
  readonly fieldNames: readonly FieldName[];
  /** The names that expressions may use, in the order of the flat values. */
  readonly variables: Parameters;
  readonly isTransient: boolean;
  readonly mesh: Mesh | undefined;
  readonly measure: Measure | undefined;
  readonly solid: Solid | undefined;
}

/** An output at one time. */
export interface Reduced {
  readonly value: ReducedOutput;
  /** What is added to it: a linear function of dc/dt, and the order of the difference that gives dc/dt. */
  readonly rate?: { readonly of: ReducedOutput; readonly order: 1 | 2 } | undefined;
  /** The node at which a maximum or a minimum lies. */
  readonly node?: ReducedOutput | undefined;
}

/** Reduces an output that has been checked. */
export type Plan = () => Reduced;

/** An expression of the parameters and the time, as a function of their flat values. */
export function compileCoefficient(text: string, { variables }: OutputContext): (mu: Float64Array) => number {
  return new ExpressionParameterFunctional(text, variables).compile(variables);
}

/** Refuses a model that has no mesh. */
export function meshOf({ mesh }: OutputContext): Mesh {
  if (!mesh) throw new InputError('it needs a mesh, and the model has none.');
  return mesh;
}

/** The group of an output, unless it is over the whole mesh. */
export function groupOf({ group, dimension }: GroupOutput, mesh: Mesh): MeshGroup | undefined {
  return group === undefined ? undefined : mesh.group(group, { dimension });
}
