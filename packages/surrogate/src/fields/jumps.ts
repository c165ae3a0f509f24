import { type CellTable, innerShapes } from './cells.js';
import type { Property } from './property.js';

/** A change of a constant by more than this share of its scale is a jump. */
const JUMP = 1e-3;

/** By order, the interpolation error beyond which a cell does not resolve a modulus. */
const UNRESOLVED = [0.25, 0.05];

/** A change of a modulus by this factor is a jump if its cell does not resolve it. */
const CONTRAST = 4;

/** A jump anywhere in a cell gives an interpolation error of more than this share of its height. */
const SUSPECT = 0.05;

/** A change is a jump if this share of it lies within an eighth of the way from the centre. A square root has less. */
const CONCENTRATED = 0.4;
const BISECTIONS = 3;

/** How the material jumps inside a cell: which constant tells its two sides apart, and a value between them. */
export interface Cut {
  /** An index into the material's `jumping`. */
  readonly constant: number;
  readonly middle: number;
  /** The cell does not resolve its material, but has no jump of its own: it may be at the foot of one. */
  readonly mild: boolean;
}

/** A material at the samples of its cells. */
export interface Survey {
  /** By constant and sample. */
  readonly values: readonly Float64Array[];
  /** By constant, what a change in it is measured against. A modulus has none, since it is its own scale. */
  readonly scales: readonly (number | undefined)[];
  /** The cells that a jump runs through, or a change too steep for them. */
  readonly cuts: Map<number, Cut>;
}

/** Whether a sample and a site, whose constants are in `ofSites`, have different materials. */
export function jumps({ values, scales }: Survey, sample: number, ofSites: readonly number[][], site: number): boolean {
  for (let k = 0; k < values.length; k++) {
    const value = values[k][sample];
    if (Math.abs(value - ofSites[k][site]) > JUMP * (scales[k] ?? Math.abs(value))) return true;
  }
  return false;
}

/** Looks for jumps in a material that is a formula of the position. It is sampled at the nodes of each cell, and inside. */
export class JumpFinder {
  /** The first sample of each of `cells`. Those at its nodes come first. */
  readonly starts: Int32Array;
  private readonly points: Float64Array;

  constructor(
    private readonly table: CellTable,
    private readonly constants: readonly Property[],
    private readonly cells: Int32Array,
  ) {
    const { elements, mesh } = table;
    const starts = (this.starts = new Int32Array(cells.length + 1));
    cells.forEach((cell, c) => (starts[c + 1] = starts[c] + elements[cell].nodeCount + elements[cell].vertexCount + 1));
    const points = (this.points = new Float64Array(3 * starts[cells.length]));
    cells.forEach((cell, c) => {
      let sample = starts[c];
      for (const node of table.nodesOf(cell))
        table.inset(cell, mesh.nodes, node * mesh.dimension, points, 3 * sample++);
      for (const shape of innerShapes(elements[cell])) table.place(cell, shape, points, 3 * sample++);
    });
  }

  survey(mu: Float64Array): Survey {
    const { points, constants } = this;
    const values = constants.map(() => new Float64Array(points.length / 3));
    constants.forEach((constant, k) => constant.evaluate(points, mu, values[k]));
    const scales = constants.map(({ kind }, k) => ({ modulus: undefined, ratio: 1, signed: spanOf(values[k]) })[kind]);
    const cuts = new Map<number, Cut>();
    const survey = { values, scales, cuts };
    for (const constant of constants.keys()) {
      this.cells.forEach((cell, c) => {
        const cut = cuts.get(cell)?.mild === false ? undefined : this.cutOf(c, constant, survey, mu);
        if (cut) cuts.set(cell, cut);
      });
    }
    if ([...cuts.values()].every(({ mild }) => mild)) cuts.clear();
    return survey;
  }

  private cutOf(c: number, constant: number, survey: Survey, mu: Float64Array): Cut | undefined {
    const values = survey.values[constant];
    const scale = survey.scales[constant];
    const first = this.starts[c];
    let lowest = first;
    let highest = first;
    for (let sample = first; sample < this.starts[c + 1]; sample++) {
      if (values[sample] < values[lowest]) lowest = sample;
      if (values[sample] > values[highest]) highest = sample;
    }
    const height = values[highest] - values[lowest];
    if (height <= JUMP * (scale ?? Math.abs(values[highest]))) return undefined;
    const cut = { constant, middle: values[lowest] + height / 2, mild: false };

    const element = this.table.elements[this.cells[c]];
    const centre = first + element.nodeCount;
    const shapes = innerShapes(element);
    const limit = UNRESOLVED[element.order - 1];
    let worst = 0;
    let unresolved = false;
    for (let q = 0; q < shapes.length; q++) {
      const error = interpolationError(shapes[q], values, first, centre + q);
      unresolved ||= scale === undefined && error > limit * values[centre + q];
      worst = Math.max(worst, error);
    }
    if (unresolved && values[highest] > CONTRAST * values[lowest]) {
      // An exponential grading is no jump, however coarse the mesh.
      const logs = values.slice(first, this.starts[c + 1]).map(Math.log);
      if (shapes.some((shape, q) => interpolationError(shape, logs, 0, centre - first + q) > limit)) return cut;
    }
    // A segment from the centre stays inside a curved cell, outside which a formula may have no value.
    const far = values[centre] > cut.middle ? lowest : highest;
    if (worst > SUSPECT * height && this.steepestChange(constant, values, centre, far, mu) > CONCENTRATED * height)
      return cut;
    return unresolved ? { ...cut, mild: true } : undefined;
  }

  /** Halves the segment between two samples, keeping the half with the larger change, and returns what is left. */
  private steepestChange(constant: number, values: Float64Array, from: number, to: number, mu: Float64Array): number {
    const ends = [from, to].map((sample) => ({
      point: this.points.slice(3 * sample, 3 * sample + 3),
      value: values[sample],
    }));
    const out = new Float64Array(1);
    for (let step = 0; step < BISECTIONS; step++) {
      const point = ends[0].point.map((x, i) => (x + ends[1].point[i]) / 2);
      this.constants[constant].evaluate(point, mu, out);
      const [value] = out;
      ends[Math.abs(value - ends[0].value) > Math.abs(value - ends[1].value) ? 1 : 0] = { point, value };
    }
    return Math.abs(ends[0].value - ends[1].value);
  }
}

/** The difference of the extremes. In values that are all alike, rounding must not pass for one. */
function spanOf(values: Float64Array): number {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return Math.max(high - low, 1e-6 * Math.abs(high));
}

/** How far the interpolant of the nodal values from `first` on misses the value of an inner sample. */
function interpolationError(shape: Float64Array, values: Float64Array, first: number, sample: number): number {
  let error = -values[sample];
  for (let a = 0; a < shape.length; a++) error += shape[a] * values[first + a];
  return Math.abs(error);
}
