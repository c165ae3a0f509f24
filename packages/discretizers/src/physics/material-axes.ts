import { POSITIVE, type Range } from '../fem/ranges.js';
import type { Value } from '../fem/values.js';
import type { Coefficient } from './coefficient.js';
import {
  difference,
  dot,
  type Formula,
  formulaOf,
  product,
  quotient,
  squareRoot,
  sum,
  trigonometric,
} from './formula.js';
import type { Terms } from './terms.js';

/** The keys that orient a material. */
export const AXES_KEYS = {
  angle: { type: 'value', about: "The angle from x to the material's first axis, in degrees about z." },
  axes: { type: 'directions', about: "The material's first two directions, such as [[1, 1, 0], [0, 0, 1]]." },
} as const;

/** One value, or one for each of the material's axes. */
export type Principal = Value | readonly Value[];

/** How a material is oriented. */
export interface Oriented {
  /** From x to its first axis, in degrees about z. */
  readonly angle?: Value | undefined;
  /** Its first two directions. They need not have unit length, and the second is made orthogonal to the first. */
  readonly axes?: readonly (readonly Value[])[] | undefined;
}

/** A formula that must stay in a range for a material to be admissible. */
export interface Condition {
  readonly name: string;
  /** The key that a fault is reported at. */
  readonly key: string;
  readonly formula: Formula;
  readonly range: Range;
}

/** A material's axes as rows of three entries. */
export interface Frame {
  readonly rows: readonly (readonly Formula[])[];
  readonly conditions: readonly Condition[];
}

/** Below this squared sine, two directions are parallel but for rounding. */
const PARALLEL = 1e-12;

/** The three formulas of a value that is not code. A short list is filled with its last entry. */
export function principalValues(values: Principal): Formula[] {
  const list = [values].flat().map((value) => formulaOf(value as string | number));
  return [0, 1, 2].map((i) => list[Math.min(i, list.length - 1)]);
}

export function frameOf({ angle = 0, axes }: Oriented): Frame {
  if (!axes) {
    const [c, s] = (['cos', 'sin'] as const).map((name) => trigonometric(name, formulaOf(angle as string | number)));
    // prettier-ignore
    return { rows: [[c, s, 0], [product(-1, s), c, 0], [0, 0, 1]], conditions: [] };
  }
  const [a, b] = axes.map((direction) => principalValues([...direction, 0]));
  const normal = cross(a, b);
  const first = unit(a);
  const third = axes[0].length === 2 ? [0, 0, 1] : unit(normal);
  const area = dot(normal, normal);
  const advice = 'The two directions must not be zero or parallel';
  const parallel = difference(area, product(PARALLEL, dot(a, a), dot(b, b)));
  return {
    rows: [first, cross(third, first), third],
    conditions: [{ name: 'the area between the axes', key: 'axes', formula: parallel, range: { ...POSITIVE, advice } }],
  };
}

/** Entry (i, j) of the tensor that has these values along the axes. */
export function rotated(values: readonly Formula[], { rows }: Frame, i: number, j: number): Formula {
  return sum(...rows.map((axis, a) => product(values[a], axis[i], axis[j])));
}

/** The values that orient a material. If it is `isotropic`, they are noted as having no effect. */
export function orientation(
  cells: Terms,
  { angle, axes }: { angle: Coefficient | undefined; axes: readonly (readonly Coefficient[])[] | undefined },
  { isotropic }: { isotropic: boolean },
): Coefficient[] {
  if (angle && axes) cells.refuse('has both angle and axes. Keep one.', 'axes');
  const given = angle ? [angle] : (axes?.flat() ?? []);
  if (isotropic && given.length > 0)
    cells.unused(given[0], 'the material is the same in all directions. Give its constants as lists');
  return given;
}

function cross(a: readonly Formula[], b: readonly Formula[]): Formula[] {
  return [1, 2, 0].map((j) => difference(product(a[j], b[(j + 1) % 3]), product(a[(j + 1) % 3], b[j])));
}

function unit(vector: readonly Formula[]): Formula[] {
  const length = squareRoot(dot(vector, vector));
  return vector.map((entry) => quotient(entry, length));
}
