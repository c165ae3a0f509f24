import type { Mu, Parameters } from '@mor/functions';
import { type CsrMatrix, matrix, type Matrix } from '@mor/linalg';
import {
  LincombOperator,
  MatrixBasedOperator,
  MatrixOperator,
  type Operator,
  type Solver,
  VectorOperator,
} from '@mor/operators';
import { symmetricOperator } from '@mor/operators/internal';
import { NdVectorSpace } from '@mor/vectorarrays';
import type { Assembler, Integral } from './assembler.js';
import type { Clearing, Constraints, Selection } from './constraints.js';
import { type Factor, type Field, keepTerms } from './field.js';
import { integralsAt, type ParametricIntegral, parametersOf, splitIntegrals, type WeakForm } from './weak-form.js';

/** An operator whose matrix a callback assembles, when it is first needed and whenever the parameters change. */
export class AssembledOperator extends MatrixBasedOperator {
  constructor(
    [rows, columns]: readonly [number, number],
    private readonly assembleAt: (mu: Mu) => CsrMatrix | Matrix,
    options: { parameters?: Parameters | undefined; name?: string | undefined; solver?: Solver | undefined },
  ) {
    super({ source: new NdVectorSpace(columns), range: new NdVectorSpace(rows), ...options });
  }

  protected assembleMatrix(mu: Mu = {}): CsrMatrix | Matrix {
    return this.assembleAt(mu);
  }
}

/** A matrix that is assembled when it is first needed. */
export function lazyOperator(
  assembler: Assembler,
  name: string,
  integrals: () => Integral[],
  selection?: Selection,
): Operator {
  const { size } = assembler.space;
  return new AssembledOperator([size, size], () => assembler.matrix(integrals(), selection), { name });
}

/** Σ factor · matrix. */
export function matrixSum(
  terms: readonly { factor: Factor; matrix: CsrMatrix; symmetric?: boolean }[],
  name: string,
  solver?: Solver,
): Operator {
  // A single term solves for all its multiples, unless the sum has a solver of its own.
  const alone = terms.length === 1;
  const options = { name, solver: alone ? solver : undefined };
  const sum = combine(
    terms.map(({ factor, matrix, symmetric }) => ({
      factor,
      operator: symmetric ? symmetricOperator(matrix, options) : new MatrixOperator(matrix, options),
    })),
    name,
  );
  return solver && !alone ? sum.with({ solver }) : sum;
}

/** The operator of a bilinear form, affine if its data have been split. */
export function formOperator(
  assembler: Assembler,
  name: string,
  integrals: readonly ParametricIntegral[],
  constraints: Constraints,
  clearing: Clearing,
): Operator {
  const { size } = assembler.space;
  const withDiagonal = constraints.clearing(clearing);
  const split = splitIntegrals(integrals);
  if (!split) {
    const assemble = (mu: Mu): CsrMatrix => assembler.matrix(integralsAt(integrals, mu), withDiagonal);
    return new AssembledOperator([size, size], assemble, { parameters: parametersOf(integrals), name });
  }
  const withoutDiagonal = constraints.clearing({ ...clearing, diagonal: 0 });
  const terms = split.map(({ factor, integrals }) => ({
    factor,
    matrix: assembler.matrix(integrals(), factor === 1 ? withDiagonal : withoutDiagonal),
  }));
  if (!terms.some(({ factor }) => factor === 1)) {
    const diagonal = assembler.matrix([], withDiagonal);
    if (diagonal.nnz > 0) terms.unshift({ factor: 1, matrix: diagonal });
  }
  return matrixSum(terms, name);
}

/** A field of nodal values as an operator with one column, affine if the field has terms. */
export function vectorOperator(size: number, name: string, field: Field): Operator {
  const terms = keepTerms(field).terms();
  if (!terms) {
    return new AssembledOperator([size, 1], (mu) => matrix(size, 1, field.evaluate(mu)), {
      parameters: field.parameters,
      name,
    });
  }
  const space = new NdVectorSpace(size);
  if (terms.length === 0) return new VectorOperator(space.zeros(), { name });
  return combine(
    terms.map(({ factor, values }) => ({
      factor,
      operator: new VectorOperator(space.fromArrays([values()]), { name }),
    })),
    name,
  );
}

/** The Dirichlet values extended by zero, unless they all vanish. */
export function liftingOperator({ assembler, dirichlet }: WeakForm): Operator | undefined {
  if (dirichlet.values.terms()?.length === 0) return undefined;
  return vectorOperator(assembler.space.size, 'the lifting', dirichlet.values);
}

/** Σ factor · operator. */
export function combine(terms: readonly { factor: Factor; operator: Operator }[], name: string): Operator {
  if (terms.length === 1 && terms[0].factor === 1) return terms[0].operator;
  return new LincombOperator(
    terms.map(({ operator }) => operator),
    terms.map(({ factor }) => factor),
    { name },
  );
}
