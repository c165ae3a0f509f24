import { CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { CellTable, centreOf } from './cells.js';
import { axisTolerance } from './measure.js';
import { gradients, scalarGradients, type VectorRows } from './kernels.js';
import type { Stencil } from './patch.js';
import type { Sites } from './sites.js';

type SiteEntries = Pick<Sites, 'count' | 'ofEntry'>;

interface RecoveryOptions {
  readonly stencils?: ReadonlyMap<number, Stencil>;
  readonly centred?: boolean;
  /** Whether the solution is one number at each node, and not a displacement. */
  readonly scalar?: boolean;
  /** In a body of revolution, the node of each site. Their hoop strains then follow the gradients. */
  readonly rings?: Int32Array | undefined;
  /** For a scalar, the node of each site. The values there then follow the gradients. */
  readonly values?: Int32Array | undefined;
}

/** A Jacobian this much smaller at a node than at the centre is singular, as at the tip of a quarter-point cell. */
const SINGULAR = 1e-8;

/**
 * The sparse linear map from nodal values to their gradient at each site:
 * the mean of the gradients there of the cells around it, weighted by their size, unless a stencil is given for it.
 */
export class GradientRecovery {
  /** The length of the gradients at all sites. */
  readonly size: number;
  private readonly dimension: number;
  private readonly scalar: boolean;
  /** For each ring its node, and the inverse of its radius, which is 0 on the axis. */
  private readonly rings: { nodes: Int32Array; curvatures: Float64Array } | undefined;
  private readonly valueNodes: Int32Array | undefined;
  private readonly rows: VectorRows;

  /** The recovery whose sites are the centres of the cells. */
  static atCentres(mesh: Mesh): GradientRecovery {
    const { starts, nodes } = new CellTable(mesh);
    const ofEntry = new Int32Array(nodes.length).fill(-1);
    for (let cell = 0; cell < mesh.cellCount; cell++) ofEntry[starts[cell]] = cell;
    return new GradientRecovery(mesh, { count: mesh.cellCount, ofEntry }, { centred: true });
  }

  constructor(
    mesh: Mesh,
    sites: SiteEntries,
    { stencils: given = new Map(), centred, scalar = false, rings, values: valueNodes }: RecoveryOptions,
  ) {
    const d = (this.dimension = mesh.dimension);
    this.scalar = scalar;
    this.size = sites.count * (scalar ? d : d * d) + ((rings ?? valueNodes)?.length ?? 0);
    this.valueNodes = valueNodes;
    this.rings = rings && { nodes: rings, curvatures: curvaturesOf(mesh, rings) };
    const { pointers, neighbours } = pattern(mesh, sites, given);
    const weights = new Float64Array(neighbours.length * d);
    const rows = { pointers, neighbours, weights };
    const sizes = new Float64Array(sites.count);
    // Where each node is in the row of the current site.
    const places = new Int32Array(mesh.nodeCount);
    let entry = 0;
    for (const block of mesh.blocks) {
      const { connectivity } = block;
      const element = referenceElement(block.type);
      const n = element.nodeCount;
      const points = Float64Array.of(...element.nodes, ...centreOf(element));
      const values = new CellValues(mesh, block, { points, weights: new Float64Array(n + 1).fill(1) });
      for (let cell = 0; cell * n < connectivity.length; cell++) {
        let ready = false;
        for (let a = 0; a < n; a++) {
          const site = sites.ofEntry[entry++];
          if (site < 0) continue;
          if (!ready) values.reinit(cell);
          ready = true;
          const size = values.weights[n];
          const q = !centred && values.weights[a] > SINGULAR * size ? a : n;
          sizes[site] += size;
          addGradients(rows, site, places, connectivity, cell * n, values, q, size);
        }
      }
    }
    sizes.forEach((size, site) => {
      for (let at = pointers[site] * d; at < pointers[site + 1] * d; at++) weights[at] /= size;
    });
    for (const [site, stencil] of given) {
      for (const [node, vector] of stencil) weights.set(vector, neighbours.indexOf(node, pointers[site]) * d);
    }
    this.rows = withoutZeros(rows, d);
  }

  /** How many numbers `apply` reads. */
  get cost(): number {
    return 2 * this.rows.weights.length;
  }

  /** Writes H = grad u, row-major, site after site. */
  apply(u: Float64Array, H: Float64Array): void {
    (this.scalar ? scalarGradients : gradients)(this.dimension, this.rows, u, H);
    const { valueNodes } = this;
    valueNodes?.forEach((node, site) => (H[this.size - valueNodes.length + site] = u[node]));
    if (!this.rings) return;
    const { nodes, curvatures } = this.rings;
    // On the axis, uₓ / x tends to ∂uₓ/∂x.
    for (let site = 0, at = 4 * nodes.length; site < nodes.length; site++, at++)
      H[at] = curvatures[site] === 0 ? H[4 * site] : u[2 * nodes[site]] * curvatures[site];
  }
}

/** Adds to the row of a site `size` times the gradients at point q of the cell whose nodes start at `first`. */
// prettier-ignore
function addGradients(
  { pointers, neighbours, weights }: VectorRows, site: number, places: Int32Array,
  connectivity: Int32Array, first: number, { gradient, nodeCount: n }: CellValues, q: number, size: number,
): void {
  const d = weights.length / neighbours.length;
  for (let at = pointers[site], end = pointers[site + 1]; at < end; at++) places[neighbours[at]] = at;
  for (let b = 0, from = q * n * d; b < n; b++, from += d) {
    const at = places[connectivity[first + b]] * d;
    weights[at] += size * gradient[from];
    if (d > 1) weights[at + 1] += size * gradient[from + 1];
    if (d > 2) weights[at + 2] += size * gradient[from + 2];
  }
}

function curvaturesOf(mesh: Mesh, nodes: Int32Array): Float64Array {
  const tolerance = axisTolerance(mesh);
  return Float64Array.from(nodes, (node) => (mesh.nodes[2 * node] > tolerance ? 1 / mesh.nodes[2 * node] : 0));
}

/** At a node of a quadratic cell, several shape functions have no slope. The arrays of `rows` are overwritten. */
function withoutZeros({ pointers, neighbours, weights }: VectorRows, d: number): VectorRows {
  let kept = 0;
  for (let row = 1, at = 0; row < pointers.length; row++) {
    for (; at < pointers[row]; at++) {
      let size = 0;
      for (let k = 0; k < d; k++) size += Math.abs((weights[kept * d + k] = weights[at * d + k]));
      if (size !== 0) neighbours[kept++] = neighbours[at];
    }
    pointers[row] = kept;
  }
  return { pointers, neighbours: neighbours.subarray(0, kept), weights: weights.subarray(0, kept * d) };
}

/** The nodes of the cells around each site and of its given stencil, in compressed rows. */
function pattern(
  mesh: Mesh,
  { count, ofEntry }: SiteEntries,
  given: ReadonlyMap<number, Stencil>,
): { pointers: Int32Array; neighbours: Int32Array } {
  const forEachPair = (visit: (site: number, node: number) => void): void => {
    for (const [site, stencil] of given) for (const node of stencil.keys()) visit(site, node);
    let entry = 0;
    for (const { type, connectivity } of mesh.blocks) {
      const n = referenceElement(type).nodeCount;
      for (let at = 0; at < connectivity.length; at++) {
        const site = ofEntry[entry++];
        if (site >= 0) for (let b = at - (at % n), end = b + n; b < end; b++) visit(site, connectivity[b]);
      }
    }
  };
  const ends = new Int32Array(count + 1);
  forEachPair((site) => ends[site + 1]++);
  for (let site = 0; site < count; site++) ends[site + 1] += ends[site];
  const repeated = new Int32Array(ends[count]);
  forEachPair((site, node) => (repeated[ends[site]++] = node));

  const pointers = new Int32Array(count + 1);
  const seenBy = new Int32Array(mesh.nodeCount).fill(-1);
  for (let site = 0, at = 0, kept = 0; site < count; site++) {
    for (; at < ends[site]; at++) {
      const node = repeated[at];
      if (seenBy[node] !== site) repeated[kept++] = node;
      seenBy[node] = site;
    }
    pointers[site + 1] = kept;
  }
  return { pointers, neighbours: repeated.slice(0, pointers[count]) };
}
