import { InputError } from '@mor/core';
import type { ParameterFunctional } from '@mor/functions';
import { type Matrix, rowMajor } from '@mor/linalg';
import {
  type AffineTerm,
  affineTerms,
  LincombOperator,
  MatrixOperator,
  type Operator,
  ZeroOperator,
} from '@mor/operators';
import type { GalerkinTerm } from '@mor/surrogate';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';

/** A vector Σ θ(μ) v, with one vector for each coefficient. */
export interface AffineVector {
  readonly vectors: VectorArray;
  readonly coefficients: readonly ParameterFunctional[];
}

/** The terms of an operator that is linear and affine in the parameters. */
export function linearTerms(operator: Operator): AffineTerm[] | undefined {
  return operator.linear ? affineTerms(operator) : undefined;
}

/** `linearTerms`, or an error that calls the operator `what` and says what its terms are `neededFor`. */
export function requireTerms(operator: Operator, what: string, neededFor: string): AffineTerm[] {
  const terms = linearTerms(operator);
  if (terms) return terms;
  const fault = operator.linear ? 'is not a sum of fixed terms with coefficients' : 'is not linear';
  const cure = operator.linear
    ? 'Write it as a LincombOperator, interpolating its data if need be.'
    : 'Use a network reductor.';
  throw new InputError(`${what} ${fault}, which ${neededFor} needs. ${cure}`);
}

/** The columns of affine terms that have one each. */
export function affineVector(terms: readonly AffineTerm[], { range }: Operator): AffineVector {
  const vectors = range.empty({ reserve: terms.length });
  for (const { operator } of terms) vectors.append(operator.asRangeArray());
  return { vectors, coefficients: terms.map((term) => term.coefficient) };
}

/** Leaves out terms that add nothing, such as the ones on the Dirichlet diagonal. One always stays. */
export function withoutZeroTerms<Term extends GalerkinTerm>(terms: readonly Term[]): Term[] {
  const counts = (M: Matrix | undefined): boolean => M !== undefined && rowMajor(M).some((value) => value !== 0);
  const kept = terms.filter(({ values, residual }) => counts(values) || counts(residual));
  return kept.length > 0 ? kept : terms.slice(0, 1);
}

/** The operator Σ θ(μ) values, of the given shape. */
export function sumOperator(terms: readonly GalerkinTerm[], rows: number, columns: number, name: string): Operator {
  if (terms.length === 0) return new ZeroOperator(new NdVectorSpace(rows), new NdVectorSpace(columns), { name });
  const kept = withoutZeroTerms(terms);
  return new LincombOperator(
    kept.map(({ values }) => new MatrixOperator(values, { name })),
    kept.map(({ coefficient }) => coefficient),
    { name },
  );
}

/** Turns rows into columns, or back. */
export function transposed<Term extends GalerkinTerm>(terms: readonly Term[]): Term[] {
  return terms.map((term) => ({ ...term, values: term.values.transpose(1, 0) }));
}
