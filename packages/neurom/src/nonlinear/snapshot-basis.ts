import { axpy, dot, norm } from '@mor/linalg';

/** An orthonormal basis that grows with the solutions it is shown, so that each is kept as a few coordinates. */
export class SnapshotBasis {
  readonly vectors: Float64Array[] = [];

  /** Each solution is kept to the relative `accuracy`. */
  constructor(
    private readonly dofs: number,
    private readonly accuracy: number,
  ) {}

  /** The coordinates of `u`. Those along vectors that are added later are zero. */
  compress(u: Float64Array): Float64Array {
    const rest = u.slice();
    const coordinates = this.removeFrom(rest);
    if (norm(rest) <= this.accuracy * norm(u)) return coordinates;
    // What is left is small, so rounding has left a trace of the basis in it.
    axpy(1, this.removeFrom(rest), coordinates);
    const size = norm(rest);
    this.vectors.push(rest.map((value) => value / size));
    return Float64Array.of(...coordinates, size);
  }

  expand(coordinates: Float64Array): Float64Array {
    const u = new Float64Array(this.dofs);
    coordinates.forEach((coordinate, j) => axpy(coordinate, this.vectors[j], u));
    return u;
  }

  private removeFrom(u: Float64Array): Float64Array {
    return Float64Array.from(this.vectors, (vector) => {
      const coordinate = dot(vector, u);
      axpy(-coordinate, vector, u);
      return coordinate;
    });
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
