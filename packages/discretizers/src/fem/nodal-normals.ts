import { type CellBlock, CellValues, type Mesh, referenceElement } from '@mor/mesh';

/** Facets that meet at a larger angle than this, in radians, form an edge. At a smaller one they stand for a curve. */
const EDGE_ANGLE = 0.7;
/** Normals that differ by less than this are those of one plane. */
const ROUNDING = 1e-7;

/** The unit normals of some facets at their nodes. A node on an edge comes once for each side. */
export interface NodalNormals {
  readonly nodes: Int32Array;
  /** `normals[i * dimension + k]`. */
  readonly normals: Float64Array;
  /** How far, in radians, they may be from those of the true surface. It is 0 on planes. */
  readonly slack: number;
}

/** Averages the facets' normals by measure, so that a uniform pressure does no work (Engelman, Sani and Gresho, 1982). */
export function nodalNormals(mesh: Mesh, facets: readonly CellBlock[]): NodalNormals {
  const { dimension: d } = mesh;
  const sides = new Map<number, { first: Float64Array; sum: Float64Array }[]>();
  let slack = 0;
  for (const block of facets) {
    const { nodeCount, nodes: points } = referenceElement(block.type);
    const values = new CellValues(mesh, block, { points, weights: new Float64Array(nodeCount).fill(1) });
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      for (let a = 0; a < nodeCount; a++) {
        const node = block.connectivity[cell * nodeCount + a];
        const normal = values.normals.slice(a * d, (a + 1) * d);
        if (!sides.has(node)) sides.set(node, []);
        const known = sides.get(node)!;
        let side = known.find(({ sum }) => angleBetween(sum, normal) < EDGE_ANGLE);
        if (!side) known.push((side = { first: normal, sum: new Float64Array(d) }));
        slack = Math.max(slack, angleBetween(side.first, normal));
        for (let k = 0; k < d; k++) side.sum[k] += values.weights[a] * normal[k];
      }
    }
  }
  const all = [...sides].flatMap(([node, known]) => known.map(({ sum }) => ({ node, sum })));
  return {
    nodes: Int32Array.from(all, ({ node }) => node),
    normals: Float64Array.from(all.flatMap(({ sum }) => [...sum.map((x) => x / Math.hypot(...sum))])),
    slack: slack < ROUNDING ? 0 : slack,
  };
}

/** The facets by the axis and the sense of their normals, if each of them is normal to an axis. */
export function alongAxes(
  mesh: Mesh,
  facets: readonly CellBlock[],
): { axis: number; sign: number; blocks: CellBlock[] }[] | undefined {
  const { dimension: d } = mesh;
  const found = Array.from({ length: 2 * d }, (_, i) => ({
    axis: i >> 1,
    sign: i % 2 ? -1 : 1,
    blocks: [] as CellBlock[],
  }));
  for (const block of facets) {
    const element = referenceElement(block.type);
    const { nodeCount } = element;
    const values = new CellValues(mesh, block, element.quadrature(2));
    const lists = found.map((): number[] => []);
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      const way = found.findIndex(({ axis, sign }) =>
        values.normals.every((x, i) => Math.abs(x - (i % d === axis ? sign : 0)) < ROUNDING),
      );
      if (way < 0) return undefined;
      lists[way].push(...block.connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount));
    }
    for (const [way, list] of lists.entries())
      if (list.length > 0) found[way].blocks.push({ type: block.type, connectivity: Int32Array.from(list) });
  }
  return found.filter(({ blocks }) => blocks.length > 0);
}

function angleBetween(sum: Float64Array, unit: Float64Array): number {
  const length = Math.hypot(...sum);
  return 2 * Math.asin(Math.min(1, Math.hypot(...unit.map((x, k) => x - sum[k] / length)) / 2));
}
