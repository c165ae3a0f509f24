import { matrix, qr, solveTriangular } from '@mor/linalg';
import { CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { firstNotFinite } from '../numbers.js';
import type { Solid } from './materials.js';
import type { Sites } from './sites.js';

/** A fit that can magnify an error in its samples by more than this is dropped, as across a strip one cell wide. */
const MAX_GAIN = 8;

/** For each node of a patch, the vector by which its displacement enters the gradient. */
export type Stencil = Map<number, Float64Array>;

/** By node and patch. A job recovers stresses on one mesh many times over. */
const fitted = new WeakMap<Mesh, Map<string, Stencil | undefined>>();

interface Cell {
  readonly index: number;
  readonly nodes: Int32Array;
  /** Moves the workspace of its block to it. */
  readonly values: () => CellValues;
}

/**
 * Better gradients for the sites on the boundary of a 2D mesh of order 2 or more, where a mean is one-sided and misses
 * the peak. This is the patch recovery of Zienkiewicz and Zhu: a polynomial of that order is fitted to the gradients at
 * the Gauss points of two rings of cells. A material that may jump inside the patch is left alone.
 */
export function boundaryStencils(solid: Solid, sites: Sites, cells?: Uint8Array): Map<number, Stencil> {
  const { mesh, materials, cellMaterials } = solid;
  const stencils = new Map<number, Stencil>();
  if (mesh.dimension !== 2 || mesh.order < 2) return stencils;
  const rim = new Set(mesh.boundary().flatMap(({ connectivity }) => [...connectivity]));
  const around = cellsAround(mesh, rim);
  const known = fitted.get(mesh) ?? new Map<string, Stencil | undefined>();
  fitted.set(mesh, known);
  materials.forEach(({ jumping }, k) => {
    if (jumping.length > 0) return;
    const counts = ({ index }: Cell): boolean => cellMaterials[index] === k && cells?.[index] !== 0;
    const ring = (nodes: number[]): Cell[] => [...new Set(nodes.flatMap((node) => around.get(node)!))].filter(counts);
    for (let site = sites.starts[k]; site < sites.starts[k + 1]; site++) {
      const node = sites.nodes[site];
      if (!rim.has(node)) continue;
      const patch = ring(ring([node]).flatMap(({ nodes }) => [...nodes]));
      const key = `${node}:${patch.map(({ index }) => index).join()}`;
      if (!known.has(key)) known.set(key, fit(mesh, node, patch));
      const stencil = known.get(key);
      if (stencil) stencils.set(site, stencil);
    }
  });
  return stencils;
}

/** The cells around each node that shares a cell with one of `nodes`. */
function cellsAround(mesh: Mesh, nodes: ReadonlySet<number>): Map<number, Cell[]> {
  const around = new Map<number, Cell[]>();
  const forCellsWith = (wanted: Iterable<number>, visit: (cell: Cell) => void): void => {
    const marked = new Uint8Array(mesh.nodeCount);
    for (const node of wanted) marked[node] = 1;
    let first = 0;
    for (const block of mesh.blocks) {
      const { connectivity } = block;
      const { nodeCount: n, quadrature } = referenceElement(block.type);
      const workspace = new CellValues(mesh, block, quadrature(2 * mesh.order - 2));
      for (let at = 0; at < connectivity.length; at++) {
        if (!marked[connectivity[at]]) continue;
        const cell = Math.floor(at / n);
        const values = (): CellValues => {
          workspace.reinit(cell);
          return workspace;
        };
        visit({ index: first + cell, nodes: connectivity.subarray(cell * n, (cell + 1) * n), values });
        at = (cell + 1) * n - 1;
      }
      first += workspace.cellCount;
    }
  };
  forCellsWith(nodes, (cell) => cell.nodes.forEach((node) => around.set(node, [])));
  forCellsWith(around.keys(), (cell) => cell.nodes.forEach((node) => around.get(node)?.push(cell)));
  return around;
}

function fit({ dimension: d, nodes, order }: Mesh, node: number, patch: readonly Cell[]): Stencil | undefined {
  const offsets = patch.flatMap((cell) => Array.from(cell.values().points, (x, at) => x - nodes[node * d + (at % d)]));
  const shares = valueOfFit(offsets, order);
  if (!shares) return undefined;
  const stencil: Stencil = new Map();
  let sample = 0;
  for (const cell of patch) {
    const { pointCount, nodeCount, gradient } = cell.values();
    cell.nodes.forEach((neighbour, b) => {
      const weights = stencil.get(neighbour) ?? new Float64Array(d);
      stencil.set(neighbour, weights);
      for (let q = 0; q < pointCount; q++) {
        for (let k = 0; k < d; k++) weights[k] += shares[sample + q] * gradient[(q * nodeCount + b) * d + k];
      }
    });
    sample += pointCount;
  }
  return stencil;
}

/** The weights of samples at points (x, y) in the value at 0 of their least-squares polynomial, if that is well posed. */
function valueOfFit(points: readonly number[], degree: number): Float64Array | undefined {
  const terms = ((degree + 1) * (degree + 2)) / 2;
  const count = points.length / 2;
  if (count < terms) return undefined;
  const reach = points.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  const closeness = new Float64Array(count);
  const monomials = matrix(count, terms);
  for (let i = 0; i < count; i++) {
    const [x, y] = [points[2 * i] / reach, points[2 * i + 1] / reach];
    // With equal weights, the outer ring would flatten a peak.
    closeness[i] = 1 / Math.hypot(x, y);
    for (let total = 0, j = 0; total <= degree; total++)
      for (let k = 0; k <= total; k++) monomials.set(i, j++, closeness[i] * x ** (total - k) * y ** k);
  }
  if (firstNotFinite(monomials.data) >= 0) return undefined;
  const { q, r } = qr(monomials);
  for (let j = 0; j < terms; j++) if (!(Math.abs(r.get(j, j)) > 1e-9)) return undefined;
  const z = solveTriangular(r.transpose(1, 0), new Float64Array(terms).fill(1, 0, 1), { lower: true });
  const shares = closeness.map((weight, i) => weight * z.reduce((sum, zj, j) => sum + q.get(i, j) * zj, 0));
  return shares.reduce((sum, share) => sum + Math.abs(share), 0) <= MAX_GAIN ? shares : undefined;
}
