import type { Mu } from '@mor/functions';
import { dot, matmul, matrix, type Matrix } from '@mor/linalg';
import type { Reductor } from './comparison.js';

/**
 * A norm of reduced states that follows their stress or flux. A term that is g times as stiff as at the centre of the
 * ranges turns a strain into g times the stress, so its energy there counts g² times. Without such terms it is the
 * norm of the product, in which the basis is orthonormal. The Dirichlet modes do not count.
 */
export function stressNorm(reference: Reductor, centre: Mu | undefined): (states: Matrix, mu: Mu) => number {
  const { dirichletModes: fixed } = reference;
  const all = centre ? reference.operatorTerms() : [];
  const terms = all.some(({ coefficient }) => coefficient.parameters.has('t')) ? [] : all;
  const usual = terms.map(({ coefficient }) => coefficient.evaluate(centre));
  const splits = terms.length > 1 && usual.every((theta) => theta > 0);
  return ({ data, shape: [rows, columns] }, mu) => {
    const free = data.map((value, i) => (i % columns < fixed ? 0 : value));
    if (!splits) return Math.sqrt(dot(free, free));
    let square = 0;
    terms.forEach(({ coefficient, values }, q) => {
      const energy = dot(free, matmul(matrix(rows, columns, free), values).data);
      square += (coefficient.evaluate(mu) ** 2 / usual[q]) * Math.abs(energy);
    });
    return Math.sqrt(square);
  };
}
