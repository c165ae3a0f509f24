import { gatherNodes } from '../blocks.js';

const LEAF_SIZE = 8;

/** Below this depth ranges are halved by count, which bounds the recursion on extremely graded meshes. */
const MAX_SPATIAL_DEPTH = 96;

/** A hierarchy of axis-aligned boxes, for searches in logarithmic time. */
export class BoxTree {
  /** The items, reordered so that each branch holds a range. */
  private readonly items: Int32Array;
  /** The low corner, then the high corner, of each item, in that new order. */
  private readonly boxes: Float64Array;
  private readonly dimension: number;
  /** For each branch, the range of its items and its second child, or 0 for a leaf. The first child follows it. */
  private readonly branches: number[] = [];
  private readonly bounds: Float64Array;
  private readonly pending = new Int32Array(MAX_SPATIAL_DEPTH + 34);

  constructor(boxes: Float64Array, dimension: number) {
    const count = boxes.length / (2 * dimension);
    this.dimension = dimension;
    this.items = new Int32Array(count);
    // Twice the centres, by axis. They move with the items, so that each pass reads memory in order.
    const centres = Array.from({ length: dimension }, () => new Float64Array(count));
    for (let i = 0; i < count; i++) {
      this.items[i] = i;
      for (let k = 0; k < dimension; k++)
        centres[k][i] = boxes[2 * dimension * i + k] + boxes[(2 * i + 1) * dimension + k];
    }
    this.split(centres, 0, count, 0);
    this.boxes = gatherNodes(boxes, this.items, 2 * dimension);
    this.bounds = new Float64Array((this.branches.length / 3) * 2 * dimension);
    for (let branch = this.branches.length / 3 - 1; branch >= 0; branch--) this.enclose(branch);
  }

  /** Calls `visit` for the items whose box holds a point, until it returns true. */
  search(point: Float64Array, visit: (item: number) => boolean): boolean {
    const { branches, bounds, boxes, items, pending } = this;
    pending[0] = 0;
    for (let count = 1; count > 0;) {
      const branch = pending[--count];
      if (!this.holds(bounds, branch, point)) continue;
      if (branches[3 * branch + 2] > 0) {
        pending[count++] = branches[3 * branch + 2];
        pending[count++] = branch + 1;
        continue;
      }
      for (let i = branches[3 * branch]; i < branches[3 * branch + 1]; i++) {
        if (this.holds(boxes, i, point) && visit(items[i])) return true;
      }
    }
    return false;
  }

  /** The item whose box is nearest to a point. */
  nearest(point: Float64Array): number {
    const { branches, items, bounds } = this;
    let best = items[0];
    let least = Infinity;
    const descend = (branch: number): void => {
      const second = branches[3 * branch + 2];
      if (second > 0) {
        const toFirst = this.squaredDistance(bounds, branch + 1, point);
        const toSecond = this.squaredDistance(bounds, second, point);
        if (Math.min(toFirst, toSecond) < least) descend(toFirst <= toSecond ? branch + 1 : second);
        if (Math.max(toFirst, toSecond) < least) descend(toFirst <= toSecond ? second : branch + 1);
        return;
      }
      for (let i = branches[3 * branch]; i < branches[3 * branch + 1]; i++) {
        const distance = this.squaredDistance(this.boxes, i, point);
        if (distance >= least) continue;
        least = distance;
        best = items[i];
      }
    };
    descend(0);
    return best;
  }

  private holds(boxes: Float64Array, index: number, point: Float64Array): boolean {
    const { dimension } = this;
    for (let k = 0, at = 2 * dimension * index; k < dimension; k++, at++) {
      if (point[k] < boxes[at] || point[k] > boxes[at + dimension]) return false;
    }
    return true;
  }

  private squaredDistance(boxes: Float64Array, index: number, point: Float64Array): number {
    const { dimension } = this;
    let sum = 0;
    for (let k = 0, at = 2 * dimension * index; k < dimension; k++, at++) {
      const gap = Math.max(boxes[at] - point[k], point[k] - boxes[at + dimension], 0);
      sum += gap * gap;
    }
    return sum;
  }

  private split(centres: Float64Array[], start: number, end: number, depth: number): void {
    const at = this.branches.push(start, end, 0) - 1;
    if (end - start <= LEAF_SIZE) return;
    let middle = depth < MAX_SPATIAL_DEPTH ? this.partition(centres, start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >>> 1;
    this.split(centres, start, middle, depth + 1);
    this.branches[at] = this.branches.length / 3;
    this.split(centres, middle, end, depth + 1);
  }

  /** Cuts a range at the mean of its widest axis, both judged from a sample, and returns where the upper part starts. */
  private partition(centres: Float64Array[], start: number, end: number): number {
    const { items } = this;
    const stride = Math.ceil((end - start) / 31);
    let axis = centres[0];
    let widest = -1;
    let cut = 0;
    for (const values of centres) {
      // prettier-ignore
      let low = Infinity, high = -Infinity, sum = 0, count = 0;
      for (let i = start; i < end; i += stride, count++) {
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
        sum += values[i];
      }
      if (high - low <= widest) continue;
      axis = values;
      widest = high - low;
      cut = sum / count;
    }
    for (let i = start, j = end - 1; ; i++, j--) {
      while (i <= j && axis[i] < cut) i++;
      while (i < j && axis[j] >= cut) j--;
      if (i >= j) return i;
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
      for (let k = 0; k < centres.length; k++) {
        const centre = centres[k][i];
        centres[k][i] = centres[k][j];
        centres[k][j] = centre;
      }
    }
  }

  private enclose(branch: number): void {
    const { branches, bounds, boxes, dimension } = this;
    const size = 2 * dimension;
    const second = branches[3 * branch + 2];
    for (let k = 0; k < dimension; k++) {
      let low = Infinity;
      let high = -Infinity;
      if (second > 0) {
        low = Math.min(bounds[(branch + 1) * size + k], bounds[second * size + k]);
        high = Math.max(bounds[(branch + 1) * size + dimension + k], bounds[second * size + dimension + k]);
      } else {
        for (let i = branches[3 * branch]; i < branches[3 * branch + 1]; i++) {
          low = Math.min(low, boxes[i * size + k]);
          high = Math.max(high, boxes[i * size + dimension + k]);
        }
      }
      bounds[branch * size + k] = low;
      bounds[branch * size + dimension + k] = high;
    }
  }
}
