import {
  type CellBlock,
  type CellValues,
  type MeshGroup,
  type QuadratureRule,
  type ReferenceElement,
  referenceElement,
} from '@mor/mesh';
import type { CellTable } from '../fields/cells.js';
import type { Solid } from '../fields/materials.js';
import type { Measure } from '../fields/measure.js';
import { Readings } from '../fields/readings.js';
import type { SiteLayout } from '../fields/sites.js';
import type { Location } from '../locate.js';
import { checkMeasure, maskOf } from './support.js';

/** By dimension, the points of the rule that finds how much of a cut cell lies on each side. */
const CUT_POINTS = [1, 64, 89, 144];

/** The steps of a Kronecker sequence along the second and the third axis. */
const STEPS = [(Math.sqrt(5) - 1) / 2, Math.SQRT2 - 1];

/** A weighted mean of stresses. Each reading has one source, and the weights add up to 1. */
export interface StressMean {
  readonly readings: Readings;
  readonly weights: Float64Array;
}

/** Makes a mean for a layout of the sites. */
export type MeanPlan = (solid: Solid, layout: SiteLayout) => StressMean;

/** The stress at a point, on the side of any jump that the point is on. */
export function pointStress({ cell, weights }: Location): MeanPlan {
  return (solid, layout) => {
    const { table } = solid.sides;
    const sum = new SourceWeights(solid, layout);
    if (layout.cuts.has(cell)) sum.addPoint(cell, table.place(cell, weights, new Float64Array(3)), 1);
    else weights.forEach((weight, a) => sum.addEntry(table.starts[cell] + a, weight));
    return sum.finish(1);
  };
}

/**
 * The mean stress over a group or the whole mesh: by measure or, for points, by node.
 * A face takes the side of its cell, and one on an interface the mean of both.
 */
export function meanStress(group: MeshGroup | undefined): MeanPlan {
  return (solid, layout) => {
    const { mesh, sides } = solid;
    const sum = new SourceWeights(solid, layout, solid.measure.forMean((group ?? mesh).blocks));
    if (group && group.dimension < mesh.dimension) {
      for (const block of group.blocks) sum.addBlock(block, (_, nodes) => cellsHolding(sides.table, nodes));
      return sum.finish();
    }
    const cells = group?.cells && maskOf(group.cells, mesh.cellCount);
    let first = 0;
    for (const block of mesh.blocks) {
      sum.addBlock(block, (c) => (cells?.[first + c] === 0 ? undefined : [first + c]));
      first += block.connectivity.length / referenceElement(block.type).nodeCount;
    }
    // A cut cell needs the gradients of its neighbours, which may be outside the group.
    if (sum.readings.blends.length === 0) sum.readings.cells = cells;
    return sum.finish();
  };
}

/** Sums up the weight of each source. */
class SourceWeights {
  readonly readings: Readings;
  private readonly table: CellTable;
  private readonly ofSite: Float64Array;
  private readonly ofBlend: number[] = [];
  private readonly seenPoints = new Set<number>();

  constructor(
    solid: Solid,
    private readonly layout: SiteLayout,
    private readonly measure: Pick<Measure, 'cellValues'> = solid.measure,
  ) {
    this.readings = new Readings(solid, layout);
    this.table = solid.sides.table;
    this.ofSite = new Float64Array(layout.count);
  }

  addEntry(entry: number, weight: number): void {
    this.ofSite[this.layout.ofEntry[entry]] += weight;
  }

  addPoint(cutCell: number, point: Float64Array, weight: number): void {
    this.readings.blend(cutCell, point);
    this.ofBlend.push(weight);
  }

