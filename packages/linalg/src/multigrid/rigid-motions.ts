import { axpy, dot } from '../blas/vector.js';
import { CsrMatrix } from '../sparse/csr.js';
import { multiplyArrays } from '../sparse/csr-matmul.js';
import { CsrSum } from '../sparse/csr-sum.js';
import { aggregate } from './aggregation.js';
import { isCoupled, spectralRadius, transposed } from './coarse-level.js';

/** A motion of which less than this share is new on an aggregate is left out, as a rotation about a line of nodes. */
const INDEPENDENT = 1e-6;

/**
 * The prolongation of smoothed aggregation that moves each aggregate as a rigid body (Vaněk, Mandel and Brezina, 1996).
 * `points` places the nodes. With one component, the only such motion is a constant.
 */
export function rigidProlongation(A: CsrMatrix, components: number, points: Float64Array): CsrMatrix {
  const diagonal = A.diagonal();
  const { count, aggregateOf } = aggregate(A, diagonal, components);
  const members = Array.from({ length: count }, (): number[] => []);
  for (let i = 0; i < A.rows; i++) if (isCoupled(A, i)) members[aggregateOf[Math.floor(i / components)]]?.push(i);

  const [rows, columns, values]: number[][] = [[], [], []];
  let size = 0;
  for (const dofs of members) {
    for (const motion of orthonormal(rigidMotions(dofs, components, points))) {
      dofs.forEach((dof, i) => {
        rows.push(dof);
        columns.push(size);
        values.push(motion[i]);
      });
      size++;
    }
  }
  const tentative = CsrMatrix.fromTriplets(A.rows, size, rows, columns, values);
  const image = transposed(multiplyArrays(A, tentative, size), A.rows, size).transpose();
  for (let i = 0; i < A.rows; i++) {
    for (let p = image.rowPointers[i]; p < image.rowPointers[i + 1]; p++) image.values[p] /= diagonal[i];
  }
  return new CsrSum([tentative, image]).combine([1, -4 / (3 * spectralRadius(A, diagonal))]);
}

/** The translations, and the rotations about the first node, on some unknowns. */
function rigidMotions(dofs: readonly number[], components: number, points: Float64Array): Float64Array[] {
  const offset = (dof: number, k: number): number =>
    points[dof - (dof % components) + k] - points[dofs[0] - (dofs[0] % components) + k];
  const motions: Float64Array[] = [];
  for (let j = 0; j < components; j++) {
    motions.push(Float64Array.from(dofs, (dof) => Number(dof % components === j)));
    for (let k = 0; k < j; k++) {
      const turn = (dof: number): number =>
        dof % components === j ? offset(dof, k) : dof % components === k ? -offset(dof, j) : 0;
      motions.push(Float64Array.from(dofs, turn));
    }
  }
  return motions;
}

function orthonormal(vectors: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const before = Math.sqrt(dot(vector, vector));
    for (const other of basis) axpy(-dot(other, vector), other, vector);
    const length = Math.sqrt(dot(vector, vector));
    if (length > INDEPENDENT * before) basis.push(vector.map((value) => value / length));
  }
  return basis;
}
