import type { Complex } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import {
  IdentityOperator,
  type InverseOptions,
  Operator,
  type OperatorOptions,
  type OperatorTraits,
} from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import type { EventLoop } from '../loop/event-loop.js';
import type { ObjectId } from '../loop/object-id.js';
import { derived } from './derived.js';
import * as onRanks from './operator-functions.js';
import { MPIVectorSpace } from './space.js';

/**
 * Rank 0's view of one operator on each rank. `mpiWrapOperator` makes it.
 *
 * The local operators must communicate by themselves, wherever a result needs entries of other ranks. A source or range
 * that is no `MPIVectorSpace` is small: arguments in it go to all ranks, and results in it are those of rank 0.
 */
export class MPIOperator extends Operator {
  readonly #loop: EventLoop;
  readonly #id: () => ObjectId<Operator>;
  #hermitian: boolean | undefined;

  /** @internal */
  constructor(loop: EventLoop, id: () => ObjectId<Operator>, traits: OperatorTraits) {
    super(traits);
    this.#loop = loop;
    this.#id = id;
  }

  override with(changes: OperatorOptions): Operator {
    if (changes.solver && this.#joined) return super.with(changes);
    return this.#derive(() => this.#loop.manage(onRanks.withOptions, this.#id(), changes), changes);
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    return this.#apply('apply', U, mu, 'source', 'range');
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    this.requireLinear('an adjoint');
    return this.#apply('applyAdjoint', V, mu, 'range', 'source');
  }

  override apply2(V: VectorArray, U: VectorArray, mu?: Mu): Matrix {
    return this.#loop.scope(() => super.apply2(V, U, mu));
  }

  override pairwiseApply2(V: VectorArray, U: VectorArray, mu?: Mu): Float64Array {
    return this.#loop.scope(() => super.pairwiseApply2(V, U, mu));
  }

  override applyInverse(V: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    if (!this.linear && this.#joined) return this.#loop.scope(() => super.applyInverse(V, mu, options));
    return this.#solve('applyInverse', V, mu, options, 'range', 'source');
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    this.requireLinear('an adjoint');
    return this.#solve('applyInverseAdjoint', U, mu, options, 'source', 'range');
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    this.checkPoint(U);
    const [point, values] = [U.copy(), this.#checked(mu)];
    const make = (): ObjectId<Operator> =>
      this.#lend(point, 'source', (local) => this.#loop.manage(onRanks.jacobian, this.#id(), local, values));
    return this.#derive(make, { linear: true, parameters: new Parameters(), name: `the Jacobian of ${this.name}` });
  }

  override dMu(name: string, index = 0): Operator {
    if (!this.parameters.has(name)) return super.dMu(name, index);
    return this.#derive(() => this.#loop.manage(onRanks.dMu, this.#id(), name, index), {});
  }

  override isHermitian(): boolean {
    return (this.#hermitian ??= this.#loop.call(onRanks.isHermitian, this.#id()));
  }

  override assembleLincomb(
    terms: readonly Operator[],
    coefficients: readonly (number | Complex)[],
  ): Operator | undefined {
    if (!terms.every((term) => term instanceof MPIOperator || term instanceof IdentityOperator)) return undefined;
    const loop = this.#loop;
    const identity = derived(loop, () => loop.manage(onRanks.identityLike, this.#id()));
    const ids = terms.map((term) => (term instanceof MPIOperator ? term.#id : identity));
    const linear = terms.every((term) => term.linear);
    const sum = this.#derive(() => loop.manage(onRanks.sum, coefficients, ...ids.map((id) => id())), { linear });
    return this.#joined && loop.call(onRanks.commonKind, sum.#id()) === 'lincomb' ? undefined : sum;
  }

  protected override assembleAnew(mu: Mu | undefined): Operator {
    if (!this.parametric) return this;
    const values = this.#checked(mu);
    return this.#derive(() => this.#loop.manage(onRanks.assemble, this.#id(), values), {
      parameters: new Parameters(),
    });
  }

  /** Whether the local arrays lack the norms of whole vectors. Newton's and Krylov methods must then run on rank 0. */
  get #joined(): boolean {
    return this.source instanceof MPIVectorSpace && this.source.joined;
  }

  #apply(
    method: 'apply' | 'applyAdjoint',
    U: VectorArray,
    mu: Mu | undefined,
    from: onRanks.Side,
    to: onRanks.Side,
  ): VectorArray {
    const values = this.#checked(mu);
    return this.#take(
      this.#lend(U, from, (local) => this.#loop.manage(onRanks.apply, this.#id(), method, local, values)),
      to,
    );
  }

  #solve(
    method: 'applyInverse' | 'applyInverseAdjoint',
    V: VectorArray,
    mu: Mu | undefined,
    { initialGuess, leastSquares }: InverseOptions,
    from: onRanks.Side,
    to: onRanks.Side,
  ): VectorArray {
    const values = this.#checked(mu);
    const solve = (guess?: ObjectId<VectorArray>): ObjectId<VectorArray> =>
      this.#lend(V, from, (local) =>
        this.#loop.manage(onRanks.solve, this.#id(), method, local, values, guess, leastSquares),
      );
    return this.#take(initialGuess && !this.linear ? this.#lend(initialGuess, to, solve) : solve(), to);
  }

  /** Bad values are refused here, where that does not end the job. */
  #checked(mu: Mu = {}): Mu {
    const values = this.parameters.pick(mu);
    this.parameters.check(values);
    return structuredClone(values);
  }

  #lend<T>(U: VectorArray, side: onRanks.Side, use: (local: ObjectId<VectorArray>) => T): T {
    const space = this[side];
    if (space instanceof MPIVectorSpace) return space.withLocalArrays(U, use);
    space.check(U, 'The argument');
    const { re, im } = U.toNdarrayComplex();
    const local = this.#loop.manage(
      onRanks.replicate,
      this.#id(),
      side,
      U.length,
      re.data,
      U.isComplex ? im.data : undefined,
    );
    try {
      return use(local);
    } finally {
      local.release();
    }
  }

  #take(local: ObjectId<VectorArray>, side: onRanks.Side): VectorArray {
    const space = this[side];
    if (space instanceof MPIVectorSpace) return space.makeArray(local);
    const own = this.#loop.call(onRanks.itself<VectorArray>, local).copy();
    local.release();
    return own;
  }

  #derive(make: () => ObjectId<Operator>, changes: Partial<OperatorTraits>): MPIOperator {
    const { source, range, linear, parameters, name } = this;
    return new MPIOperator(this.#loop, derived(this.#loop, make), {
      source,
      range,
      linear,
      parameters,
      name,
      ...changes,
    });
  }
}
