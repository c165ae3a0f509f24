import { referenceElement } from '../elements/reference-element.js';
import { spacing } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';

/** The cell sizes that a mesher is asked for: the least that any of some balls allows. */
export interface SizeField {
  readonly dimension: number;
  /** For each ball its centre, its radius, and the size inside it. Outside, the size grows with the distance. */
  readonly balls: Float64Array;
}

/** A box of a quadtree or an octree. */
export interface SizeBox {
  /** The lowest corner and the side, in units of the lattice. */
  readonly corner: readonly number[];
  readonly side: number;
  /** At the corners, with x running fastest. */
  readonly sizes: readonly number[];
}

/** A size field sampled on boxes that tile the space around it. Their corners are `origin + unit * integers`. */
export interface SizeLattice {
  readonly origin: readonly number[];
  readonly unit: number;
  readonly boxes: readonly SizeBox[];
}

/** By how much the size grows over a unit of distance. */
const GRADATION = 0.5;
/** The radius of a cell's ball, as a share of its size. */
const RADIUS = 0.35;
/** By dimension, the mean edge of the cells that Gmsh makes, over the size that it is asked for. */
const OVERSHOOT = [1, 1, 1.2];
/** The side of a box is at most this many times the size at its centre. */
const BOX = 2;
const LATTICE = 2 ** 26;

/** The mean length of each cell's edges. */
export function cellSizes(mesh: Mesh): Float64Array {
  const sizes = new Float64Array(mesh.cellCount);
  let cell = 0;
  for (const { type, connectivity } of mesh.blocks) {
    const { nodeCount, edges } = referenceElement(type);
    for (let at = 0; at < connectivity.length; at += nodeCount, cell++) {
      for (const [a, b] of edges)
        sizes[cell] += spacing(mesh, connectivity[at + a], connectivity[at + b]) / edges.length;
    }
  }
  return sizes;
}

/** The field that gives each cell `ratios[cell]` of its size. With an `earlier` one, it is nowhere coarser than that. */
export function sizeFieldOf(mesh: Mesh, ratios: Float64Array, earlier?: SizeField): SizeField {
  const { dimension } = mesh;
  const centroids = mesh.centroids();
  const balls = [...(earlier?.balls ?? [])];
  cellSizes(mesh).forEach((size, cell) => {
    if (earlier && ratios[cell] >= 1) return;
    const wanted = ratios[cell] < 1 ? (ratios[cell] * size) / OVERSHOOT[dimension - 1] : size;
    balls.push(...centroids.subarray(cell * dimension, (cell + 1) * dimension), RADIUS * size, wanted);
  });
  return { dimension, balls: Float64Array.from(balls) };
}

/** Samples a field on boxes about as small as the cells that it asks for. */
export function sampleSizes({ dimension: d, balls }: SizeField): SizeLattice {
  const stride = d + 2;
  const all = Array.from({ length: balls.length / stride }, (_, ball) => ball * stride);
  const axes = [0, 1, 2].slice(0, d);
  // A cell reaches far beyond its ball if it is slender.
  const bound = (k: number, sign: number): number =>
    sign * all.reduce((most, at) => Math.max(most, sign * balls[at + k] + 8 * balls[at + d]), -Infinity);
  const origin = axes.map((k) => bound(k, -1));
  const unit = Math.max(...axes.map((k) => bound(k, 1) - origin[k])) / LATTICE;
  const sizesAt = (point: readonly number[], among: readonly number[]): number[] => {
    const x = point.map((steps, k) => origin[k] + unit * steps);
    return among.map((at) => {
      let squared = 0;
      for (let k = 0; k < d; k++) squared += (x[k] - balls[at + k]) ** 2;
      return balls[at + d + 1] + GRADATION * Math.max(0, Math.sqrt(squared) - balls[at + d]);
    });
  };
  const least = (sizes: readonly number[]): number => sizes.reduce((a, b) => Math.min(a, b));
  const cornersOf = (corner: readonly number[], side: number): number[][] =>
    Array.from({ length: 2 ** d }, (_, i) => corner.map((x, k) => x + side * ((i >> k) & 1)));

  const boxes: SizeBox[] = [];
  const visit = (corner: readonly number[], side: number, among: readonly number[]): void => {
    const sizes = sizesAt(
      corner.map((x) => x + side / 2),
      among,
    );
    const size = least(sizes);
    // No other ball can give the least size anywhere in the box.
    const near = among.filter((_, i) => sizes[i] <= size + GRADATION * Math.sqrt(d) * side * unit);
    if (side > 1 && side * unit > BOX * size)
      for (const part of cornersOf(corner, side / 2)) visit(part, side / 2, near);
    else boxes.push({ corner, side, sizes: cornersOf(corner, side).map((point) => least(sizesAt(point, near))) });
  };
  visit(
    axes.map(() => 0),
    LATTICE,
    all,
  );
  return { origin, unit, boxes };
}
