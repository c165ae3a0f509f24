import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import type { Mesh, MeshGroup } from '@mor/mesh';
import type { Modes } from '../combine.js';
import type { Solid } from '../fields/materials.js';
import type { Measure } from '../fields/measure.js';
import type { FieldName } from '../fields/names.js';
import type { ShapeMap } from '../shape/shape-map.js';
import type { Course } from './course.js';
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
  /** Where parameters move the mesh, this gives all outputs but the formulas. */
  readonly shape?: ShapeMap | undefined;
}

/** An output that one state decides. */
export interface OfState {
  readonly value: ReducedOutput;
  /** The node at which a maximum or a minimum lies. */
  readonly node?: ReducedOutput | undefined;
}

/** An output that needs the states around it too. `atTime` gives the flat values of the parameters and of a time. */
export interface OfCourse {
  step(course: Course, k: number, atTime: (time: number) => Float64Array): number;
  integral(course: Course, atTime: (time: number) => Float64Array): number;
}

/** An output as a function of the coefficients. */
export type Reduced = OfState | OfCourse;

/** Reduces an output that has been checked. */
export type Plan = () => Reduced;

/** An expression of the parameters and the time, as a function of their flat values. */
export function compileCoefficient(text: string, { variables, solid }: OutputContext): (mu: Float64Array) => number {
  const heat = solid?.heat?.model;
  const known = heat?.variables ?? variables;
  const value = new ExpressionParameterFunctional(text, known).compile(known);
  return heat ? (mu) => value(heat.valuesAt(mu)) : value;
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
