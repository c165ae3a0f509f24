import { CsrMatrix, type Factorization, lu, matrix, sparseCholesky } from '@mor/linalg';
import { type CellBlock, type CellType, type Mesh, type ReferenceElement, referenceElement } from '@mor/mesh';

const LINEAR: readonly CellType[] = ['line2', 'tri3', 'quad4', 'tet4', 'prism6', 'hex8'];
/** The given nodes may lie in a plane. Across it, this share of their spread keeps the affine fit at rest. */
const RIDGE = 1e-6;

/**
 * Extends the motion of some nodes to the others of a surface or of the body. The best affine motion is taken over as
 * it is. The rest solves Laplace's equation, with each cell stiffer as it is smaller (Stein, Tezduyar and Benney, 2003).
 */
export class Extension {
  /** The nodes that it moves. */
  readonly free: number[] = [];
  private readonly given: number[] = [];
  /** The free vertices, in the order of the unknowns. */
  private readonly unknowns: number[] = [];
  private readonly coupling: CsrMatrix;
  private readonly solver: Factorization | undefined;

  constructor(
    private readonly mesh: Mesh,
    private readonly blocks: readonly CellBlock[],
    isGiven: Uint8Array,
  ) {
    const rowOf = new Map<number, number>();
    const isSeen = new Uint8Array(mesh.nodeCount);
    this.forEachCell((cell, { vertexCount }) =>
      cell.forEach((node, a) => {
        if (isSeen[node]) return;
        isSeen[node] = 1;
        (isGiven[node] ? this.given : this.free).push(node);
        if (!isGiven[node] && a < vertexCount) rowOf.set(node, this.unknowns.push(node) - 1);
      }),
    );
    const [inner, outer] = [0, 1].map((): [number[], number[], number[]] => [[], [], []]);
    this.forEachCell((cell, element) => {
      for (const corner of cornersOf(element)) {
        const nodes = corner.map((a) => cell[a]);
        const stiffness = stiffnessOf(mesh, nodes);
        nodes.forEach((node, a) => {
          const row = rowOf.get(node);
          if (row === undefined) return;
          nodes.forEach((other, b) => {
            const [rows, columns, values] = isGiven[other] ? outer : inner;
            rows.push(row);
            columns.push(rowOf.get(other) ?? other);
            values.push(stiffness[a][b]);
          });
        });
      }
    });
    const size = this.unknowns.length;
    this.coupling = CsrMatrix.fromTriplets(size, mesh.nodeCount, ...outer);
    this.solver = size > 0 ? sparseCholesky(CsrMatrix.fromTriplets(size, size, ...inner)) : undefined;
  }

  /** Writes the free nodes of `moved` from its given ones. */
  apply(moved: Float64Array): void {
    const { nodes, nodeCount, dimension: d } = this.mesh;
    const rest = new Float64Array(nodeCount);
    for (let k = 0; k < d; k++) {
      const motion = (node: number): number => moved[node * d + k] - nodes[node * d + k];
      const affine = affineFit(this.mesh, this.given, motion);
      for (const node of this.given) rest[node] = motion(node) - affine(node);
      this.solver?.solve(this.coupling.multiply(rest)).forEach((value, row) => (rest[this.unknowns[row]] = -value));
      const between = this.betweenVertices(rest);
      for (const node of this.free) moved[node * d + k] = nodes[node * d + k] + affine(node) + between[node];
    }
  }

  /** Values at all nodes, linear between those at the vertices. */
  private betweenVertices(values: Float64Array): Float64Array {
    const all = values.slice();
    for (const { type, connectivity } of this.blocks) {
      const { dimension, vertexCount, nodeCount, nodes } = referenceElement(type);
      const linear = LINEAR.map(referenceElement).find(
        (other) => other.dimension === dimension && other.vertexCount === vertexCount,
      )!;
      const shape = new Float64Array(vertexCount);
      for (let a = vertexCount; a < nodeCount; a++) {
        linear.shape(nodes.subarray(a * dimension, (a + 1) * dimension), shape);
        for (let first = 0; first < connectivity.length; first += nodeCount) {
          let value = 0;
          for (let b = 0; b < vertexCount; b++) value += shape[b] * values[connectivity[first + b]];
          all[connectivity[first + a]] = value;
        }
      }
    }
    return all;
  }

