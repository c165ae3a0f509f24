// Tests that rank 0 runs, while the others serve it.
import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { CsrMatrix } from '@mor/linalg';
import { ImplicitEulerTimeStepper, InstationaryModel } from '@mor/models';
import {
  MPIModel,
  MPIOperator,
  MPIVectorSpace,
  MPIVectorSpaceAutoComm,
  MPIVectorSpaceNoComm,
  mpiWrapModel,
  mpiWrapOperator,
} from '@mor/mpi';
import { GenericOperator, InversionError, LincombOperator } from '@mor/operators';
import { CoerciveRBReductor, gramSchmidt, pod, rbGreedy } from '@mor/reductors';
import { catArrays, NdVectorSpace } from '@mor/vectorarrays';
import { vectorArrayLaws } from '../../../vectorarrays/test/laws.js';
import {
  alignedEntries,
  distance,
  distributedLayout,
  NODES,
  resistorModel,
  serialLayout,
  stencil,
  TRAINING_SET,
  unevenShare,
} from '../support/problem.js';

function localSpace(world, dim) {
  const { start, end } = unevenShare(world, dim);
  return new NdVectorSpace(end - start);
}

function cubes(world) {
  const space = localSpace(world, 5);
  return new GenericOperator((u, { c }) => u.map((x) => c * x + x ** 3), {
    source: space,
    range: space,
    parameters: { c: 1 },
    jacobian: (u, { c }) => CsrMatrix.diagonal(u.map((x) => c + 3 * x ** 2)),
  });
}

function heating({ space, operator }) {
  const options = { T: 1, initialData: space.zeros(), timeStepper: new ImplicitEulerTimeStepper(3) };
  return new InstationaryModel(resistorModel({ space, operator }).operator, space.ones(), options);
}

let shown;
const visualizer = { visualize: (U, { names }) => (shown = [names[0], U.space.localPart(U).dim]) };

const onRanks = {
  localSpace,
  cubes,
  wholeSpace: (world, dim) => distributedLayout(world, unevenShare(world, dim)).space,
  rankNumbers: (world, space, count) => space.full(world.rank, count ?? 1 + world.rank),
  gathered: (world, value) => world.allGather(value),
  rankPlus: (world, offset) => world.rank + offset,
  negative: (world) => distributedLayout(world).operator(stencil(() => -1)),
  resistors: (world) => resistorModel(distributedLayout(world)).with({ visualizer }),
  heating: (world) => heating(distributedLayout(world)),
  shown: (world) => world.allGather(shown),
};
export const functions = Object.values(onRanks);

export function drivenSuite(loop, { runs }) {
  describe('plain arrays', () => vectorArrayLaws(new MPIVectorSpace(loop.manage(onRanks.wholeSpace, 7)), { runs }));
  // On three ranks, the first holds nothing.
  describe('auto-communicating arrays', () =>
    vectorArrayLaws(new MPIVectorSpaceAutoComm(loop.manage(localSpace, loop.size === 3 ? 2 : 3)), { runs }));
  describe('objects', () => objectTests(loop));
  describe('operators and models', () => modelTests(loop));
}

