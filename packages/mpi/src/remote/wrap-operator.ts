import { checkOptions } from '@mor/core';
import { IdentityOperator, LincombOperator, type Operator, VectorArrayOperator, ZeroOperator } from '@mor/operators';
import { NdVectorSpace, type VectorSpace } from '@mor/vectorarrays';
import type { ObjectId } from '../loop/object-id.js';
import { MPIOperator } from './operator.js';
import * as onRanks from './operator-functions.js';
import { type MPISpaceType, MPIVectorSpace } from './space.js';

/** The choice of who communicates. */
export interface SpaceTypeOption {
  /** Default: `MPIVectorSpace`, for local arrays that communicate by themselves. */
  readonly spaceType?: MPISpaceType | undefined;
}

/** Options of `mpiWrapOperator`. */
export interface WrapOperatorOptions extends SpaceTypeOption {
  /** False if the source is small and whole on every rank, as that of a right-hand side is. Default: true. */
  readonly mpiSource?: boolean | undefined;
  /** False if the range is small and whole on every rank, as that of a functional is. Default: true. */
  readonly mpiRange?: boolean | undefined;
}

/**
 * The operator on rank 0 that stands for one operator on each rank. It needs `localOperators` for as long as it is used.
 * Linear combinations keep their terms, and vectors and functionals become distributed arrays, so projections stay affine.
 */
export function mpiWrapOperator(localOperators: ObjectId<Operator>, options: WrapOperatorOptions = {}): Operator {
  checkOptions('mpiWrapOperator', options, ['spaceType', 'mpiSource', 'mpiRange']);
  const { spaceType = MPIVectorSpace, mpiSource = true, mpiRange = true } = options;
  const spaceAt = (side: onRanks.Side): MPIVectorSpace =>
    wrapSpace(localOperators.loop.manage(onRanks.spaceOf, localOperators, side), spaceType);
  return wrapBetween(
    localOperators,
    mpiSource ? spaceAt('source') : undefined,
    mpiRange ? spaceAt('range') : undefined,
  );
}

/** Wraps `localSpaces`, and releases it. */
export function wrapSpace(localSpaces: ObjectId<VectorSpace>, spaceType: MPISpaceType): MPIVectorSpace {
  try {
    return new spaceType(localSpaces);
  } finally {
    localSpaces.release();
  }
}

/** `mpiWrapOperator` for spaces that are wrapped already. An undefined one is not distributed. */
export function wrapBetween(
  id: ObjectId<Operator>,
  mpiSource: MPIVectorSpace | undefined,
  mpiRange: MPIVectorSpace | undefined,
): Operator {
  const { loop } = id;
  const own = loop.call(onRanks.itself<Operator>, id);
  const { name, linear, parameters } = own;
  const [source, range] = [mpiSource ?? own.source, mpiRange ?? own.range];
  const kind = loop.call(onRanks.commonKind, id);
  if (kind === 'zero') return new ZeroOperator(range, source, { name });
  if (kind === 'identity') return new IdentityOperator(source, { name });
  if (kind === 'lincomb') {
    const { operators, coefficients } = own as LincombOperator;
    const terms = operators.map((_, k) => wrapBetween(loop.manage(onRanks.termOf, id, k), mpiSource, mpiRange));
    return new LincombOperator(terms, coefficients, { name });
  }
  const [large, small] = mpiRange ? [mpiRange, source] : [mpiSource, range];
  if (large && small instanceof NdVectorSpace && linear && !own.parametric) {
    const vectors = large.makeArray(loop.manage(onRanks.vectorsOf, id, mpiRange ? 'range' : 'source'));
    return new VectorArrayOperator(vectors, { adjoint: !mpiRange, id: small.id, name });
  }
  return new MPIOperator(loop, () => id, { source, range, linear, parameters, name });
}
