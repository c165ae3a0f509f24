import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { Operator, VectorOperator } from '@mor/operators';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';

/** Throws unless `operator`, which the message calls `what`, maps `source` to `range`. */
export function checkMaps(operator: Operator, what: string, source: VectorSpace, range: VectorSpace): void {
  if (!(operator instanceof Operator)) throw new InputError(`${what} must be an Operator.`);
  if (operator.source.equals(source) && operator.range.equals(range)) return;
  throw new InputError(
    `${what} must map ${source.toString()} to ${range.toString()}, but maps ${operator.source.toString()} to ${operator.range.toString()}.`,
  );
}

/** A vector of `space` as an operator with one column, which it may already be. */
export function vectorLike(vector: Operator | VectorArray, what: string, space: VectorSpace): Operator {
  if (!(vector instanceof Operator)) {
    space.check(vector, what);
    if (vector.length !== 1) throw new InputError(`${what} must be one vector, not ${vector.length}.`);
    return new VectorOperator(vector);
  }
  if (!vector.linear || vector.source.dim !== 1) {
    throw new InputError(`${what} must be a vector: a VectorArray of length 1, or a linear operator with one column.`);
  }
  checkMaps(vector, what, vector.source, space);
  return vector;
}

/** Evaluates an operator with one column, again only if its parameters change. The caller only reads the vector. */
export function vectorEvaluator(operator: Operator): (mu: Mu) => VectorArray {
  let last: { assembled: Operator; vector: VectorArray } | undefined;
  return (mu) => {
    const assembled = operator.assemble(mu);
    if (last?.assembled !== assembled) last = { assembled, vector: assembled.asRangeArray() };
    return last.vector;
  };
}

/** Whether no entry is NaN or infinite. */
export function isFinite(U: VectorArray): boolean {
  return U.norm().every(Number.isFinite);
}
