import { describe, expect, test } from '@jest/globals';
import { discretizeElasticity } from '@mor/discretizers';
import { GenericParameterFunctional } from '@mor/functions';
import { intervalMesh } from '@mor/mesh';
import { StationaryModel } from '@mor/models';
import { LincombOperator } from '@mor/operators';
import { mergePods, partialPodOptions, pod, reduceByProjection, serialSweep } from '@mor/reductors';
import { readSurrogate, writeSurrogate } from '@mor/surrogate';
import { NdVectorSpace } from '@mor/vectorarrays';
import { band, line, theta } from '../projection/support.js';
import { expectClose } from '../support.js';
import { cantilever, heatBlocks, spaceOf, unseenError } from './problems.js';

function reduced({ problem, space }, options = {}) {
  const reduction = reduceByProjection(problem, space, { tolerance: 1e-3, maxModes: 200, ...options });
  return { ...reduction, saved: readSurrogate(writeSurrogate(reduction.toSurrogate())) };
}

/** A model that counts its solves. */
function counting(model) {
  const counter = { solves: 0, model: model.with({}) };
  counter.model.solve = (mu) => (counter.solves++, model.solve(mu));
  return counter;
}

const bar = (parameterSpace, material, traction) =>
  discretizeElasticity({
    mesh: intervalMesh([0, 1], 70),
    parameterSpace,
    materials: [material],
    boundaries: [
      { group: 'left', displacement: [0] },
      { group: 'right', traction: [traction] },
    ],
  });

describe.each(['greedy', 'pod'])('the method %s meets the tolerance at unseen values', (method) => {
  test.each([
    ['heat, with loads through zero', () => heatBlocks()],
    ['elasticity', () => cantilever()],
    ['transient heat', () => heatBlocks({ cells: [8, 4], time: { end: 1, steps: 6, initial: 'x * y' } })],
  ])('for %s', (_, make) => {
    const { problem, space } = make();
    const { saved, history } = reduced({ problem, space }, { method });
    expect(unseenError(saved, problem.model, space, 20)).toBeLessThan(1e-3);
    expect(history.at(-1).modes).toBe(saved.modes);
    expect(history.at(-1).error).toBeLessThan(1e-3);
    const [mu] = space.sampleRandomly(1, { seed: 4 });
    const full = problem.model.solve(mu).at(-1);
    const error = full.sub(full.space.fromArrays([saved.solve(mu)])).norm(problem.model.products.energy_0)[0];
    expect(saved.errorBound(mu)).toBeGreaterThan(error * Math.sqrt(problem.model.times?.[1] ?? 1));
  });

  test.each([
    ['unsymmetric', (space) => line(space).fom],
    [
      'definite',
      (space) =>
        line(space).fom.with({
          operator: new LincombOperator(
            [band(space, [-1, 2, -1]), band(space, [0, 1, 0], 0, 20)],
            [theta('a'), theta('b')],
          ),
        }),
    ],
    [
      'indefinite',
      (space) =>
        line(space).fom.with({
          operator: new LincombOperator(
            [band(space, [0, 1, 0], 0, 20), band(space, [0, -1, 0], 20, 40), band(space, [1, 0, 1])],
            [theta('2 + a'), theta('2 + b'), 1],
          ),
        }),
    ],
    ['transient', (space) => line(space, { steps: 4 }).fom],
  ])('for bare matrices (%s), and saves no bound', (_, make) => {
    const [model, space] = [make(new NdVectorSpace(40)), spaceOf({ b: [0.1, 2], a: [0.01, 10] })];
    const { saved } = reduced({ problem: { model }, space }, { method, tolerance: 1e-5 });
    expect(unseenError(saved, model, space)).toBeLessThan(1e-5);
    expect(saved.errorBound(space.center())).toBeUndefined();
    expect(saved.outputNames).toEqual(['output_1']);
  });
});

test('ten parameters with a contrast of 1e3 need few more solves than modes', () => {
  const { problem, space } = heatBlocks({ nx: 4, ny: 2, cells: [12, 6] });
  const counter = counting(problem.model);
  const { saved } = reduced({ problem: { ...problem, model: counter.model }, space }, { tolerance: 1e-2 });
  expect(unseenError(saved, problem.model, space, 60)).toBeLessThan(1e-2);
  expect(counter.solves).toBeLessThan(2.5 * saved.modes);
});

test('the result does not depend on the units', () => {
  const [millimetres, metres] = [
    { length: 100, stress: 200 },
    { length: 0.1, stress: 2e8 },
  ].map((units) => {
    const { problem, space } = cantilever({ nx: 2, ...units });
    const { saved } = reduced({ problem, space });
    return [saved.modes, unseenError(saved, problem.model, space, 10)];
  });
  expectClose(metres, millimetres, 1e-3);
});