function objectTests(loop) {
  const ranks = Array.from({ length: loop.size }, (_, rank) => rank);
  const spaces = loop.manage(localSpace, 7);
  const space = new MPIVectorSpaceAutoComm(spaces);

  test('each rank gets its own object for an id, until that is released', () => {
    const before = loop.objectCounts();
    const id = loop.manage(onRanks.rankPlus, 10);
    expect(loop.call(onRanks.gathered, id)).toEqual(ranks.map((rank) => rank + 10));
    expect(loop.objectCounts()).toEqual(before.map((count) => count + 1));
    id.release();
    expect(loop.objectCounts()).toEqual(before);
    expect(() => loop.call(onRanks.gathered, id)).toThrow(/was released/);
    expect(() => loop.call(function stranger() {})).toThrow(/do not know the function "stranger"/);
  });

  test('local arrays join in the order of the ranks', () => {
    const expected = ranks.flatMap((rank) => Array(localSpace({ rank, size: loop.size }, 7).dim).fill(rank));
    expect([...space.makeArray(loop.manage(onRanks.rankNumbers, spaces, 2)).toArray(1)]).toEqual(expected);
    expect(() => space.makeArray(spaces)).toThrow(/not an array/);
  });

  test('spaces are equal only if they are of one form, and equal on every rank', () => {
    const others = [new MPIVectorSpaceAutoComm(spaces), new MPIVectorSpaceNoComm(spaces), new NdVectorSpace(7)];
    expect(others.map((other) => space.equals(other))).toEqual([true, false, false]);
    expect(() => new MPIVectorSpaceAutoComm(loop.manage(onRanks.wholeSpace, 7))).toThrow(/plain MPIVectorSpace/);
  });

  test('non-communicating arrays do local arithmetic, and refuse the rest', () => {
    const mute = new MPIVectorSpaceNoComm(spaces);
    const U = mute.ones(2).scal([2, 3]).lincomb([1, 10]).axpy(1, mute.ones());
    expect([...mute.withLocalArrays(U, (local) => space.makeArray(local)).toArray()]).toEqual(Array(7).fill(33));
    for (const refused of [() => U.inner(U), () => U.norm(), () => U.dofs([0]), () => U.amax(), () => U.toNdarray()]) {
      expect(refused).toThrow(/MPIVectorSpaceNoComm refuses/);
    }
  });

  test('a scope releases all but what it returns, also when it is nested or fails', () => {
    const before = loop.objectCounts();
    let lost;
    const { kept } = loop.scope(() => {
      lost = loop.scope(() => space.ones().mul(2));
      return { kept: [lost.add(space.ones())] };
    });
    expect(loop.objectCounts()).toEqual(before.map((count) => count + 1));
    expect(kept[0].supNorm()[0]).toBe(3);
    expect(() => lost.norm()).toThrow(/return it from the scope/);
    kept[0].release();
    expect(() => loop.scope(() => space.ones().at(5))).toThrow(InputError);
    expect(loop.objectCounts()).toEqual(before);
  });

  if (loop.size === 1) return;
  test('mistakes that only several ranks can make are errors that rank 0 can catch', () => {
    expect(() => new MPIVectorSpace(spaces)).toThrow(/Use MPIVectorSpaceAutoComm/);
    expect(() => space.makeArray(loop.manage(onRanks.rankNumbers, spaces))).toThrow(/one length, not 1, 2/);
    expect(() => loop.call(onRanks.gathered, () => 1)).toThrow(/Only plain data/);
    expect(loop.call(onRanks.gathered, 1)).toEqual(ranks.map(() => 1));
  });
}

