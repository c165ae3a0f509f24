import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { fromRows, toRows } from '@mor/linalg';
import { catArrays, type VectorSpace } from '@mor/vectorarrays';
import fc from 'fast-check';

// The oracle: a vector is a plain list of [re, im]. Entries are small whole numbers, so every result is exact.
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const plus = ([a, b], [c, d]) => [a + c, b + d];
const dot = (u, v) => u.reduce((sum, [a, b], i) => plus(sum, times([a, -b], v[i])), [0, 0]);
const split = (rows) => ({ re: rows.map((u) => u.map((z) => z[0] + 0)), im: rows.map((u) => u.map((z) => z[1] + 0)) });
const plain = (M) => toRows(M).map((row) => row.map((value) => value + 0));
const plainParts = ({ re, im }) => ({ re: plain(re), im: plain(im) });
const scalar = ([re, im]) => (im === 0 ? re : { re, im });

/** States the laws that the arrays of any space obey. Call it inside a `describe`, with a space of dimension 1 to 20. */
export function vectorArrayLaws(getSpace: VectorSpace | (() => VectorSpace), { runs = 12 } = {}) {
  const space = () => (typeof getSpace === 'function' ? getSpace() : getSpace);
  const check = (...args) => fc.assert(fc.property(...(args as [never, never])), { seed: 1, numRuns: runs });

  describe.each(['real', 'complex'])('%s vectors', (field) => {
    const whole = fc.integer({ min: -4, max: 4 });
    const entry = fc.tuple(whole, field === 'real' ? fc.constant(0) : fc.oneof(fc.constant(0), whole));
    const vector = () => fc.array(entry, { minLength: space().dim, maxLength: space().dim });
    const vectors = (minLength = 0) => fc.array(vector(), { minLength, maxLength: 4 });
    const make = (rows) => space().fromArrays(rows.flat().some((z) => z[1] !== 0) ? split(rows) : split(rows).re);
    const expectRows = (U, rows) => expect(plainParts(U.toNdarrayComplex())).toEqual(split(rows));

    test('inner products conjugate the left vector', () => {
      check(vectors(), vectors(), (us, vs) => {
        const [U, V] = [make(us), make(vs)];
        expect(plainParts(U.innerComplex(V))).toEqual(split(us.map((u) => vs.map((v) => dot(u, v)))));
        expect(plainParts(U.gramianComplex())).toEqual(split(us.map((u) => us.map((v) => dot(u, v)))));
        const count = Math.min(us.length, vs.length);
        const { re, im } = U.slice(0, count).pairwiseInnerComplex(V.slice(0, count));
        const expected = split([us.slice(0, count).map((u, k) => dot(u, vs[k]))]);
        expect({ re: [Array.from(re, (x) => x + 0)], im: [Array.from(im, (x) => x + 0)] }).toEqual(expected);
      });
    });

    test('a product is applied to the right vector', () => {
      check(vectors(), vectors(), fc.boolean(), (us, vs, hermitian) => {
        const product = { apply: (X) => X.mul(3), isHermitian: () => hermitian };
        const expected = (left, right) => split(left.map((u) => right.map((v) => times([3, 0], dot(u, v)))));
        const U = make(us);
        expect(plainParts(U.innerComplex(make(vs), product))).toEqual(expected(us, vs));
        expect(plainParts(U.gramianComplex(product))).toEqual(expected(us, us));
        expect([...U.norm2(product)]).toEqual(us.map((u) => 3 * dot(u, u)[0]));
      });
    });

    test('norms and largest entries follow their definitions', () => {
      check(vectors(), (us) => {
        const U = make(us);
        const { indices, values } = U.amax();
        us.forEach((u, k) => {
          const sizes = u.map(([re, im]) => Math.hypot(re, im));
          expect(U.norm()[k]).toBeCloseTo(Math.hypot(...sizes), 12);
          expect(U.l1Norm()[k]).toBeCloseTo(
            sizes.reduce((a, b) => a + b),
            12,
          );
          expect([U.supNorm()[k], values[k]]).toEqual([Math.max(...sizes), Math.max(...sizes)]);
          expect(indices[k]).toBe(sizes.indexOf(Math.max(...sizes)));
        });
      });
    });

    test('lincomb multiplies by the matrix of coefficients', () => {
      check(
        vectors(1),
        fc.array(fc.array(entry, { minLength: 4, maxLength: 4 }), { minLength: 1, maxLength: 3 }),
        (us, all) => {
          const weights = all.map((row) => row.slice(0, us.length));
          const { re, im } = split(weights);
          const expected = weights.map((w) =>
            us[0].map((_, i) => us.reduce((sum, u, k) => plus(sum, times(w[k], u[i])), [0, 0])),
          );
          expectRows(
            make(us).lincomb(field === 'real' ? fromRows(re) : { re: fromRows(re), im: fromRows(im) }),
            expected,
          );
          expectRows(make(us).lincomb(field === 'real' ? re[0] : { re: re[0], im: im[0] }), [expected[0]]);
        },
      );
    });

    test('dofs, real, imag and conj pick entries and parts', () => {
      check(vectors(), fc.array(fc.nat(space().dim - 1), { maxLength: 5 }), (us, dofs) => {
        const U = make(us);
        const each = (change) => us.map((u) => u.map(change));
        expect(plainParts(U.dofsComplex(dofs))).toEqual(split(us.map((u) => dofs.map((dof) => u[dof]))));
        expectRows(
          U.real(),
          each(([re]) => [re, 0]),
        );
        expectRows(
          U.imag(),
          each(([, im]) => [im, 0]),
        );
        expectRows(
          U.conj(),
          each(([re, im]) => [re, -im]),
        );
        expectRows(catArrays([U, U.conj(), U]), [...us, ...each(([re, im]) => [re, -im]), ...us]);
        expectRows(U, us);
      });
    });

    test('no sequence of changes through views, aliases and copies leaks into another array', () => {
      const kinds = [
        'copy',
        'copyView',
        'real',
        'append',
        'delete',
        'scal',
        'axpy',
        'assign',
        'sub',
        'release',
        'scribble',
      ];
      const command = fc.record({
        kind: fc.constantFrom(...kinds),
        target: fc.nat(),
        source: fc.nat(),
        written: fc.array(fc.nat(), { maxLength: 3 }),
        read: fc.array(fc.nat(), { minLength: 3, maxLength: 3 }),
        factor: fc.tuple(fc.integer({ min: -2, max: 2 }), fc.integer({ min: 0, max: field === 'real' ? 0 : 1 })),
        all: fc.boolean(),
      });
      check(vectors(1), fc.array(command, { minLength: 10, maxLength: 16 }), (start, commands) => {
        const live = [{ U: make(start), rows: [...start] }];
        for (const { kind, target, source, written, read, factor, all } of commands) {
          const a = live[target % live.length];
          const b = live[source % live.length];
          const to = a.rows.length === 0 ? [] : [...new Set<number>(written.map((k) => k % a.rows.length))];
          const from = b.rows.length === 0 ? [] : read.slice(0, all ? to.length : 1).map((k) => k % b.rows.length);
          const xs = from.map((k) => b.rows[k]);
          const update = (change) =>
            to.forEach((row, k) => (a.rows[row] = a.rows[row].map((z, i) => change(z, (xs[k] ?? xs[0])?.[i]))));
          if (kind === 'copy') live.push({ U: a.U.copy(), rows: [...a.rows] });
          if (kind === 'copyView') live.push({ U: b.U.select(from).copy(), rows: xs });
          if (kind === 'real') live.push({ U: a.U.real(), rows: a.rows.map((u) => u.map(([re]) => [re, 0])) });
          if (kind === 'append') {
            a.U.append(all ? b.U : b.U.select(from));
            a.rows = [...a.rows, ...(all ? b.rows : xs)];
          }
          if (kind === 'delete') {
            a.U.delete(to);
            a.rows = a.rows.filter((_, k) => !to.includes(k));
          }
          if (kind === 'scal') {
            a.U.select(to).scal(scalar(factor));
            update((z) => times(factor, z));
          }
          if (kind === 'axpy' && from.length > 0) {
            a.U.select(to).axpy(scalar(factor), b.U.select(from));
            update((z, x) => plus(z, times(factor, x)));
          }
          if (kind === 'assign' && from.length > 0) {
            a.U.select(to).assign(b.U.select(from));
            update((_, x) => x);
          }
          if (kind === 'sub')
            expectRows(
              a.U.sub(a.U),
              a.rows.map((u) => u.map(() => [0, 0])),
            );
          if (kind === 'release' && live.length > 1) live.splice(live.indexOf(a), 1)[0].U.release();
          if (kind === 'scribble') a.U.toNdarrayComplex().re.data.fill(99);
        }
        for (const { U, rows } of live) expectRows(U, rows);
      });
    });
  });

  test('a copy keeps its length and values while the original grows and its new vectors change', () => {
    const U = space().ones(1);
    const first = U.copy();
    U.append(U).at(1).scal(2);
    const second = U.copy();
    first.append(space().full(7));
    U.at(1).scal(5);
    expect([first, second, U].map((X) => [...X.dofs([0]).data])).toEqual([
      [1, 7],
      [1, 2],
      [1, 10],
    ]);
  });

  test('each vector can have its own factor, and an array can be added to itself in another order', () => {
    const U = space().ones(3).scal([1, 2, 3]);
    U.axpy([1, 10, 100], U.select([2, 0, 1]));
    expect([...U.dofs([0]).data]).toEqual([4, 12, 203]);
  });

  test('a seed fixes random vectors, within their bounds', () => {
    const draw = (seed) => [...space().random(3, { seed, low: 2, high: 5 }).toNdarray().data];
    expect(draw(1)).toEqual(draw(1));
    expect(draw(1)).not.toEqual(draw(2));
    expect(draw(1).every((value) => value >= 2 && value < 5)).toBe(true);
  });

  test('writing through a view with a repeated index is refused, and changes nothing', () => {
    const U = space().ones(2);
    expect(() => U.select([0, 1, 0]).scal(2)).toThrow(/holds a vector twice/);
    expect(() => U.select([1, -1]).axpy(1, space().ones())).toThrow(InputError);
    expect([...U.supNorm()]).toEqual([1, 1]);
  });

  test('inner(i, 1) = -i, which the real method refuses by name', () => {
    const [i, one] = [space().full({ re: 0, im: 1 }), space().ones()];
    expect(plainParts(i.innerComplex(one))).toEqual({ re: [[0]], im: [[-space().dim]] });
    expect(() => i.inner(one)).toThrow(/innerComplex/);
    expect(() => i.toNdarray()).toThrow(/toNdarrayComplex/);
  });

  test('a NaN shows in every norm, and a factor of 0 clears it', () => {
    const U = space().fromArrays([Array.from({ length: space().dim }, (_, i) => (i === 0 ? NaN : 1))]);
    expect([U.norm()[0], U.supNorm()[0], U.l1Norm()[0]]).toEqual([NaN, NaN, NaN]);
    expect(U.scal(0).norm()[0]).toBe(0);
  });

  test.each([1e-200, 1e200])('the norm of entries of size %d neither underflows nor overflows', (size) => {
    expect(space().full(size).norm()[0] / size).toBeCloseTo(Math.sqrt(space().dim), 13);
  });

  test('a released array is refused, and its copy lives on', () => {
    const U = space().ones(2);
    const [view, copy] = [U.at(0), U.copy()];
    U.release();
    expect(() => U.norm()).toThrow(/released/);
    expect(() => view.norm()).toThrow(/released/);
    expect([...copy.supNorm()]).toEqual([1, 1]);
  });
}
