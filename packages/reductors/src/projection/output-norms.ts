import type { Mu } from '@mor/functions';
import { axpy, norm } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { DirichletPart } from './dirichlet.js';
import { DualRange } from './dual-range.js';
import { linearTerms } from './terms.js';

/** The dual norm of each output. An output is off by at most this times the error of the solution. */
export type OutputNorms = (mu: Mu) => Float64Array;

/** Undefined unless the functional is linear and affine. Its Dirichlet entries meet no error, and do not count. */
export function outputNorms(
  functional: Operator | undefined,
  dirichlet: DirichletPart,
  product: Operator | undefined,
): OutputNorms | undefined {
  const terms = functional && linearTerms(functional);
  if (!terms) return undefined;
  const range = new DualRange(dirichlet, product);
  const coordinates = terms.map(({ operator }) => range.add(operator.asSourceArray()));
  const coefficients = terms.map(({ coefficient }) => coefficient);
  const outputs = functional.range.dim;
  const sum = new Float64Array(coordinates.flat().reduce((most, row) => Math.max(most, row.length), 0));
  return (mu) => {
    const weights = coefficients.map((coefficient) => coefficient.evaluate(mu));
    return new Float64Array(outputs).map((_, k) => {
      sum.fill(0);
      coordinates.forEach((rows, q) => axpy(weights[q], rows[k], sum.subarray(0, rows[k].length)));
      return norm(sum);
    });
  };
}