test('a problem of rank two gets two modes, from a handful of solves', () => {
  const space = spaceOf({ E: [1, 1e3], f: [-1, 1], g: [-1e6, 1e6] });
  const problem = bar(space, { E: 'E', bodyForce: ['f'] }, 'g');
  const counter = counting(problem.model);
  const { saved } = reduced({ problem: { ...problem, model: counter.model }, space }, { tolerance: 1e-8 });
  expect(saved.modes).toBe(2);
  expect(counter.solves).toBeLessThan(12);
  expectClose(saved.solve({ E: 5, f: 0.3, g: 0 })[70], 0.3 / 2 / 5, 1e-8);
});

test('a problem with no parameters has one mode, and one with no load is zero', () => {
  const space = spaceOf({});
  expectClose(reduced({ problem: bar(space, { E: 2 }, 3), space }).saved.solve({})[70], 1.5);
  expectClose(reduced({ problem: bar(space, { E: 2 }, 0), space }).saved.solve({}), new Float64Array(71));
});

test('the coercivity bound of many terms is saved', () => {
  const space = spaceOf({ a: [1, 2] });
  const E = Array.from({ length: 70 }, (_, k) => `a ** ${1 + k / 70} * (x >= ${k / 70}) * (x < ${(k + 1) / 70})`).join(
    ' + ',
  );
  const problem = bar(space, { E }, 1);
  expect(problem.model.operator.operators.length).toBeGreaterThanOrEqual(70);
  expect(reduced({ problem, space }).saved.errorBound({ a: 1.2 })).toBeGreaterThan(0);
});

test('a tolerance out of reach gives the best model, and says how good it is', () => {
  const { problem, space } = heatBlocks({ cells: [8, 4] });
  const few = reduced({ problem, space }, { maxModes: 5, tolerance: 1e-8 });
  expect(few.saved.modes).toBe(5);
  expect(few.history.at(-1).error).toBeGreaterThan(unseenError(few.saved, problem.model, space) / 2);
  expect(unseenError(reduced({ problem, space }, { tolerance: 1e-30 }).saved, problem.model, space)).toBeLessThan(
    1e-10,
  );
});

test('a bound for another product is not saved', () => {
  const { problem, space } = heatBlocks({ cells: [4, 2] });
  const { saved } = reduced({ problem, space }, { product: problem.model.products.l2_0 });
  expect(saved.errorBound(space.center())).toBeUndefined();
});

test('all full solves run inside the tasks of the sweep, whose POD may be hierarchical', () => {
  const { problem, space } = heatBlocks({ cells: [8, 4] });
  let inTask = false;
  const marked = (task) => (i) => {
    inTask = true;
    const result = task(i);
    inTask = false;
    return result;
  };
  const sweep = {
    map: (count, task) => serialSweep.map(count, marked(task)),
    pod(_, count, task, options) {
      const parts = Array.from({ length: count }, (_, i) =>
        pod(marked(task)(i), partialPodOptions(options, 0.5 / count)),
      );
      return mergePods(parts, options);
    },
  };
  const model = problem.model.with({});
  model.solve = (mu) => (expect(inTask).toBe(true), problem.model.solve(mu));
  const { saved } = reduced({ problem: { ...problem, model }, space }, { sweep, method: 'pod' });
  expect(unseenError(saved, problem.model, space)).toBeLessThan(1e-3);
});

test('what cannot be projected is refused with the method that works', () => {
  const space = spaceOf({ a: [1, 2] });
  const rubber = discretizeElasticity({
    mesh: cantilever({ cells: [2, 1] }).problem.mesh,
    parameterSpace: space,
    law: 'neo-hookean',
    materials: [{ E: 'a', nu: 0.3 }],
    boundaries: [{ group: 'left', displacement: [0, 0] }],
  });
  expect(() => reduced({ problem: rubber, space })).toThrow(/linear problem.*"pgd" or "pod-nn"/);
  const vectors = new NdVectorSpace(3);
  const operator = band(vectors, [0, 1, 0]).mul(new GenericParameterFunctional(({ a }) => a, { a: 1 }));
  const problem = { model: new StationaryModel(operator, vectors.ones()) };
  expect(() => reduced({ problem, space })).toThrow(/the operator is not one. Use "pod-nn"/);
  expect(() => reduced({ problem, space }, { tolerance: 0 })).toThrow(/tolerance/);
  expect(() => reduced({ problem, space: spaceOf({ b: [1, 2] }) })).toThrow(/one range for each/);
});
