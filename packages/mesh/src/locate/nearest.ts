import { blockSize, type CellBlock } from '../blocks.js';
import { cellKind, type CellType } from '../cells/kinds.js';
import type { Geometry } from '../elements/cell-values.js';
import { referenceElement } from '../elements/reference-element.js';
import { BoxTree } from './box-tree.js';

/** A cell of any dimension, by its nodes. */
export interface Element {
  readonly type: CellType;
  readonly nodes: Int32Array;
}

/** The point of an element that is nearest to another: the sum of `weights[a]` times node `nodes[a]`. */
export interface Projection {
  readonly distance: number;
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

const MAX_STEPS = 12;

/** Each cell of some blocks. */
export function elementsOf(blocks: readonly CellBlock[]): Element[] {
  return blocks.flatMap((block) => Array.from({ length: blockSize(block) }, (_, cell) => elementAt([block], cell)));
}

/** One cell of some blocks, which number them block after block. */
export function elementAt(blocks: readonly CellBlock[], cell: number): Element {
  let index = 0;
  while (cell >= blockSize(blocks[index])) cell -= blockSize(blocks[index++]);
  const { type, connectivity } = blocks[index];
  const { nodeCount } = referenceElement(type);
  return { type, nodes: connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount) };
}

/** The sum of some nodes' coordinates times `weights[a * stride + offset]`. */
export function combine(
  { dimension, nodes: x }: Geometry,
  nodes: Int32Array,
  weights: ArrayLike<number>,
  stride = 1,
  offset = 0,
): number[] {
  const sum = Array<number>(dimension).fill(0);
  for (let a = 0; a < nodes.length; a++) {
    for (let k = 0; k < dimension; k++) sum[k] += weights[a * stride + offset] * x[nodes[a] * dimension + k];
  }
  return sum;
}

/** The image of the middle of the reference cell. */
export function centreOf(mesh: Geometry, { type, nodes }: Element): number[] {
  const weights = new Float64Array(nodes.length);
  referenceElement(type).shape(referenceCentre(type), weights);
  return combine(mesh, nodes, weights);
}

function referenceCentre(type: CellType): number[] {
  const { vertices } = cellKind(type).polytope;
  return vertices[0].map((_, k) => vertices.reduce((sum, vertex) => sum + vertex[k], 0) / vertices.length);
}

/** The distance between two nodes. */
export function spacing({ dimension, nodes }: Geometry, first: number, second: number): number {
  let sum = 0;
  for (let k = 0; k < dimension; k++) sum += (nodes[first * dimension + k] - nodes[second * dimension + k]) ** 2;
  return Math.sqrt(sum);
}

/** The length of the longest edge. */
export function sizeOf(mesh: Geometry, { type, nodes }: Element): number {
  return referenceElement(type).edges.reduce((most, [i, j]) => Math.max(most, spacing(mesh, nodes[i], nodes[j])), 0);
}

/** How far the other nodes lie from where the vertices alone would put them: 0 unless the element is curved. */
export function bulgeOf(mesh: Geometry, { type, nodes }: Element): number {
  const { polytope, nodes: reference } = cellKind(type);
  const weights = new Float64Array(nodes.length);
  let most = 0;
  for (let a = polytope.vertices.length; a < nodes.length; a++) {
    polytope.linear.shape(reference[a], weights.fill(0));
    weights[a] = -1;
    most = Math.max(most, Math.hypot(...combine(mesh, nodes, weights)));
  }
  return most;
}

const dot = (u: readonly number[], v: readonly number[]): number => u.reduce((sum, x, k) => sum + x * v[k], 0);

/** Projects a point on an element by the Gauss-Newton method, or on its faces if that leads outside it. */
export function project(mesh: Geometry, { type, nodes }: Element, point: ArrayLike<number>): Projection {
  const element = referenceElement(type);
  const { polytope, faces } = cellKind(type);
  const xi = referenceCentre(type);
  const weights = new Float64Array(nodes.length);
  const slopes = new Float64Array(nodes.length * xi.length);
  const gap = (): number[] => {
    element.shape(xi, weights);
    return combine(mesh, nodes, weights).map((x, k) => point[k] - x);
  };
  for (let count = 0, length = Infinity; count < MAX_STEPS && length > 1e-12; count++) {
    element.gradient(xi, slopes);
    const tangents = xi.map((_, i) => combine(mesh, nodes, slopes, xi.length, i));
    const step = leastSquares(tangents, gap());
    step.forEach((change, i) => (xi[i] += change));
    length = Math.hypot(...step);
  }
  const corners = new Float64Array(polytope.vertices.length);
  polytope.linear.shape(xi, corners);
  if (corners.every((weight) => weight >= 0)) return { distance: Math.hypot(...gap()), nodes, weights };
  return faces
    .map((face) => project(mesh, { type: face.type, nodes: Int32Array.from(face.nodes, (a) => nodes[a]) }, point))
    .reduce((best, other) => (other.distance < best.distance ? other : best));
}

/** The combination of a few columns that is nearest to `target`, by elimination on the normal equations. */
function leastSquares(columns: number[][], target: number[]): number[] {
  const rows = columns.map((column) => [...columns, target].map((other) => dot(column, other)));
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row[i] / pivot[i];
      if (row !== pivot) pivot.forEach((x, j) => (row[j] -= factor * x));
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i]);
}

/** Finds the elements that may lie within a third of their size of a point. */
export class Neighbourhood {
  private readonly tree: BoxTree;

  /** `least` widens the search around elements of no size. */
  constructor(mesh: Geometry, elements: readonly Element[], least = 0) {
    const { dimension } = mesh;
    const boxes = new Float64Array(2 * dimension * elements.length);
    elements.forEach((element, i) => {
      const margin = Math.max(sizeOf(mesh, element) / 3, least);
      for (let k = 0; k < dimension; k++) {
        let low = Infinity;
        let high = -Infinity;
        for (const node of element.nodes) {
          low = Math.min(low, mesh.nodes[node * dimension + k]);
          high = Math.max(high, mesh.nodes[node * dimension + k]);
        }
        boxes[2 * i * dimension + k] = low - margin;
        boxes[(2 * i + 1) * dimension + k] = high + margin;
      }
    });
    this.tree = new BoxTree(boxes, dimension);
  }

  /** Their positions in the list. */
  around(point: ArrayLike<number>): number[] {
    const found: number[] = [];
    this.tree.search(Float64Array.from(point), (item) => found.push(item) < 0);
    return found;
  }
}
