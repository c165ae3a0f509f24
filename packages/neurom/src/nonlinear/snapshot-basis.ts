import { norm, rowMajor } from '@mor/linalg';
import { extendOrthonormal, projectOut } from '@mor/reductors/internal';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';

/** An orthonormal basis that grows with the solutions it is shown, so that each is kept as a few coordinates. */
export class SnapshotBasis {
  readonly vectors: VectorArray;

  /** Each solution is kept to the relative `accuracy`. */
  constructor(
    dofs: number,
    private readonly accuracy: number,
  ) {
    this.vectors = new NdVectorSpace(dofs).empty();
  }

  /** The coordinates of `u`. Those along vectors that are added later are zero. */
  compress(u: Float64Array): Float64Array {
    const { vectors, accuracy } = this;
    // Most solutions add nothing, which one projection shows.
    const rest = vectors.space.fromArrays([u]);
    const coordinates = rowMajor(projectOut(rest, vectors));
    if (rest.norm()[0] <= accuracy * norm(u)) return coordinates;
    return rowMajor(extendOrthonormal(vectors, vectors.space.fromArrays([u]), { rtol: accuracy }));
  }

  expand(coordinates: Float64Array): Float64Array {
    return this.vectors.slice(0, coordinates.length).lincomb(coordinates).toArray();
  }
}

/** Σ weightsᵢ vectorsᵢ, for coordinates of differing lengths. */
export function combine(weights: readonly number[], vectors: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(Math.max(...vectors.map(({ length }) => length)));
  vectors.forEach((vector, i) => {
    for (let j = 0; j < vector.length; j++) sum[j] += weights[i] * vector[j];
  });
  return sum;
}

/** The Lagrange polynomials of `points` at `x`. */
export function lagrange(points: readonly number[], x: number): number[] {
  return points.map((own, i) =>
    points.reduce((product, other, j) => (j === i ? product : (product * (x - other)) / (own - other)), 1),
  );
}