function modelTests(loop) {
  const models = loop.manage(onRanks.resistors);
  const [model, serial] = [mpiWrapModel(models), resistorModel(serialLayout())];
  const mu = { k: [0.3, 2] };
  const expectClose = (actual, expected) => expect(distance(actual, expected)).toBeLessThan(1e-10);

  test('a wrapped model keeps its affine terms, and has the serial solution, output and derivatives', () => {
    expect(model.operator).toBeInstanceOf(LincombOperator);
    expect(model.operator.operators.map((term) => term instanceof MPIOperator)).toEqual([true, true]);
    expectClose(model.solve(mu).toArray(), serial.solve(mu).toArray());
    expectClose(model.output(mu).data, serial.output(mu).data);
    expectClose(model.outputDMu(mu).toNdarray().data, serial.outputDMu(mu).toNdarray().data);
  });

  test('an MPIModel leaves the solve to the ranks, and shows each rank its part', () => {
    const whole = mpiWrapModel(models, { useWith: false });
    expect(whole).toBeInstanceOf(MPIModel);
    expectClose(whole.output(mu).data, serial.output(mu).data);
    expectClose(whole.with({ outputFunctional: undefined }).output(mu).data, serial.output(mu).data);
    expectClose(whole.solveDMu('k', 1, mu).toArray(), serial.solveDMu('k', 1, mu).toArray());
    whole.visualize(whole.solutionSpace.ones(), { names: ['u'] });
    const parts = Array.from({ length: loop.size }, (_, rank) => [
      'u',
      localSpace({ rank, size: loop.size }, NODES).dim,
    ]);
    expect(loop.call(onRanks.shown)).toEqual(parts);
  });

  test.each([true, false])('a transient model has the serial trajectory (useWith: %s)', (useWith) => {
    const trajectory = mpiWrapModel(loop.manage(onRanks.heating), { useWith }).solve(mu);
    expectClose(trajectory.toNdarray().data, heating(serialLayout()).solve(mu).toNdarray().data);
  });

  test("Newton's method solves c u + u³ = v on arrays that know nothing of MPI", () => {
    const operator = mpiWrapOperator(loop.manage(cubes), { spaceType: MPIVectorSpaceAutoComm });
    const v = operator.range.fromArrays([[0, 3, 12, 33, -12]]);
    expectClose(operator.applyInverse(v, { c: 2 }).toArray(), [0, 1, 2, 3, -2]);
    expectClose(operator.assemble({ c: 1 }).apply(operator.source.full(2)).toArray(), Array(5).fill(10));
    expect(() => operator.apply(v, {})).toThrow(InputError);
    expect(() => operator.applyInverse(v, { c: 2 }, { tol: 1 })).toThrow(/no option "tol"/);
  });

  test('a solve that fails on all ranks is an error that rank 0 can catch', () => {
    const operator = mpiWrapOperator(loop.manage(onRanks.negative));
    expect(() => operator.applyInverse(operator.range.ones())).toThrow(InversionError);
    expect(operator.range.ones().norm2()[0]).toBe(NODES);
  });

  test('POD, unchanged, gives the serial result', () => {
    const [actual, expected] = [model, serial].map((model) =>
      pod(catArrays(TRAINING_SET.map((mu) => model.solve(mu))), { product: model.products.energy, modes: 3 }),
    );
    expectClose(actual.singularValues, expected.singularValues);
    expectClose(alignedEntries(actual.modes, expected.modes), expected.modes.toNdarray().data);
  });

  test('the greedy search, unchanged, gives the serial result', () => {
    const [actual, expected] = [model, serial].map((model) => {
      const reductor = new CoerciveRBReductor(model, { product: model.products.energy });
      const { rom, ...history } = rbGreedy(model, reductor, TRAINING_SET, { maxExtensions: 3 });
      return { ...history, u: reductor.reconstruct(rom.solve(mu)).toArray(), output: rom.output(mu).data };
    });
    expect(actual.maxErrorMus).toEqual(expected.maxErrorMus);
    for (const name of ['maxErrors', 'u', 'output']) expectClose(actual[name], expected[name]);
  });

  test('solves, POD and Gram-Schmidt in a synchronous loop leave nothing on the ranks', () => {
    const round = (k) =>
      loop.scope(() => {
        const snapshots = catArrays([1, 2].map((j) => model.solve({ k: [k, j] })));
        const product = model.products.energy;
        expect(gramSchmidt(pod(snapshots, { product }).modes, { product }).length).toBe(2);
      });
    // The latest few assembled operators are kept on purpose.
    [3, 4].forEach(round);
    const before = loop.objectCounts();
    [5, 6].forEach(round);
    expect(loop.objectCounts()).toEqual(before);
  });

  test('an assembled operator that the ranks have dropped is made again', () => {
    const ones = model.solutionSpace.ones();
    const all = [1, 2, 3, 4, 5, 6].map((k) => model.operator.assemble({ k: [k, k] }));
    // Only the links to the border carry a current.
    for (const k of [0, 1, 2, 3, 4, 5, 0]) expect(all[k].apply2(ones, ones).data[0]).toBe((k + 1) * 20);
  });
}
