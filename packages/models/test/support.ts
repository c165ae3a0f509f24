import { expect } from '@jest/globals';
import { ExpressionParameterFunctional } from '@mor/functions';
import { CsrMatrix, factorize, fromRows } from '@mor/linalg';
import { GenericOperator, MatrixOperator, VectorOperator } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';

export const theta = (text) => new ExpressionParameterFunctional(text, { a: 1, b: 2, t: 1, input: 1 });
export const sparse = (rows, options?) => new MatrixOperator(CsrMatrix.fromDense(fromRows(rows)), options);
export const vector = (...entries) => new NdVectorSpace(entries.length).fromArrays([entries]);
export const load = (text, ...entries) => new VectorOperator(vector(...entries)).mul(theta(text));
export const close = (values, digits = 12) => values.map((value) => expect.closeTo(value, digits));

/** u ↦ weights × u³, entry by entry. */
export const cube = (...weights) =>
  new GenericOperator((u) => u.map((x, i) => weights[i] * x ** 3), {
    source: weights.length,
    jacobian: (u) => CsrMatrix.diagonal(u.map((x, i) => 3 * weights[i] * x * x)),
  });

/** A direct solver that counts its factorisations and solves. */
export function counting() {
  const count = { factorizations: 0, solves: 0 };
  const solver = (A) => {
    count.factorizations++;
    const inner = factorize(A);
    const counted = (method) => (b) => (count.solves++, inner[method](b));
    return {
      size: inner.size,
      solve: counted('solve'),
      solveTransposed: counted('solveTransposed'),
      solveRows: counted('solveRows'),
    };
  };
  return { count, solver };
}

/** Checks all derivatives of a model with the parameters a and b against central differences. */
export function expectDerivatives(model) {
  const h = 1e-5;
  const at = (k, step) =>
    model.parameters.unflatten(
      model.parameters.flatten({ a: 0.8, b: [1.2, 0.5] }).map((x, i) => x + (i === k ? step : 0)),
    );
  const { solutionDMu, outputDMu } = model.compute(at(0, 0), { solutionDMu: true, outputDMu: true });
  for (const [name, index] of [
    ['a', 0],
    ['b', 0],
    ['b', 1],
  ] as const) {
    const k = model.parameters.offset(name) + index;
    const slope = (quantity) => {
      const [above, below] = [quantity(at(k, h)), quantity(at(k, -h))];
      return close(
        [...above.data].map((value, p) => (value - below.data[p]) / (2 * h)),
        6,
      );
    };
    expect([...solutionDMu[name][index].toNdarray().data]).toEqual(slope((mu) => model.solve(mu).toNdarray()));
    expect([...outputDMu.get(name, index).data]).toEqual(slope((mu) => model.output(mu)));
    expect(outputDMu.toNdarray().get(0, 1, k)).toBe(outputDMu.get(name, index).get(0, 1));
  }
}
