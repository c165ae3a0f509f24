import { describe, expect, test } from '@jest/globals';
import { affineTerms, MatrixOperator, project, toMatrixComplex } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';
import fc from 'fast-check';
import { kinds } from './kinds.js';

/** The entries of an array or a complex matrix, real parts first. */
function flat(X) {
  const { re, im } = 're' in X ? X : X.toNdarrayComplex();
  return [...re.data, ...im.data];
}

function expectClose(actual, expected, tolerance = 1e-11, floor = 0) {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  expect(Math.hypot(...a.map((value, i) => value - b[i]))).toBeLessThanOrEqual(tolerance * Math.hypot(floor, ...b));
}

describe.each(Object.keys(kinds(0)))('%s', (name) => {
  const { make, real, singular, noDMu } = kinds(0)[name];
  const { linear, source, range } = make();

  /** Runs `law` on random operators of this kind, random parameter values, and real and complex vectors. */
  function check(law) {
    const value = fc.integer({ min: 5, max: 20 }).map((k) => k / 10);
    const property = fc.property(fc.nat(1e6), value, value, value, (seed, a, b0, b1) => {
      for (const complex of real ? [false] : [false, true]) {
        let next = seed;
        const part = (space, count) => space.random(count, { seed: next++, low: -1, high: 1 });
        const draw = (space, count = 2) =>
          complex ? part(space, count).withImag(part(space, count)) : part(space, count);
        law(kinds(seed)[name].make(), { a, b: [b0, b1], unused: 1 }, draw);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2, endOnFailure: true });
  }

  test('acts on each vector alone, as its assembled form and its affine terms do, and changes nothing', () => {
    check((A, mu, draw) => {
      const U = draw(source);
      const before = flat(U);
      A.apply(U, { a: 1.1, b: [0.6, 0.7] }).scal(0);
      A.apply(U, mu).scal(0);
      const AU = A.apply(U, mu);
      expect(range.contains(AU)).toBe(true);
      expect(flat(U)).toEqual(before);
      expect(A.apply(source.empty(), mu).length).toBe(0);
      expectClose(A.apply(U.at(1), mu), AU.at(1));
      expect(A.assemble(mu).parametric).toBe(false);
      expectClose(A.assemble(mu).apply(U), AU);
      const V = draw(range);
      expectClose(A.apply2Complex(V, U, mu), V.innerComplex(AU));
      const terms = affineTerms(A) ?? [];
      const sum = range.zeros(2);
      for (const { operator, coefficient } of terms) sum.axpy(coefficient.evaluateComplex(mu), operator.apply(U));
      if (terms.length > 0) expectClose(sum, AU);
    });
  });

  if (linear) {
    test('is its matrix, and (Aᴴ v, u) = (v, A u)', () => {
      check((A, mu, draw) => {
        const [U, V] = [draw(source), draw(range, 3)];
        const form = V.innerComplex(A.apply(U, mu));
        expectClose(new MatrixOperator(toMatrixComplex(A, mu), { source, range }).apply(U), A.apply(U, mu));
        expectClose(A.applyAdjoint(V, mu).innerComplex(U), form);
        expectClose(A.H.apply(V, mu).innerComplex(U), form);
        expectClose(A.assemble(mu).H.apply(V).innerComplex(U), form);
        expectClose(A.H.H.apply(U, mu), A.apply(U, mu));
        expectClose(A.asRangeArray(mu).lincomb(U.toNdarrayComplex()), A.apply(U, mu));
        expectClose(A.asSourceArray(mu).lincomb(V.toNdarrayComplex()), A.applyAdjoint(V, mu));
      });
    });

    test('least-squares solutions satisfy the normal equations', () => {
      check((A, mu, draw) => {
        const [V, U] = [draw(range), draw(source)];
        const x = A.applyInverse(V, mu, { leastSquares: true });
        expectClose(A.applyAdjoint(A.apply(x, mu), mu), A.applyAdjoint(V, mu), 1e-9);
        const y = A.applyInverseAdjoint(U, mu, { leastSquares: true });
        expectClose(A.apply(A.applyAdjoint(y, mu), mu), A.apply(U, mu), 1e-9);
      });
    });
  }

  if (!singular && source.dim === range.dim) {
    test('applyInverse undoes apply', () => {
      check((A, mu, draw) => {
        const U = draw(source);
        expectClose(A.applyInverse(A.apply(U, mu), mu), U, 1e-9);
        expectClose(A.assemble(mu).applyInverse(A.apply(U.at(0), mu)), U.at(0), 1e-9);
        if (!linear) return;
        expectClose(A.applyAdjoint(A.applyInverseAdjoint(U, mu), mu), U, 1e-9);
        expectClose(A.applyAdjoint(A.assemble(mu).H.applyInverse(U), mu), U, 1e-9);
      });
    });
  }

  test('derivatives agree with central differences', () => {
    const h = 1e-5;
    check((A, mu, draw) => {
      const [u, du] = [draw(source, 1), draw(source, 1)];
      const size = A.apply(u, mu).norm()[0];
      const slope = (at) =>
        at(h)
          .sub(at(-h))
          .scal(0.5 / h);
      const jacobian = A.jacobian(u, mu);
      expect([jacobian.linear, jacobian.parametric]).toEqual([true, false]);
      expectClose(
        jacobian.apply(du),
        slope((s) => A.apply(u.copy().axpy(s, du), mu)),
        1e-7,
        size,
      );
      expectClose(
        A.dMu('b', 1).apply(u, mu),
        slope((s) => A.apply(u, { ...mu, b: [mu.b[0], mu.b[1] + s] })),
        1e-7,
        size,
      );
      if (noDMu) expect(() => A.dMu('a')).toThrow(/Give it a dMu method/);
      else
        expectClose(
          A.dMu('a').apply(u, mu),
          slope((s) => A.apply(u, { ...mu, a: mu.a + s })),
          1e-7,
          size,
        );
    });
  });

  test('a restriction gives the chosen entries', () => {
    check((A, mu, draw) => {
      const U = draw(source);
      const dofs = [range.dim - 1, 0, range.dim - 1];
      const { operator, sourceDofs } = A.restricted(dofs);
      const entries = new NdVectorSpace(sourceDofs.length).fromNdarray(
        U.isComplex ? U.dofsComplex(sourceDofs) : U.dofs(sourceDofs),
      );
      expectClose(operator.apply(entries, mu), A.apply(U, mu).dofsComplex(dofs));
    });
  });

  test('a projection on either side or both is Wᴴ A(V c)', () => {
    check((A, mu, draw) => {
      const [W, V, c, u] = [draw(range, 3), draw(source, 2), draw(new NdVectorSpace(2), 1), draw(source, 1)];
      const image = A.apply(
        V.lincomb(c.toNdarrayComplex().re).axpy({ re: 0, im: real ? 0 : 1 }, V.lincomb(c.toNdarrayComplex().im)),
        mu,
      );
      expectClose(project(A, W, V).apply(c, mu), W.innerComplex(image));
      expectClose(project(A, undefined, V).apply(c, mu), image);
      expectClose(project(A, W, undefined).apply(u, mu), W.innerComplex(A.apply(u, mu)));
      expectClose(project(project(A, undefined, V), W, undefined).apply(c, mu), W.innerComplex(image));
    });
  });
});
