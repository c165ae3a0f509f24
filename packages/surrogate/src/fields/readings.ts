import { CellValues } from '@mor/mesh';
import { type CellTable, centreOf } from './cells.js';
import type { Solid } from './materials.js';
import type { SiteLayout } from './sites.js';

/** How many rings of cells around a cut cell are searched for whole ones on each side. */
const RINGS = 3;

/** A point in a cut cell, and the nearest site on each side of the jump. */
export interface Blend {
  readonly material: number;
  /** The constant that jumps, as in `Cut`. */
  readonly constant: number;
  readonly point: Float64Array;
  readonly low: number;
  readonly high: number;
}

/**
 * The stresses that are asked for. Each reading is a weighted sum of the stress tensors of some sources.
 * The sources are the sites of the layout, and after them the blends.
 */
export class Readings {
  /** The terms of reading i are `pointers[i]` to `pointers[i + 1] - 1`. */
  readonly pointers = [0];
  readonly sources: number[] = [];
  readonly weights: number[] = [];
  readonly blends: Blend[] = [];
  /** If given, only these cells lend their gradients. */
  cells: Uint8Array | undefined;
  private readonly table: CellTable;
  private readonly donors = new Map<number, number[][]>();

  constructor(
    readonly solid: Solid,
    readonly layout: SiteLayout,
  ) {
    this.table = solid.sides.table;
  }

  get count(): number {
    return this.pointers.length - 1;
  }

  /** Adds a term to the reading that `close` ends. */
  add(source: number, weight = 1): this {
    this.sources.push(source);
    this.weights.push(weight);
    return this;
  }

  close(): void {
    this.pointers.push(this.sources.length);
  }

  /** The source for a point of a cut cell. Its side is that of the material at `side`, by default the point itself. */
  blend(cell: number, point: Float64Array, side = point): number {
    const { dimension, nodes: x } = this.solid.mesh;
    const distance = (site: number): number => {
      let sum = 0;
      for (let i = 0; i < dimension; i++) sum += (x[this.layout.nodes[site] * dimension + i] - point[i]) ** 2;
      return sum;
    };
    const [low, high] = this.donorsOf(cell).map((sites) => sites.reduce((a, b) => (distance(b) < distance(a) ? b : a)));
    const inside = new Float64Array(3);
    this.table.inset(cell, side, 0, inside, 0);
    const material = this.solid.cellMaterials[cell];
    const { constant } = this.layout.cuts.get(cell)!;
    return this.layout.count + this.blends.push({ material, constant, point: inside, low, high }) - 1;
  }

  /** The sites of the nearest whole cells on each side of a cut cell's jump. A layer thinner than a cell has none. */
  private donorsOf(cell: number): number[][] {
    const known = this.donors.get(cell);
    if (known) return known;
    const { table, layout } = this;
    const { cellMaterials } = this.solid;
    const { constant, middle } = layout.cuts.get(cell)!;
    const sitesOf = (of: number): Int32Array => layout.ofEntry.subarray(table.starts[of], table.starts[of + 1]);
    const sideOf = (site: number): number => Number(layout.constants[constant][site] > middle);
    const sides = [new Set<number>(), new Set<number>()];
    const seen = new Set([cell]);
    for (let ring = [cell], depth = 0; depth < RINGS && sides.some(({ size }) => size === 0); depth++) {
      const nodes = new Set(ring.flatMap((inner) => [...table.nodesOf(inner)]));
      ring = [];
      for (const node of nodes) {
        for (const other of table.around(node)) {
          if (seen.has(other) || cellMaterials[other] !== cellMaterials[cell]) continue;
          seen.add(other);
          ring.push(other);
          if (!layout.cuts.has(other)) for (const site of sitesOf(other)) sides[sideOf(site)].add(site);
        }
      }
    }
    const [low, high] = sides.map((sites, side) =>
      sites.size > 0 ? [...sites] : [...sitesOf(cell)].filter((site) => sideOf(site) === side),
    );
    const donors = [low.length > 0 ? low : high, high.length > 0 ? high : low];
    this.donors.set(cell, donors);
    return donors;
  }
}

/** One reading for each node. At an interface it is the mean of the sides, weighted by the size of their cells. */
export function nodalReadings(solid: Solid, layout: SiteLayout): Readings {
  const { mesh, sides } = solid;
  const readings = new Readings(solid, layout);
  const sizes = sides.discontinuous ? siteSizes(solid, layout) : undefined;
  const sources = Int32Array.from(layout.nodes.keys());
  for (const cell of layout.cuts.keys()) {
    for (let entry = sides.table.starts[cell]; entry < sides.table.starts[cell + 1]; entry++) {
      const site = layout.ofEntry[entry];
      const at = layout.nodes[site] * mesh.dimension;
      if (sources[site] === site) sources[site] = readings.blend(cell, mesh.nodes.subarray(at, at + mesh.dimension));
    }
  }
  const first = new Int32Array(mesh.nodeCount).fill(-1);
  const next = new Int32Array(layout.count);
  const totals = new Float64Array(mesh.nodeCount);
  for (let site = layout.count - 1; site >= 0; site--) {
    const node = layout.nodes[site];
    next[site] = first[node];
    first[node] = site;
    if (sizes) totals[node] += sizes[site];
  }
  for (let node = 0; node < mesh.nodeCount; node++) {
    for (let site = first[node]; site >= 0; site = next[site])
      readings.add(sources[site], sizes ? sizes[site] / totals[node] : 1);
    readings.close();
  }
  return readings;
}

function siteSizes({ mesh, sides: { table } }: Solid, { count, ofEntry }: SiteLayout): Float64Array {
  const sizes = new Float64Array(count);
  let cell = 0;
  for (const block of mesh.blocks) {
    if (block.connectivity.length === 0) continue;
    const values = new CellValues(mesh, block, { points: centreOf(table.elements[cell]), weights: Float64Array.of(1) });
    for (let c = 0; c < values.cellCount; c++, cell++) {
      values.reinit(c);
      for (let at = table.starts[cell]; at < table.starts[cell + 1]; at++) sizes[ofEntry[at]] += values.weights[0];
    }
  }
  return sizes;
}
