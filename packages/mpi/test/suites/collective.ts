// Tests that every rank runs in step.
import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { DistributedSparseOperator, evenShare, mpiSweep } from '@mor/mpi';
import { IdentityOperator, InversionError } from '@mor/operators';
import { CoerciveRBReductor, pod, rbGreedy } from '@mor/reductors';
import { NdVectorSpace } from '@mor/vectorarrays';
import {
  alignedEntries,
  distance,
  distributedLayout,
  NODES,
  resistorModel,
  rowsOf,
  serialLayout,
  stencil,
  TRAINING_SET,
  WIDTH,
} from '../support/problem.js';

export function collectiveSuite(world) {
  describe('the communicator', () => communicatorTests(world));
  describe('a distributed matrix', () => matrixTests(world));
  describe('a sweep', () => sweepTests(world));
}

function communicatorTests(world) {
  const { rank, size } = world;
  const ranks = Array.from({ length: size }, (_, r) => r);
  const ramp = (length, from) => new Float64Array(length).map((_, i) => from + i);

  test('sums over the ranks, and shares items out with none left over', () => {
    const { start, end } = evenShare(world, 11);
    expect([...world.sum([1, rank, end - start])]).toEqual([size, (size * (size - 1)) / 2, 11]);
    expect([world.any(rank === size - 1), world.any(false)]).toEqual([true, false]);
  });

  test('carries messages of every length around those of its frames, and long ones', () => {
    for (const length of [...ramp(12, 114), ...ramp(12, 1008)]) {
      const text = (r) => String(r).repeat(length - r);
      expect(world.broadcast(text(rank), size - 1)).toBe(text(size - 1));
      expect(world.allGather(text(rank))).toEqual(ranks.map(text));
    }
    const long = world.allGather(ramp(300_000 + rank, rank));
    expect(
      long.map((values, r) => values.length === 300_000 + r && values.every((value, i) => value === r + i)),
    ).not.toContain(false);
  });

  test('passes values round a ring', () => {
    const [next, previous] = [(rank + 1) % size, (rank + size - 1) % size];
    expect([...world.deliver(new Map([[next, { from: rank }]]))]).toEqual([[previous, { from: previous }]]);
    const received = new Float64Array(2);
    world.exchange(new Map([[next, ramp(2, rank)]]), new Map([[previous, received]]));
    expect([...received]).toEqual([previous, previous + 1]);
    expect(() => world.broadcast(1, size)).toThrow(/no rank/);
  });
}

function matrixTests(world) {
  const { space, operator } = distributedLayout(world);
  // An eigenvector of the five-point stencil.
  const [a, b] = [Math.PI / (WIDTH + 1), (2 * Math.PI) / (NODES / WIDTH + 1)];
  const wave = Array.from(
    { length: NODES },
    (_, i) => Math.sin(a * ((i % WIDTH) + 1)) * Math.sin(b * (Math.floor(i / WIDTH) + 1)),
  );
  const eigenvalue = 4 - 2 * Math.cos(a) - 2 * Math.cos(b);
  const times = (factor) => wave.map((value) => factor * value);
  const far = (i) => [
    [i, 2],
    [(7 * i + 11) % NODES, i + 1],
  ];

  test('it and its transpose act as the whole matrix does, also on complex vectors and with an empty rank', () => {
    const allOnLast = { start: 0, end: world.rank === world.size - 1 ? NODES : 0 };
    const whole = serialLayout();
    for (const layout of [{ space, operator }, distributedLayout(world, allOnLast)]) {
      for (const method of ['apply', 'applyAdjoint']) {
        const [actual, expected] = [layout, whole].map(({ space, operator }) => {
          const A = operator(far);
          return A[method](space.random(3).withImag(space.random(3, { seed: 1 }))).toNdarrayComplex();
        });
        expect(distance(actual.re.data, expected.re.data)).toBeLessThan(1e-15);
        expect(distance(actual.im.data, expected.im.data)).toBeLessThan(1e-15);
      }
      expect(
        distance(
          layout
            .operator(stencil())
            .applyInverse(layout.space.fromArrays([wave]))
            .toArray(),
          times(1 / eigenvalue),
        ),
      ).toBeLessThan(1e-12);
    }
  });

  test.each(['jacobi', 'ilu0', 'none'])('CG solves with the preconditioner %s', (preconditioner) => {
    const solution = operator(stencil(), { preconditioner }).applyInverse(space.fromArrays([wave, times(0)]));
    expect(distance(solution.toNdarray().data, [...times(1 / eigenvalue), ...times(0)])).toBeLessThan(1e-12);
  });

  test.each([1e-100, 1e100])('a solve does not depend on the unit %d', (unit) => {
    const solution = operator(stencil(() => unit)).applyInverse(space.fromArrays([times(unit ** 2)]));
    expect(distance(solution.toArray(), times(unit / eigenvalue))).toBeLessThan(1e-12);
  });

  test('a sum with the identity stays distributed, and shifts the eigenvalue', () => {
    const shifted = new IdentityOperator(space).add(operator(stencil()).mul(3));
    expect(shifted.assemble()).toBeInstanceOf(DistributedSparseOperator);
    expect(
      distance(shifted.applyInverse(space.fromArrays([wave])).toArray(), times(1 / (1 + 3 * eigenvalue))),
    ).toBeLessThan(1e-12);
  });

  test('what CG cannot solve is the same error on every rank', () => {
    const solve = (entries, solver?) => () => operator(entries, solver).applyInverse(space.ones());
    const inLastRow = (entry) => (i) => [...stencil()(i), ...(i === NODES - 1 ? [entry] : [])];
    expect(solve(inLastRow([0, 1e-6]))).toThrow(/not symmetric/);
    expect(solve(inLastRow([NODES - 1, -9]))).toThrow(new RegExp(`block of rank ${world.size - 1}`));
    expect(solve(inLastRow([NODES - 1, NaN]))).toThrow(/not finite/);
    expect(
      solve(
        stencil(() => -1),
        { preconditioner: 'none' },
      ),
    ).toThrow(/not positive definite/);
    expect(solve(stencil(), { preconditioner: 'none', maxIterations: 1 })).toThrow(InversionError);
    expect(() => operator(stencil()).applyInverse(space.full(NaN))).toThrow(/right-hand side is not finite/);
    expect(() => operator(stencil()).applyInverse(space.ones(), {}, { tol: 1 })).toThrow(/no option "tol"/);
  });

  test('rows of the wrong shape, and another method than CG, are refused', () => {
    expect(
      () =>
        new DistributedSparseOperator(
          space,
          rowsOf({ start: 0, end: 1 }, () => [], 1),
        ),
    ).toThrow(/Number the columns globally/);
    expect(() => operator(stencil(), { method: 'gmres' })).toThrow(InputError);
  });
}

