import type { Mesh } from '@mor/mesh';
import { combine, mapModes, type Modes } from '../combine.js';

/** The most candidates in a cluster. */
const CLUSTER_SIZE = 24;

/** A function of the short vector that a candidate has. */
export interface Objective {
  /** Of the vector that starts at `vectors[at]`. */
  value(vectors: Float64Array, at: number): number;
  /** It changes by no more than this times the Euclidean distance between two vectors. */
  readonly lipschitz: number;
}

/** The best candidate so far. */
export interface Best {
  value: number;
  node: number;
}

/** Candidates for a maximum. Each lies at a node, and has a vector of `width` entries that is linear in the coefficients. */
export interface Candidates {
  readonly nodes: Int32Array;
  readonly width: number;
  /** For each mode, the vectors of all candidates. */
  readonly modes: Modes;
}

/**
 * Finds the exact maximum over many candidates without a look at most, by branch and bound. Neighbours form a cluster,
 * whose vectors lie within Σₘ |cₘ| radiusₘ of their mean. A cluster that cannot beat the best so far is passed over.
 */
export class ClusterSearch {
  private readonly width: number;
  private readonly clusters: { readonly nodes: Int32Array; readonly modes: Modes; readonly vectors: Float64Array }[];
  /** For each mode, the mean vector and the radius of each cluster. */
  private readonly centres: Modes;
  private readonly radii: Modes;
  private readonly centre: Float64Array;
  private readonly bounds: Float64Array;

  constructor({ nodes, width, modes }: Candidates, mesh: Mesh) {
    this.width = width;
    const scratch = new Float64Array(CLUSTER_SIZE * width);
    const parts = clustersOf(nodes, mesh);
    const order = new Int32Array(nodes.length);
    parts.forEach((members, k) => order.set(members, k * CLUSTER_SIZE));
    const sorted = mapModes(modes, order.length * width, (mode, row) => {
      for (let i = 0; i < order.length; i++)
        for (let j = 0; j < width; j++) row[i * width + j] = mode[order[i] * width + j];
    });
    let end = 0;
    this.clusters = parts.map((members) => {
      const start = end;
      end += members.length * width;
      return {
        nodes: members.map((i) => nodes[i]),
        modes: sorted.map((mode) => mode.subarray(start, end)),
        vectors: scratch.subarray(0, end - start),
      };
    });
    this.centre = new Float64Array(parts.length * width);
    this.bounds = new Float64Array(parts.length);
    this.centres = modes.map(() => new Float64Array(this.centre.length));
    this.radii = modes.map((_, m) =>
      Float64Array.from(this.clusters, (cluster, k) =>
        enclose(cluster.modes[m], this.centres[m].subarray(k * width, (k + 1) * width)),
      ),
    );
  }

  /** Raises `best` to the largest value of any candidate. */
  improve(best: Best, coefficients: Float64Array, objective: Objective): void {
    const { bounds, centre, width } = this;
    combine(this.centres, coefficients, centre);
    combine(this.radii, coefficients.map(Math.abs), bounds);
    let first = 0;
    for (let k = 0; k < bounds.length; k++) {
      bounds[k] = objective.value(centre, k * width) + objective.lipschitz * bounds[k];
      if (bounds[k] > bounds[first]) first = k;
    }
    // The most promising cluster goes first, so that it rules out the others.
    this.visit(first, best, coefficients, objective);
    for (let k = 0; k < bounds.length; k++)
      if (k !== first && bounds[k] > best.value) this.visit(k, best, coefficients, objective);
  }

  private visit(k: number, best: Best, coefficients: Float64Array, objective: Objective): void {
    const { nodes, modes, vectors } = this.clusters[k];
    combine(modes, coefficients, vectors);
    for (let i = 0; i < nodes.length; i++) {
      const value = objective.value(vectors, i * this.width);
      if (value <= best.value || Number.isNaN(best.value)) continue;
      best.value = value;
      best.node = nodes[i];
    }
  }
}

/** Writes the mean of some vectors to `centre`, and returns the largest distance from it. */
function enclose(vectors: Float64Array, centre: Float64Array): number {
  const width = centre.length;
  const share = width / vectors.length;
  for (let at = 0; at < vectors.length; at += width)
    for (let j = 0; j < width; j++) centre[j] += share * vectors[at + j];
  let largest = 0;
  for (let at = 0; at < vectors.length; at += width) {
    let square = 0;
    for (let j = 0; j < width; j++) square += (vectors[at + j] - centre[j]) ** 2;
    largest = Math.max(largest, square);
  }
  return Math.sqrt(largest);
}

/** A job searches the same nodes in many bases. Any partition of as many gives the right maximum, so a checksum tells them apart. */
const partitions = new WeakMap<Mesh, Map<string, Int32Array[]>>();

/** The places in `nodes` of the members of each cluster. */
function clustersOf(nodes: Int32Array, mesh: Mesh): Int32Array[] {
  const known = partitions.get(mesh) ?? new Map<string, Int32Array[]>();
  partitions.set(mesh, known);
  const key = `${nodes.length} ${nodes.reduce((sum, node) => (31 * sum + node) | 0, 0)}`;
  const { dimension, nodes: x } = mesh;
  if (!known.has(key))
    known.set(
      key,
      bisect(Int32Array.from(nodes.keys()), dimension, (i, k) => x[nodes[i] * dimension + k]),
    );
  return known.get(key)!;
}

/** Halves a set across its longest side until the parts are small. All but the last are full. */
function bisect(members: Int32Array, dimension: number, coordinate: (i: number, axis: number) => number): Int32Array[] {
  if (members.length <= CLUSTER_SIZE) return [members];
  const extents = Array.from({ length: dimension }, (_, axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (const i of members) {
      low = Math.min(low, coordinate(i, axis));
      high = Math.max(high, coordinate(i, axis));
    }
    return high - low;
  });
  const axis = extents.indexOf(Math.max(...extents));
  members.sort((a, b) => coordinate(a, axis) - coordinate(b, axis));
  const half = CLUSTER_SIZE * Math.ceil(members.length / (2 * CLUSTER_SIZE));
  return [members.subarray(0, half), members.subarray(half)].flatMap((part) => bisect(part, dimension, coordinate));
}