  private forEachCell(visit: (cell: Int32Array, element: ReferenceElement) => void): void {
    for (const { type, connectivity } of this.blocks) {
      const element = referenceElement(type);
      for (let at = 0; at < connectivity.length; at += element.nodeCount)
        visit(connectivity.subarray(at, at + element.nodeCount), element);
    }
  }
}

/** A simplex is its own corner. Any other cell has one at each vertex, with the vertices that edges lead to. */
function cornersOf({ vertexCount, dimension, edges }: ReferenceElement): number[][] {
  const vertices = Array.from({ length: vertexCount }, (_, a) => a);
  if (vertexCount === dimension + 1) return [vertices];
  return vertices.map((a) => [a, ...edges.flatMap(([b, c]) => (b === a ? c : c === a ? b : []))]);
}

/** ∇Nₐ · ∇N_b on a simplex of any dimension, which is its Laplacian over its measure. */
function stiffnessOf({ nodes, dimension: d }: Mesh, [origin, ...others]: readonly number[]): number[][] {
  // The metric of the edges, padded with ones, has the inverse of the metric in its own inverse.
  const metric = (a: number, b: number): number => {
    if (Math.max(a, b) >= others.length) return a === b ? 1 : 0;
    let sum = 0;
    for (let k = 0; k < d; k++)
      sum += (nodes[others[a] * d + k] - nodes[origin * d + k]) * (nodes[others[b] * d + k] - nodes[origin * d + k]);
    return sum;
  };
  const g = [0, 1, 2].map((a) => [0, 1, 2].map((b) => metric(a, b)));
  const cofactor = (a: number, b: number): number =>
    g[(a + 1) % 3][(b + 1) % 3] * g[(a + 2) % 3][(b + 2) % 3] -
    g[(a + 1) % 3][(b + 2) % 3] * g[(a + 2) % 3][(b + 1) % 3];
  const determinant = g[0].reduce((sum, entry, b) => sum + entry * cofactor(0, b), 0);
  const inverse = others.map((_, a) => others.map((_, b) => cofactor(a, b) / determinant));
  const ofOrigin = inverse.map((row) => -row.reduce((a, b) => a + b));
  return [[-ofOrigin.reduce((a, b) => a + b), ...ofOrigin], ...inverse.map((row, a) => [ofOrigin[a], ...row])];
}

/** The affine function of the position that is nearest to some values at some nodes. */
function affineFit(
  { nodes, dimension: d }: Mesh,
  given: readonly number[],
  valueAt: (node: number) => number,
): (node: number) => number {
  const meanOf = (of: (node: number) => number): number =>
    given.reduce((sum, node) => sum + of(node), 0) / given.length;
  const centre = Array.from({ length: d }, (_, k) => meanOf((node) => nodes[node * d + k]));
  const offset = (node: number, k: number): number => nodes[node * d + k] - centre[k];
  const mean = meanOf(valueAt);
  const spread = new Float64Array(d * d).map((_, i) =>
    meanOf((node) => offset(node, Math.floor(i / d)) * offset(node, i % d)),
  );
  const ridge = RIDGE * Math.max(...spread) || 1;
  for (let k = 0; k < d; k++) spread[k * (d + 1)] += ridge;
  const slopes = lu(matrix(d, d, spread)).solve(
    new Float64Array(d).map((_, k) => meanOf((node) => offset(node, k) * (valueAt(node) - mean))),
  );
  return (node) => slopes.reduce((sum, slope, k) => sum + slope * offset(node, k), mean);
}
