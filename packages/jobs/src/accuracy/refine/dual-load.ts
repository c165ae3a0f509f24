// The derivative of an output, as the load of its dual problem.
import type { Mu } from '@mor/functions';
import { matrix } from '@mor/linalg';
import { type CellBlock, CellValues, type Mesh, PointLocator, referenceElement } from '@mor/mesh';
import { selectCells } from '@mor/mesh/internal';
import { largestSize } from '../../checks/probes.js';
import { extentOf } from '../../describe.js';
import { OutputsOnBasis } from '../../outputs/on-basis.js';
import type { FullProblem } from '../../problem.js';
import type { NodalState, PlainOutput } from '../plain-output.js';

/** The step of the central differences, as a share of the solution. */
const STEP = 1e-5;

/** Where an output is read: at a point, or over a group or the whole mesh. */
type Site = { readonly at: readonly number[] } | { readonly blocksIn: (mesh: Mesh) => readonly CellBlock[] };

/**
 * Linearises an output about the nodal values `u`, as a sum of the means of a field and its gradient over the output's
 * site. It gives the cells there, and that load on any mesh with the same cells.
 */
export function dualLoadOf(
  problem: FullProblem,
  output: PlainOutput,
  { u, mu }: NodalState,
): { cells: Int32Array; loadOn: (mesh: Mesh) => Float64Array } {
  const site = siteOf(output);
  const own = problem.mesh!;
  const { components = 1 } = problem;
  const d = own.dimension;
  const weights = valueWeights(own, site);
  const centre = [0, 1, 2]
    .slice(0, d)
    .map((k) => weights.reduce((sum, w, node) => sum + w * own.nodes[node * d + k], 0));
  const slopes = affineSlopes(problem, output, u, mu, centre);
  const least = 1e-6 * largestSize(weights);
  // The gradient at a node is recovered from all cells at it.
  const cells = cellsAt(own, (node) => Math.abs(weights[node]) > least);
  const loadOn = (mesh: Mesh): Float64Array => {
    const values = valueWeights(mesh, site);
    const { gradients } = meansOver(mesh, selectCells(mesh.blocks, cells));
    return new Float64Array(mesh.nodeCount * components).map((_, dof) => {
      const node = Math.floor(dof / components);
      const first = (dof % components) * (d + 1);
      let load = slopes[first + d] * values[node];
      for (let k = 0; k < d; k++) load += slopes[first + k] * gradients[node * d + k];
      return load;
    });
  };
  return { cells, loadOn };
}

function siteOf(output: PlainOutput): Site {
  if ('at' in output) return output;
  const { group, dimension } = output;
  return { blocksIn: (mesh) => (group === undefined ? mesh : mesh.group(group, { dimension })).blocks };
}

/** For each component, the output's derivatives along the fields x - centre, y - centre, … and 1. */
function affineSlopes(
  problem: FullProblem,
  output: PlainOutput,
  u: Float64Array,
  mu: Mu,
  centre: readonly number[],
): Float64Array {
  const { components = 1 } = problem;
  const { dimension: d, nodes, nodeCount } = problem.mesh!;
  const count = components * (d + 1);
  const rows = new Float64Array((count + 1) * u.length);
  for (let probe = 0; probe < count; probe++) {
    const k = probe % (d + 1);
    const first = probe * u.length + Math.floor(probe / (d + 1));
    for (let node = 0; node < nodeCount; node++)
      rows[first + node * components] = k < d ? nodes[node * d + k] - centre[k] : 1;
  }
  rows.set(u, count * u.length);
  const quantities = new OutputsOnBasis(problem, matrix(count + 1, u.length, rows), [output]);
  const size = STEP * (largestSize(u) || 1);
  const extent = Math.max(...extentOf(problem.mesh!));
  return new Float64Array(count).map((_, probe) => {
    const step = probe % (d + 1) < d ? size / extent : size;
    const at = (weight: number): number =>
      quantities.at(new Float64Array(count + 1).fill(1, count).with(probe, weight), mu)[0];
    return (at(step) - at(-step)) / (2 * step);
  });
}

/** The nodal weights that give the mean of a field over a site. */
function valueWeights(mesh: Mesh, site: Site): Float64Array {
  if ('blocksIn' in site) return meansOver(mesh, site.blocksIn(mesh)).values;
  const values = new Float64Array(mesh.nodeCount);
  const locator = new PointLocator(mesh);
  const found = locator.locateNear(site.at) ?? { nodes: [locator.nearestNode(site.at)], weights: [1] };
  found.nodes.forEach((node, a) => (values[node] = found.weights[a]));
  return values;
}

/** The cells with a node that passes a test. */
export function cellsAt({ blocks }: Mesh, test: (node: number) => boolean): Int32Array {
  const cells: number[] = [];
  let cell = 0;
  for (const { type, connectivity } of blocks) {
    const { nodeCount } = referenceElement(type);
    for (let at = 0; at < connectivity.length; at += nodeCount, cell++)
      if (connectivity.subarray(at, at + nodeCount).some(test)) cells.push(cell);
  }
  return Int32Array.from(cells);
}

/** The means of each shape function and of its gradient over some cells. */
function meansOver(mesh: Mesh, blocks: readonly CellBlock[]): { values: Float64Array; gradients: Float64Array } {
  const d = mesh.dimension;
  const values = new Float64Array(mesh.nodeCount);
  const gradients = new Float64Array(mesh.nodeCount * d);
  for (const block of blocks) {
    const { nodeCount: n, order, quadrature } = referenceElement(block.type);
    const cell = new CellValues(mesh, block, quadrature(order));
    for (let index = 0; index < cell.cellCount; index++) {
      cell.reinit(index);
      for (let q = 0; q < cell.pointCount; q++) {
        for (let a = 0; a < n; a++) {
          const node = block.connectivity[index * n + a];
          values[node] += cell.weights[q] * cell.shape[q * n + a];
          for (let k = 0; k < d; k++) gradients[node * d + k] += cell.weights[q] * cell.gradient[(q * n + a) * d + k];
        }
      }
    }
  }
  const measure = values.reduce((sum, value) => sum + value);
  return { values: values.map((value) => value / measure), gradients: gradients.map((value) => value / measure) };
}
