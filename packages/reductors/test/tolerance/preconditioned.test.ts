import { discretizeElasticity, discretizeHeat } from '@mor/discretizers';
import { ParameterSpace } from '@mor/functions';
import { checkSamples } from '@mor/functions/internal';
import { axpy, dot, matrix, norm, sparseCholesky } from '@mor/linalg';
import { solverCounts } from '@mor/linalg/internal';
import { boxMesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { checkSurrogate } from '@mor/surrogate';
import { reduceByProjection } from '../../src/index.js';
import { checkableReduction } from '../../src/internal.js';

const TOLERANCE = 1e-4;
const options = { method: 'preconditioned', tolerance: TOLERANCE };

const spaceOf = (ranges) =>
  new ParameterSpace(Object.fromEntries(Object.keys(ranges).map((name) => [name, 1])), ranges);

function difference(x, y) {
  const result = x.slice();
  axpy(-1, y, result);
  return result;
}

const sheet = raiseOrder(
  rectangleMesh(
    [
      [0, 0],
      [2, 1],
    ],
    [56, 28],
  ),
);

function heat(ranges, material, boundaries, time) {
  const space = spaceOf(ranges);
  return {
    space,
    problem: discretizeHeat({ mesh: sheet, parameterSpace: space, materials: [material], boundaries, time }),
  };
}

/** The errors that the check reports, and those against full solves, at some of its samples. */
function checked({ problem, space }, reduction, surrogate = reduction.toSurrogate(), stride = 2) {
  const samples = checkSamples(space).filter((_, i) => i % stride === 0);
  const { exactModel } = problem;
  const iterated = reduction.solveExactly(exactModel, samples);
  return {
    residual: iterated?.residual,
    reported: iterated && checkSurrogate(surrogate, (mu) => iterated.solution(samples.indexOf(mu)), samples),
    truth: checkSurrogate(surrogate, (mu) => exactModel.solve(mu).toNdarray().data, samples),
  };
}

function expectHonest({ reported, truth, residual }) {
  expect(residual).toBeLessThanOrEqual(TOLERANCE / 2);
  truth.errors.forEach((error, i) => {
    expect(Math.abs(reported.errors[i] - error)).toBeLessThanOrEqual(0.02 * error + 0.004 * TOLERANCE);
  });
}

describe('a block with four parameters', () => {
  const space = spaceOf({ E: [500, 2000], nu: [0.2, 0.4], fy: [-1, 1], fz: [-2, -0.5] });
  const mesh = raiseOrder(
    boxMesh(
      [
        [0, 0, 0],
        [2, 1, 1],
      ],
      [8, 4, 4],
    ),
  );
  const blockWith = (E) =>
    discretizeElasticity({
      mesh,
      parameterSpace: space,
      materials: [{ E, nu: 'nu', bodyForce: [0, 'fy', 'fz'] }],
      boundaries: [{ group: 'left', displacement: [0, 0, 0] }],
    });
  const problem = blockWith('E');
  const before = solverCounts.factorizations;
  const reduction = checkableReduction(problem, space, options);
  const surrogate = reduction.toSurrogate();
  reduction.solveExactly(problem.model, checkSamples(space));
  const factorizations = solverCounts.factorizations - before;

  test('is trained, bounded and checked with one factorisation of its matrix, and one of its corners', () => {
    expect(reduction.method).toBe('preconditioned');
    expect(factorizations).toBeLessThanOrEqual(2);
  });

  test('meets its tolerance, as the check says', () => {
    const result = checked({ problem, space }, reduction, surrogate, 4);
    expect(result.truth.max).toBeLessThan(TOLERANCE);
    expectHonest(result);
  });

  test('saves the dual norm of its residual over the coercivity as its bound', () => {
    const { model, coercivityBound } = problem;
    const product = model.products.energy_0.explicitMatrix().re;
    for (const mu of space.sampleRandomly(2, { seed: 1 })) {
      const u = surrogate.solve(mu);
      const residual = difference(
        model.rhs.asRangeArray(mu).toArray(),
        model.operator.explicitMatrix(mu).re.multiply(u),
      );
      const expected = Math.sqrt(dot(residual, sparseCholesky(product).solve(residual))) / coercivityBound.evaluate(mu);
      const error = difference(model.solve(mu).toArray(), u);
      expect(surrogate.errorBound(mu) / expected).toBeCloseTo(1, 4);
      expect(surrogate.errorBound(mu)).toBeGreaterThan(Math.sqrt(dot(error, product.multiply(error))));
    }
  });

  test('the check catches a model whose first mode is spoilt', () => {
    const { basis } = surrogate.data;
    const spoilt = matrix(
      ...basis.shape,
      basis.data.map((value, i) => (i < surrogate.dofs ? 1.001 * value : value)),
    );
    const result = checked({ problem, space }, reduction, surrogate.with({ basis: spoilt }), 4);
    expect(result.reported.max).toBeGreaterThan(5 * TOLERANCE);
    expectHonest(result);
  });

  test('the check catches a model that was trained on other equations', () => {
    const result = checked(
      { problem: blockWith('E * (1 + 0.01 * (x > 1) * (y > 0.5))'), space },
      reduction,
      surrogate,
      4,
    );
    expect(result.reported.max).toBeGreaterThan(TOLERANCE);
    expectHonest(result);
  });
});

const cooled = [
  { group: 'left', temperature: 0 },
  { group: 'top', flux: 1 },
];

test.each([
  [
    'imposed values that depend on parameters',
    () =>
      heat(
        { k: [0.2, 5], T: [280, 350], slope: [-20, 20] },
        { conductivity: '1 + k * (x > 1) * (y > 0.5)', source: 10 },
        [
          { group: 'left', temperature: 'T + slope * y' },
          { group: 'right', convection: { h: 'k', ambient: 293 } },
        ],
      ),
  ],
  [
    'a fixed contrast of 1e6',
    () =>
      heat(
        { a: [1, 10], b: [1, 10] },
        { conductivity: '1e6 * (x < 1) * (1 + a * (y > 0.5)) + (x > 1) * (1 + b * (y > 0.25))' },
        [
          { group: 'left', temperature: 'a' },
          { group: 'bottom', temperature: 0 },
        ],
      ),
  ],
  ['interpolated data', () => heat({ c: [0.5, 1.5] }, { conductivity: '1 + 3 * exp(-4 * (x - c) ** 2)' }, cooled)],
  [
    'time steps',
    () =>
      heat(
        { k: [0.5, 5], T: [1, 3] },
        { conductivity: '1 + k * (x > 1)', source: 'sin(6 * t)' },
        [{ group: 'left', temperature: 'T * t' }],
        { end: 1, steps: 20, initial: 'x * y' },
      ),
  ],
])('the tolerance is met and honestly checked with %s', (_, make) => {
  const job = make();
  const reduction = checkableReduction(job.problem, job.space, options);
  const result = checked(job, reduction);
  expect(reduction.method).toBe('preconditioned');
  expect(result.truth.max).toBeLessThan(TOLERANCE);
  expectHonest(result);
});

test('a contrast that varies over six decades gives way to full solves', () => {
  const job = heat({ k: [1, 1e6] }, { conductivity: '1 + k * (x > 1) * (y > 0.5)' }, cooled);
  const reduction = checkableReduction(job.problem, job.space, options);
  const { reported, truth } = checked(job, reduction);
  expect([reduction.method, reported]).toEqual(['greedy', undefined]);
  expect(truth.max).toBeLessThan(TOLERANCE);
});

test('a model whose operator only scales is exact', () => {
  const { problem, space } = heat({ k: [1, 10] }, { conductivity: 'k' }, [cooled[0], { group: 'right', flux: 1 }]);
  const surrogate = reduceByProjection(problem, space, options).toSurrogate();
  const exact = new Float64Array(sheet.nodeCount).map((_, node) => sheet.nodes[2 * node] / 3);
  expect(surrogate.modes).toBe(1);
  expect(norm(difference(surrogate.solve({ k: 3 }), exact)) / norm(exact)).toBeLessThan(1e-9);
});
