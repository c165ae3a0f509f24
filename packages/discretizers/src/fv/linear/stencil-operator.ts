import type { Coefficient, Mu } from '@mor/functions';
import type { CsrMatrix } from '@mor/linalg';
import {
  type AffineTerm,
  LincombOperator,
  MatrixBasedOperator,
  MatrixOperator,
  type Operator,
  type OperatorOptions,
  type Restriction,
  ZeroOperator,
} from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';
import type { Stencil } from './stencil.js';

/** The operator of a {@link Stencil}. It has affine terms if its data separate. */
export class StencilOperator extends MatrixBasedOperator {
  readonly #stencil: Stencil;
  #preassembled: Operator | undefined;

  constructor(stencil: Stencil, { name, solver }: OperatorOptions = {}) {
    const { pattern, parameters } = stencil;
    super({
      source: new NdVectorSpace(pattern.cols),
      range: new NdVectorSpace(pattern.rows),
      parameters,
      name,
      solver,
    });
    this.#stencil = stencil;
  }

  override affineTerms(): AffineTerm[] | undefined {
    if (!this.parametric) return super.affineTerms();
    return this.#stencil.isSeparable
      ? (this.#preassembled ??= preassemble(this.#stencil, this.name)).affineTerms()
      : undefined;
  }

  override restricted(dofs: ArrayLike<number>): Restriction {
    this.range.checkDofs(dofs);
    const { stencil, columns } = this.#stencil.restricted(dofs);
    return { operator: preassemble(stencil, this.name), sourceDofs: columns };
  }

  protected assembleMatrix(mu?: Mu): CsrMatrix {
    return this.#stencil.assemble(mu);
  }
}

/** A stencil as a sum of fixed matrices, as far as its data separate. */
export function preassemble(stencil: Stencil, name: string): Operator {
  const { constant, terms, rest } = stencil.separate();
  const parts: [Operator, Coefficient][] = terms.map(({ matrix, coefficient }) => [
    new MatrixOperator(matrix),
    coefficient,
  ]);
  if (constant.nnz > 0) parts.push([new MatrixOperator(constant, { name }), 1]);
  if (rest) parts.push([new StencilOperator(rest, { name }), 1]);
  if (parts.length === 0)
    return new ZeroOperator(new NdVectorSpace(constant.rows), new NdVectorSpace(constant.cols), { name });
  if (parts.length === 1 && terms.length === 0) return parts[0][0];
  return new LincombOperator(
    parts.map(([operator]) => operator),
    parts.map(([, coefficient]) => coefficient),
    { name },
  );
}