  /** Integrates over the elements of a block. `cellsOf` gives the cells that each lies in, or nothing to leave it out. */
  addBlock(block: CellBlock, cellsOf: (index: number, nodes: Int32Array) => readonly number[] | undefined): void {
    const { table, layout } = this;
    const { mesh } = table;
    if (block.type === 'point') return block.connectivity.forEach((node) => this.addPointElement(node));
    const element = referenceElement(block.type);
    const { nodeCount: n, order, quadrature } = element;
    const plain = this.measure.cellValues(block, quadrature(2 * order + 1));
    const fine = layout.cuts.size > 0 ? this.measure.cellValues(block, evenRule(element)) : plain;
    for (let index = 0; index < plain.cellCount; index++) {
      const nodes = block.connectivity.subarray(index * n, (index + 1) * n);
      const cells = cellsOf(index, nodes);
      if (!cells) continue;
      plain.reinit(index);
      // A curve that runs through cells, and not along their edges, has only its nodes in the mesh.
      if (cells.length === 0) nodes.forEach((node, a) => this.addNode(node, integral(plain, a)));
      for (const cell of cells) {
        if (layout.cuts.has(cell)) {
          fine.reinit(index);
          fine.weights.forEach((weight, q) =>
            this.addPoint(cell, fine.points.subarray(q * mesh.dimension), weight / cells.length),
          );
        } else {
          for (let a = 0; a < n; a++)
            this.addEntry(table.nodes.indexOf(nodes[a], table.starts[cell]), integral(plain, a) / cells.length);
        }
      }
    }
  }

  /** Divides the weights by `total`, which is their sum unless it is given. */
  finish(total?: number): StressMean {
    const { readings, layout } = this;
    const weights: number[] = [];
    const read = (source: number, weight: number): void => {
      readings.add(source).close();
      weights.push(weight);
    };
    this.ofSite.forEach((weight, site) => weight !== 0 && read(site, weight));
    this.ofBlend.forEach((weight, b) => read(layout.count + b, weight));
    const measure = total ?? checkMeasure(weights.reduce((a, b) => a + b, 0));
    return { readings, weights: Float64Array.from(weights, (weight) => weight / measure) };
  }

  private addPointElement(node: number): void {
    if (!this.seenPoints.has(node)) this.addNode(node, 1);
    this.seenPoints.add(node);
  }

  private addNode(node: number, weight: number): void {
    const { table, layout } = this;
    const { dimension, nodes: x } = table.mesh;
    const cells = table.around(node);
    for (const cell of cells) {
      if (layout.cuts.has(cell)) this.addPoint(cell, x.subarray(node * dimension), weight / cells.length);
      else this.addEntry(table.nodes.indexOf(node, table.starts[cell]), weight / cells.length);
    }
  }
}

/** Evenly spread points of equal weight. Gauss points lie in a few planes, which a jump crosses all at once. */
function evenRule({ dimension: d, vertexCount, nodes, quadrature }: ReferenceElement): QuadratureRule {
  const count = CUT_POINTS[d];
  const points = new Float64Array(count * d);
  for (let q = 0; q < count; q++) {
    const inCube = [1 / count, ...STEPS].slice(0, d).map((step) => ((q + 0.5) * step) % 1);
    if (vertexCount === 6) {
      const [low, high] = inCube.slice(0, 2).sort((a, b) => a - b);
      points.set([low, high - low, 2 * inCube[2] - 1], q * d);
      continue;
    }
    if (vertexCount > d + 1) {
      inCube.forEach((x, k) => (points[q * d + k] = 2 * x - 1));
      continue;
    }
    // The gaps between sorted uniform numbers are uniform barycentric coordinates.
    const ends = [0, ...inCube.sort((a, b) => a - b), 1];
    for (let a = 0; a <= d; a++) {
      for (let k = 0; k < d; k++) points[q * d + k] += (ends[a + 1] - ends[a]) * nodes[a * d + k];
    }
  }
  const measure = quadrature(1).weights.reduce((a, b) => a + b);
  return { points, weights: new Float64Array(count).fill(measure / count) };
}

/** The cells that have all these nodes. */
export function cellsHolding(table: CellTable, nodes: Int32Array): number[] {
  return [...table.around(nodes[0])].filter((cell) => nodes.every((node) => table.nodesOf(cell).includes(node)));
}

/** The integral of shape function `a` over the current cell. */
function integral({ pointCount, nodeCount, weights, shape }: CellValues, a: number): number {
  let sum = 0;
  for (let q = 0; q < pointCount; q++) sum += weights[q] * shape[q * nodeCount + a];
  return sum;
}
