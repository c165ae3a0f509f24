import { InputError } from '@mor/core';
import type { CellBlock } from '../blocks.js';
import type { MeshGroup } from '../groups.js';
import { MAX_CELLS, roughly } from '../limits.js';

/** The lowest and the highest corner of a box. */
export type Corners = readonly (readonly number[])[];

const SIDES = ['left', 'right', 'bottom', 'top', 'front', 'back'];

/** The evenly spaced nodes of a box, x running fastest. */
export class Lattice {
  readonly dimension: number;
  readonly nodeCount: number;
  /** The number of boxes between the nodes. */
  readonly boxCount: number;
  /** The coordinates along each axis. */
  readonly axes: Float64Array[];
  private readonly counts: readonly number[];

  constructor(dimension: number, corners: Corners, counts: readonly number[], cellsPerBox: number) {
    const [low, high] = corners;
    const isBox = corners.length === 2 && low.length === dimension && high.length === dimension;
    if (!isBox || !low.every((x, k) => x < high[k] && Number.isFinite(high[k] - x))) {
      throw new InputError(
        `A ${dimension}D grid needs a finite low corner and a higher one, not ${corners.map((x) => `(${String(x)})`).join(' and ')}.`,
      );
    }
    if (counts.length !== dimension || !counts.every((count) => Number.isInteger(count) && count > 0)) {
      throw new InputError(
        `A ${dimension}D grid needs a positive whole number of cells per axis, not ${String(counts)}.`,
      );
    }
    this.dimension = dimension;
    this.counts = counts;
    this.boxCount = counts.reduce((product, count) => product * count);
    this.nodeCount = counts.reduce((product, count) => product * (count + 1), 1);
    if (this.boxCount * cellsPerBox > MAX_CELLS) {
      throw new InputError(
        `This grid would have ${roughly(this.boxCount * cellsPerBox)} cells, and the limit is ${roughly(MAX_CELLS)}. Ask for a coarser one.`,
      );
    }
    this.axes = counts.map((count, k) =>
      new Float64Array(count + 1).map((_, i) => (i === count ? high[k] : low[k] + ((high[k] - low[k]) * i) / count)),
    );
    if (this.axes.some((axis) => axis.some((x, i) => x <= axis[i - 1]))) {
      throw new InputError('This grid is too fine for its distance from the origin: nodes coincide. Move it closer.');
    }
  }

  /** The coordinates of the nodes, with room for `spare` more. */
  nodes(spare = 0): Float64Array {
    const { dimension, nodeCount } = this;
    const nodes = new Float64Array((nodeCount + spare) * dimension);
    this.axes.forEach((axis, k) => {
      const stride = this.stride(k);
      for (let node = 0; node < nodeCount;) {
        for (let i = 0; i < axis.length; i++) for (let j = 0; j < stride; j++) nodes[node++ * dimension + k] = axis[i];
      }
    });
    return nodes;
  }

  /** The step in node number along an axis. */
  stride(axis: number): number {
    return this.counts.slice(0, axis).reduce((product, count) => product * (count + 1), 1);
  }

  /** Repeats `pattern`, node numbers relative to a box's lowest, over the boxes that extend along some axes from `start`. */
  tile(pattern: readonly number[], along: readonly number[], start = 0): Int32Array {
    const [nx = 1, ny = 1, nz = 1] = along.map((axis) => this.counts[axis]);
    const [sx = 0, sy = 0, sz = 0] = along.map((axis) => this.stride(axis));
    const connectivity = new Int32Array(nx * ny * nz * pattern.length);
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        for (let i = 0; i < nx; i++) {
          const lowest = start + i * sx + j * sy + k * sz;
          for (let a = 0; a < pattern.length; a++) connectivity[at++] = lowest + pattern[a];
        }
      }
    }
    return connectivity;
  }

  /** The sides as groups with outward normals, tagged from 1 in the order low x, high x, low y, … */
  sides(): MeshGroup[] {
    const { dimension } = this;
    return SIDES.slice(0, 2 * dimension).map((name, side) => {
      const [axis, isHigh] = [side >> 1, side % 2 === 1];
      const along = [1, 2].slice(0, dimension - 1).map((step) => (axis + step) % dimension);
      const [u, v] = along.map((k) => this.stride(k));
      const tile = (pattern: number[], isForward: boolean): Int32Array =>
        this.tile(
          isForward ? pattern : pattern.toReversed(),
          along,
          isHigh ? this.counts[axis] * this.stride(axis) : 0,
        );
      const block: CellBlock =
        dimension === 1
          ? { type: 'point', connectivity: tile([0], true), signs: Int8Array.of(isHigh ? 1 : -1) }
          : dimension === 2
            ? { type: 'line2', connectivity: tile([0, u], isHigh === (axis === 0)) }
            : { type: 'tri3', connectivity: tile([0, u, u + v, 0, u + v, v], isHigh) };
      return { dimension: dimension - 1, tag: side + 1, name, blocks: [block] };
    });
  }

  /** Glues the high side to the low one along the marked axes. */
  glue(isPeriodic: readonly boolean[], spare = 0): Int32Array | undefined {
    if (!isPeriodic.includes(true)) return undefined;
    const periodic = new Int32Array(this.nodeCount + spare).map((_, node) => node);
    this.counts.forEach((count, axis) => {
      if (!isPeriodic[axis]) return;
      const stride = this.stride(axis);
      for (let node = 0; node < this.nodeCount; node++) {
        if (Math.floor(node / stride) % (count + 1) === count) periodic[node] -= count * stride;
      }
    });
    return periodic;
  }
}
