import { CsrMatrix, type Factorization, lu, matrix, sparseCholesky } from '@mor/linalg';
import { type CellBlock, type Mesh, type ReferenceElement, referenceElement } from '@mor/mesh';

/** The given nodes may lie in a plane. Across it, this share of their spread keeps the affine fit at rest. */
const RIDGE = 1e-6;
/** A tangent whose square keeps less than this share beside the others is one of a singular point, such as a cusp. */
const SINGULAR = 1e-14;

/**
 * Extends the motion of some nodes to the others of a surface or of the body. The best affine motion is taken over as
 * it is. The rest d minimises the sum of |∇d|² over the nodes of all cells. That is Laplace's equation with each cell
 * stiffer as it is smaller (Stein, Tezduyar and Benney, 2003), and stiffest where a curved cell is nearest to folding.
 */
export class Extension {
  /** The nodes that it moves. */
  readonly free: readonly number[];
  private readonly given: readonly number[];
  private readonly coupling: CsrMatrix;
  private readonly solver: Factorization | undefined;

  constructor(
    private readonly mesh: Mesh,
    blocks: readonly CellBlock[],
    isGiven: Uint8Array,
  ) {
    const own = [
      ...mesh.groupNodes({ dimension: referenceElement(blocks[0].type).dimension, tag: 0, name: '', blocks }),
    ];
    this.given = own.filter((node) => isGiven[node]);
    this.free = own.filter((node) => !isGiven[node]);
    const rowOf = new Int32Array(mesh.nodeCount);
    this.free.forEach((node, row) => (rowOf[node] = row));
    const [inner, outer] = [0, 1].map((): [number[], number[], number[]] => [[], [], []]);
    for (const { type, connectivity } of blocks) {
      const { nodeCount: n } = referenceElement(type);
      const stiffnessOf = cellStiffness(mesh, referenceElement(type));
      for (let first = 0; first < connectivity.length; first += n) {
        const cell = connectivity.subarray(first, first + n);
        const stiffness = stiffnessOf(cell);
        for (let a = 0; a < n; a++) {
          if (isGiven[cell[a]]) continue;
          for (let b = 0; b < n; b++) {
            const triplets = isGiven[cell[b]] ? outer : inner;
            triplets[0].push(rowOf[cell[a]]);
            triplets[1].push(isGiven[cell[b]] ? cell[b] : rowOf[cell[b]]);
            triplets[2].push(stiffness[Math.max(a, b) * n + Math.min(a, b)]);
          }
        }
      }
    }
    const size = this.free.length;
    this.coupling = CsrMatrix.fromTriplets(size, mesh.nodeCount, ...outer);
    this.solver = size > 0 ? sparseCholesky(CsrMatrix.fromTriplets(size, size, ...inner)) : undefined;
  }

  /** Writes the free nodes of `moved` from its given ones. */
  apply(moved: Float64Array): void {
    const { nodes, nodeCount, dimension: d } = this.mesh;
    if (!this.solver) return;
    const rest = new Float64Array(nodeCount);
    for (let k = 0; k < d; k++) {
      const motion = (node: number): number => moved[node * d + k] - nodes[node * d + k];
      const affine = affineFit(this.mesh, this.given, motion);
      for (const node of this.given) rest[node] = motion(node) - affine(node);
      const opposite = this.solver.solve(this.coupling.multiply(rest));
      this.free.forEach((node, row) => (moved[node * d + k] = nodes[node * d + k] + affine(node) - opposite[row]));
    }
  }
}

/**
 * Gives the lower triangle of Σ ∇Nₐ · ∇N_b over the nodes of a cell, which may have a dimension less than the mesh.
 * Each result holds until the next call.
 */
function cellStiffness({ nodes, dimension: d }: Mesh, element: ReferenceElement): (cell: Int32Array) => Float64Array {
  const { nodeCount: n, dimension: m } = element;
  const slopesAtNodes = Array.from({ length: n }, (_, q) => {
    const slopes = new Float64Array(n * m);
    element.gradient(element.nodes.subarray(q * m, (q + 1) * m), slopes);
    return slopes;
  });
  const stiffness = new Float64Array(n * n);
  const tangents = new Float64Array(m * d);
  const gradients = new Float64Array(m * n);
  // Gram–Schmidt on the tangents turns the slopes along them into those along orthonormal directions.
  const findGradients = (cell: Int32Array, slopes: Float64Array): boolean => {
    tangents.fill(0);
    for (let i = 0; i < m; i++) {
      for (let a = 0; a < n; a++) {
        gradients[i * n + a] = slopes[a * m + i];
        for (let k = 0; k < d; k++) tangents[i * d + k] += slopes[a * m + i] * nodes[cell[a] * d + k];
      }
      const before = product(i, i);
      for (let j = 0; j < i; j++) {
        const along = product(i, j);
        for (let k = 0; k < d; k++) tangents[i * d + k] -= along * tangents[j * d + k];
        for (let a = 0; a < n; a++) gradients[i * n + a] -= along * gradients[j * n + a];
      }
      if (!(product(i, i) > SINGULAR * before)) return false;
      const length = Math.sqrt(product(i, i));
      for (let k = 0; k < d; k++) tangents[i * d + k] /= length;
      for (let a = 0; a < n; a++) gradients[i * n + a] /= length;
    }
    return true;
  };
  const product = (i: number, j: number): number => {
    let sum = 0;
    for (let k = 0; k < d; k++) sum += tangents[i * d + k] * tangents[j * d + k];
    return sum;
  };
  return (cell) => {
    stiffness.fill(0);
    for (const slopes of slopesAtNodes) {
      if (!findGradients(cell, slopes)) continue;
      for (let i = 0; i < m * n; i += n)
        for (let a = 0; a < n; a++)
          for (let b = 0; b <= a; b++) stiffness[a * n + b] += gradients[i + a] * gradients[i + b];
    }
    return stiffness;
  };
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
