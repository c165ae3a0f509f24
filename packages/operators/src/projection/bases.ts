import { NdVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';

/** The space of coefficients in `basis`, or `space` itself if there is no basis. */
export function reducedSpace(space: VectorSpace, basis: VectorArray | undefined): VectorSpace {
  return basis ? new NdVectorSpace(basis.length) : space;
}

/** For each vector of `U`, its inner products with the vectors of `basis`. */
export function coordinates(
  U: VectorArray,
  basis: VectorArray,
  space: VectorSpace = new NdVectorSpace(basis.length),
): VectorArray {
  if (!U.isComplex && !basis.isComplex) return space.fromNdarray(U.inner(basis), { copy: false });
  return space.fromNdarray(U.innerComplex(basis), { copy: false }).conj();
}

/** For each vector of `U`, the combination of `basis` that has its entries as coefficients. */
export function combinations(U: VectorArray, basis: VectorArray): VectorArray {
  return basis.lincomb(U.isComplex ? U.toNdarrayComplex({ copy: false }) : U.toNdarray({ copy: false }));
}

/** The chosen entries of each vector of `U`, as vectors of their own. */
export function entriesAt(U: VectorArray, dofs: ArrayLike<number>): VectorArray {
  return new NdVectorSpace(dofs.length).fromNdarray(U.isComplex ? U.dofsComplex(dofs) : U.dofs(dofs), { copy: false });
}
