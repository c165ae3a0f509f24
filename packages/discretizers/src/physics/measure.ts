import type { CellBlock, Mesh } from '@mor/mesh';
import { axisTolerance } from '@mor/surrogate/internal';
import { constantField } from '../fem/field.js';
import { POSITIVE } from '../fem/ranges.js';
import { describePoint } from '../fem/region.js';
import { Coefficient } from './coefficient.js';
import type { EntryReader } from './entry-reader.js';

/** The setting of a plane body's thickness. */
export const THICKNESS = {
  type: 'value',
  about: 'In 2D: the size of the body along z. Default: 1.',
  range: POSITIVE,
  dimension: 2,
} as const;

/** How much of the body an area or a length of the mesh stands for: 1, a thickness, or the ring 2πx. */
export interface Measure {
  /** What multiplies the data of every term, unless it is 1. */
  readonly weight: Coefficient | undefined;
  /** Whether the body is one of revolution about the y axis. */
  readonly revolved: boolean;
}

/** What a physics says of its measure. */
export interface Section {
  readonly revolved: boolean;
  readonly thickness: Coefficient | undefined;
}

/** The length of the ring through each point. */
const CIRCUMFERENCE = new Coefficient(
  ({ points, count }) => constantField(() => new Float64Array(count).map((_, i) => 2 * Math.PI * points[2 * i])),
  [],
);

/** `body` is where the section is stated. */
export function measureOf(mesh: Mesh, section: Section | undefined, body: EntryReader): Measure {
  if (!section?.revolved) return { weight: section?.thickness, revolved: false };
  if (section.thickness)
    body.refuse('is axisymmetric, so it is a full ring and has no thickness. Remove the key.', 'thickness');
  const [[lowest]] = mesh.bounds();
  if (lowest < -axisTolerance(mesh)) {
    const node = mesh.nodes.findIndex((x, i) => i % 2 === 0 && x === lowest) / 2;
    body.refuse(
      `is axisymmetric, so x is the radius and y the axis, but the mesh reaches ${describePoint(mesh.nodes, node, 2)}. ` +
        'Draw only the half with x ≥ 0.',
      'plane',
    );
  }
  return { weight: CIRCUMFERENCE, revolved: true };
}

/** The nodes on the axis of revolution. */
export function axisOf(mesh: Mesh): CellBlock {
  const tolerance = axisTolerance(mesh);
  const nodes = new Int32Array(mesh.nodeCount).map((_, node) => node);
  return { type: 'point', connectivity: nodes.filter((node) => mesh.nodes[2 * node] <= tolerance) };
}