function sweepTests(world) {
  const sweep = mpiSweep(world);

  test.each([0, 1, 7])('of %d tasks runs each once, and returns their results in order', (count) => {
    const ran = new Float64Array(count);
    const results = sweep.map(count, (i) => ((ran[i] += 1), new Float64Array(i).fill(i)));
    expect(results.map((values) => [...values])).toEqual(Array.from(ran, (_, i) => Array(i).fill(i)));
    expect([...ran]).toEqual(Array.from(ran, (_, i) => Number(i % world.size === world.rank)));
  });

  // Products of sines are a singular value decomposition, here with the values 1, 1/4, 1/16, ….
  const [rows, dim] = [12, 30];
  const space = new NdVectorSpace(dim);
  const sine = (n, k, i) => Math.sqrt(2 / (n + 1)) * Math.sin((Math.PI * (k + 1) * (i + 1)) / (n + 1));
  const table = (m, n, entry) => Array.from({ length: m }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
  const values = Array.from({ length: rows }, (_, k) => 4 ** -k);
  const modes = space.fromArrays(table(rows, dim, (k, j) => sine(dim, k, j)));
  const snapshots = space.fromArrays(
    table(rows, dim, (i, j) => values.reduce((sum, value, k) => sum + value * sine(rows, k, i) * sine(dim, k, j), 0)),
  );
  const ends = [0, 1, 1, 4, 6, 7, 12];
  const task = (i) => snapshots.slice(ends[i], ends[i + 1]);

  test('its POD has the known modes and singular values, and coefficients in the order of the tasks', () => {
    // The Gramian would square the smallest values into its rounding.
    const result = sweep.pod(space, 6, task, { rtol: 1e-9, method: 'qr' });
    expect(distance(result.singularValues, values)).toBeLessThan(1e-13);
    expect(
      distance(alignedEntries(result.modes.slice(0, 6), modes.slice(0, 6)), modes.slice(0, 6).toNdarray().data),
    ).toBeLessThan(1e-10);
    expect(
      distance(result.modes.lincomb(result.coefficients).toNdarray().data, snapshots.toNdarray().data),
    ).toBeLessThan(1e-12);
  });

  test.each([1e-1, 1e-2, 1e-4])('its POD keeps to the error %d', (l2Err) => {
    const result = sweep.pod(space, 6, task, { l2Err });
    const error = Math.hypot(...result.modes.lincomb(result.coefficients).sub(snapshots).norm());
    expect(error).toBeLessThanOrEqual(l2Err);
    expect(result.modes.length).toBeLessThanOrEqual(values.filter((value) => value > l2Err / 4).length);
  });

  test('its POD takes a product, and ranks with no task', () => {
    const product = new IdentityOperator(space).mul(4);
    const { singularValues } = sweep.pod(space, 1, () => snapshots, { product, modes: 3 });
    expect(distance(singularValues, [2, 1 / 2, 1 / 8])).toBeLessThan(1e-13);
    expect(distance(singularValues, pod(snapshots, { product, modes: 3 }).singularValues)).toBeLessThan(1e-13);
  });

  test.each([true, false])('the greedy search takes the serial course (estimator: %s)', (useErrorEstimator) => {
    const model = resistorModel(serialLayout());
    const [shared, serial] = [sweep, undefined].map((sweep) =>
      rbGreedy(model, new CoerciveRBReductor(model, { product: model.products.energy }), TRAINING_SET, {
        sweep,
        useErrorEstimator,
        maxExtensions: 3,
      }),
    );
    expect(shared.maxErrorMus).toEqual(serial.maxErrorMus);
    expect(distance(shared.maxErrors, serial.maxErrors)).toBeLessThan(1e-10);
  });
}
