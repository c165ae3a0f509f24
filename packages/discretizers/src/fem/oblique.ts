import { type CsrMatrix, dot, norm } from '@mor/linalg';
import type { CellBlock } from '@mor/mesh';
import type { Constraints } from './constraints.js';
import { type Field, keepTerms, mapField, sumFields } from './field.js';
import { nodalNormals } from './nodal-normals.js';

/** What is left of a normal below this, beside the conditions that a node has already, is rounding. */
const DEPENDENT = 1e-6;

/** The normal component of the solution, given on some facets whose normals point outward. */
export interface NormalCondition<Data> {
  readonly blocks: readonly CellBlock[];
  readonly value: Data;
}

/** One condition n · u = value at one node. */
export interface Slider {
  readonly node: number;
  readonly normal: Float64Array;
  /** The part of the normal that the node's fixed unknowns and its earlier sliders leave, of unit length. */
  readonly direction: Float64Array;
  /** How far, in radians, the normal may be from the true one. */
  readonly slack: number;
  /** The number of its condition. */
  readonly condition: number;
}

/**
 * Conditions along directions that are no axes. The unknowns stay the Cartesian components: a matrix A becomes
 * P A P + s (I − P), where P takes those directions out. That is what clearing a row and a column does for an axis.
 */
export class ObliqueConstraints<Data> {
  readonly sliders: readonly Slider[];
  /** The given part of the solution along the sliders' directions. */
  readonly values: Field;

  /** `fixedValues` are those of the `constraints`, which go first. Of two conditions at a node, the later one does. */
  constructor(
    private readonly constraints: Constraints,
    fixedValues: Field,
    conditions: readonly NormalCondition<Data>[],
    sample: (value: Data, points: Float64Array) => Field,
  ) {
    const { space } = constraints;
    const sliders = (this.sliders = slidersOf(constraints, conditions));
    const ofCondition = conditions.flatMap(({ value }, condition) => {
      const own = [...sliders.keys()].filter((i) => sliders[i].condition === condition);
      if (own.length === 0) return [];
      const points = space.coordinates(Int32Array.from(own, (i) => sliders[i].node));
      return mapField(sample(value, points), (given) => {
        const normal = new Float64Array(sliders.length);
        own.forEach((i, k) => (normal[i] = given[k]));
        return this.lift(new Float64Array(space.size), normal);
      });
    });
    const ofFixed = mapField(fixedValues, (given) => this.lift(given, new Float64Array(sliders.length)));
    this.values = keepTerms(sumFields(space.size, [ofFixed, ...ofCondition]));
  }

  /** What to add to `given`, along the sliders' directions, so that it has these `normal` components. */
  lift(given: Float64Array, normal: ArrayLike<number>): Float64Array {
    const added = new Float64Array(given.length);
    this.sliders.forEach((slider, i) => {
      const missing = normal[i] - dot(slider.normal, atNode(given, slider)) - dot(slider.normal, atNode(added, slider));
      const length = missing / dot(slider.normal, slider.direction);
      atNode(added, slider).forEach((x, k, part) => (part[k] = x + length * slider.direction[k]));
    });
    return added;
  }

  /** Applies P to a vector, in place. */
  clear(vector: Float64Array): Float64Array {
    for (const slider of this.sliders) {
      const part = atNode(vector, slider);
      const along = dot(slider.direction, part);
      slider.direction.forEach((x, k) => (part[k] -= along * x));
    }
    return vector;
  }

  /** Changes a symmetric matrix whose fixed unknowns are cleared, in place. s is the mean of a node's diagonal. */
  cut(matrix: CsrMatrix): CsrMatrix {
    const { rowPointers, columns, values } = matrix;
    const { fixed, space } = this.constraints;
    const d = space.components;
    const find = (row: number, column: number): number => {
      let [low, high] = [rowPointers[row], rowPointers[row + 1]];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (columns[middle] < column) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    for (const { node, direction } of this.sliders) {
      const axes = [...direction.keys()].filter((k) => !fixed[node * d + k]);
      // The free rows of a node have the same pattern.
      const starts = axes.map((k) => rowPointers[node * d + k]);
      const length = rowPointers[node * d + axes[0] + 1] - starts[0];
      if (length === 0) continue;
      const e = axes.map((k) => direction[k]);
      const own = find(node * d + axes[0], node * d + axes[0]) - starts[0];
      const s = starts.reduce((sum, start, i) => sum + values[start + own + i], 0) / axes.length;
      const project = (at: (i: number) => number): void => {
        const along = e.reduce((sum, x, i) => sum + x * values[at(i)], 0);
        e.forEach((x, i) => (values[at(i)] -= along * x));
      };
      for (let entry = 0; entry < length; entry++) project((i) => starts[i] + entry);
      starts.forEach((start, i) => {
        project((j) => start + own + j);
        e.forEach((x, j) => (values[start + own + j] += s * e[i] * x));
      });
      // Copying the rows into the columns keeps the matrix symmetric to the last bit.
      for (let entry = 0; entry < length; entry++) {
        const mirror = find(columns[starts[0] + entry], node * d + axes[0]);
        starts.forEach((start, i) => (values[mirror + i] = values[start + entry]));
      }
    }
    return matrix;
  }
}

function atNode(vector: Float64Array, { node, normal }: Slider): Float64Array {
  return vector.subarray(node * normal.length, (node + 1) * normal.length);
}

/** Gram-Schmidt at each node. A normal that adds nothing to what holds the node already is passed over. */
function slidersOf({ space, fixed }: Constraints, conditions: readonly NormalCondition<unknown>[]): Slider[] {
  const d = space.components;
  const atNodes = new Map<number, Slider[]>();
  for (const [condition, { blocks }] of [...conditions.entries()].reverse()) {
    const { nodes, normals, slack } = nodalNormals(space.mesh, blocks);
    nodes.forEach((node, i) => {
      const earlier = atNodes.get(node) ?? [];
      const normal = normals.subarray(i * d, (i + 1) * d);
      let rest = normal.map((x, k) => (fixed[node * d + k] ? 0 : x));
      for (const { direction } of earlier) {
        const along = dot(direction, rest);
        rest = rest.map((x, k) => x - along * direction[k]);
      }
      const length = norm(rest);
      if (length <= DEPENDENT + Math.max(slack, ...earlier.map((other) => other.slack))) return;
      atNodes.set(node, [...earlier, { node, normal, direction: rest.map((x) => x / length), slack, condition }]);
    });
  }
  return [...atNodes.values()].flat();
}
