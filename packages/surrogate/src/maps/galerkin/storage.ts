import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, type ParameterFunctional, type Parameters } from '@mor/functions';
import { type Matrix, type NpyArray, rowMajor } from '@mor/linalg';
import type { StoredArrays } from '../../file/arrays.js';
import type { JsonReader } from '../../file/json.js';
import type { GalerkinTerm } from './terms.js';

/** The text of a coefficient, which the message calls `what`. */
export function expressionOf(functional: ParameterFunctional, what: string): string {
  const text = functional.toExpression();
  if (text !== undefined) return text;
  throw new InputError(
    `${what} cannot be saved, since a model file holds no code. Give it as an ExpressionParameterFunctional.`,
  );
}

/** A matrix as the file holds it. */
export function storedMatrix(M: Matrix): NpyArray {
  return { shape: [...M.shape], data: rowMajor(M) };
}

/** Adds the arrays of each list of terms to `arrays`, and returns the texts of their coefficients. */
export function storeTerms(
  lists: Readonly<Record<string, readonly GalerkinTerm[]>>,
  arrays: Record<string, NpyArray>,
  bounded: boolean,
): Record<string, string[]> {
  const texts = (name: string): string[] =>
    lists[name].map(({ coefficient, values, residual }, q) => {
      arrays[`${name}_${q}`] = storedMatrix(values);
      if (bounded && residual) arrays[`${name}_${q}_residual`] = storedMatrix(residual);
      return expressionOf(coefficient, `Coefficient ${q} of the ${name}`);
    });
  return Object.fromEntries(Object.keys(lists).map((name) => [name, texts(name)]));
}

/** Reads the parts that both kinds of Galerkin map have. */
export class TermReader {
  readonly coercivity: ParameterFunctional | undefined;

  constructor(
    private readonly settings: JsonReader,
    private readonly arrays: StoredArrays,
    private readonly variables: Parameters,
    private readonly modes: number,
  ) {
    const bound = settings.get('coercivity').optional();
    this.coercivity = bound && this.functional(bound);
  }

  vectors(name: string): GalerkinTerm[] {
    return this.terms(name, 1);
  }

  /** There must be one at least, so that stored numbers vouch for the size of the system. */
  matrices(name: string): GalerkinTerm[] {
    const terms = this.terms(name, this.modes);
    return terms.length > 0 ? terms : this.settings.get(name).expected('a list of one expression or more');
  }

  private terms(name: string, rows: number): GalerkinTerm[] {
    return this.settings
      .get(name)
      .items()
      .map((item, q) => ({
        coefficient: this.functional(item),
        values: this.arrays.matrix(`${name}_${q}`, rows, this.modes),
        residual: this.coercivity && this.arrays.matrix(`${name}_${q}_residual`, rows),
      }));
  }

  private functional(item: JsonReader): ParameterFunctional {
    return new ExpressionParameterFunctional(item.text(), this.variables);
  }
}
