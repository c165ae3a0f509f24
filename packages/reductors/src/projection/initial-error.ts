import type { Matrix } from '@mor/linalg';
import type { InstationaryModel } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal, projectOut, ROUNDING } from '../basis/gram-schmidt.js';
import { tabulate } from '../dense.js';
import type { DirichletPart } from './dirichlet.js';
import { affineVector, requireTerms } from './terms.js';

/** What the projection leaves of the initial data, in a basis that is orthonormal in the product. */
export interface InitialError {
  /** For each term of the initial data, one row of coordinates. */
  readonly terms: readonly Matrix[];
  /** For each term of the mass, its Gram matrix of that basis. */
  readonly gramians: readonly Matrix[];
}

/** The error is formed as a vector before any norm is taken, so that a small one keeps its digits. */
export function initialError(
  { initialData, mass }: InstationaryModel,
  basis: VectorArray,
  dirichlet: DirichletPart,
  product: Operator | undefined,
): InitialError {
  const { vectors } = affineVector(requireTerms(initialData, 'The initial state', 'an error estimator'), initialData);
  const errors = dirichlet.clear(vectors);
  projectOut(errors, basis, product);
  const directions = errors.space.empty();
  const coordinates = extendOrthonormal(directions, errors, { product, rtol: ROUNDING });
  const result = {
    terms: Array.from({ length: errors.length }, (_, q) =>
      tabulate(1, directions.length, (_, j) => coordinates.get(q, j)),
    ),
    gramians: requireTerms(mass, 'The mass', 'an error estimator').map(({ operator }) =>
      operator.apply2(directions, directions),
    ),
  };
  for (const array of [vectors, errors, directions]) array.release();
  return result;
}
