import { ProjectionParameterFunctional } from '@mor/functions';
import { CsrMatrix } from '@mor/linalg';
import { StationaryModel } from '@mor/models';
import { DistributedSparseOperator, DistributedVectorSpace } from '@mor/mpi';
import { LincombOperator, MatrixOperator, VectorFunctional } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';

/** A grid of resistors, WIDTH nodes wide, whose border is earthed. */
export const WIDTH = 4;
export const NODES = 24;

/** A stretch of `dim` entries for each rank. Later ranks get more. */
export function unevenShare({ rank, size }, dim) {
  const at = (r) => Math.round(dim * (r / size) ** 1.5);
  return { start: at(rank), end: at(rank + 1) };
}

/** The rows from `start` to `end` of a matrix that is given by the [column, value] pairs of each row. */
export function rowsOf({ start, end }, entries, dim = NODES) {
  const triplets = Array.from({ length: end - start }, (_, i) =>
    entries(start + i).map((entry) => [i, ...entry]),
  ).flat();
  return CsrMatrix.fromTriplets(end - start, dim, ...[0, 1, 2].map((k) => triplets.map((triplet) => triplet[k])));
}

/** The five-point stencil. A link to a neighbour or the border has the conductance `weight(lower node of the two)`. */
export const stencil =
  (weight = (_node) => 1) =>
  (i) => {
    const x = i % WIDTH;
    const neighbours = [x > 0 ? i - 1 : -1, x < WIDTH - 1 ? i + 1 : -1, i - WIDTH, i + WIDTH];
    return neighbours.flatMap((j) => {
      const inside = j >= 0 && j < NODES;
      const conductance = weight(inside ? Math.min(i, j) : i);
      return [[i, conductance], ...(inside ? [[j, -conductance]] : [])];
    });
  };

/** How a problem is laid out in one process. */
export function serialLayout() {
  return {
    space: new NdVectorSpace(NODES),
    operator: (entries) => new MatrixOperator(rowsOf({ start: 0, end: NODES }, entries)),
  };
}

/** How a problem is laid out over the ranks. No rank makes another's rows. */
export function distributedLayout(world, share = unevenShare(world, NODES)) {
  const space = new DistributedVectorSpace(world, new NdVectorSpace(share.end - share.start));
  const operator = (entries, solver = {}) =>
    new DistributedSparseOperator(space, rowsOf(share, entries), {
      solver: { method: 'cg', tolerance: 1e-13, ...solver },
    });
  return { space, operator };
}

/** Two interleaved materials, with the conductances k[0] and k[1]. */
export function resistorModel({ space, operator }) {
  const terms = [0, 1].map((material) => operator(stencil((node) => Number((node % 3 === 0) === (material === 0)))));
  const coefficients = [0, 1].map((index) => new ProjectionParameterFunctional('k', { size: 2, index }));
  return new StationaryModel(new LincombOperator(terms, coefficients), space.ones(), {
    products: { energy: operator(stencil()) },
    outputFunctional: new VectorFunctional(space.full(1 / NODES)),
  });
}

export const TRAINING_SET = [0.1, 0.23, 0.5, 0.9, 1.7, 3.1, 8].map((k) => ({ k: [k, 1] }));

/** The largest difference, relative to the largest expected entry. */
export function distance(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const largest = (values) => Math.max(...Array.from(values, Math.abs));
  return largest(Array.from(actual, (value, i) => value - expected[i])) / largest(expected);
}

/** The entries of vectors, each turned to agree in sign with its counterpart in `like`. */
export function alignedEntries(U, like) {
  const own = like.space.fromNdarray(U.toNdarray());
  return own.scal(own.pairwiseInner(like).map(Math.sign)).toNdarray().data;
}
