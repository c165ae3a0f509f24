import { describe, expect, test } from '@jest/globals';
import {
  CylindricalDomain,
  discretizeInstationaryCg,
  discretizeStationaryCg,
  discretizeStationaryFv,
  InstationaryProblem,
  PolygonalDomain,
  RectDomain,
  StationaryProblem,
} from '@mor/discretizers';
import { loadModel } from '@mor/discretizers/node';
import { ExpressionFunction } from '@mor/functions';
import { affineTerms } from '@mor/operators';
import { exportMatrix } from '@mor/operators/node';
import {
  CoerciveRBReductor,
  minThetaBound,
  ParabolicRBReductor,
  pod,
  rbGreedy,
  StationaryRBReductor,
} from '@mor/reductors';
import { loadSurrogate, saveSurrogate } from '@mor/surrogate/node';
import { catArrays } from '@mor/vectorarrays';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expectClose, thermalBlock, xy } from '../support.js';
import { errorOf } from './support.js';

const f = (text) => xy(text, { a: 1, b: 1, t: 1 });
const square = [
  [0, 0],
  [1, 1],
];
const corner = [
  [0, 0],
  [1, 0],
  [1, 0.5],
  [0.5, 0.5],
  [0.5, 1],
  [0, 1],
];
const mu = { a: 0.73, b: 0.31 };

// The diffusion is at least 1, and so is the coercivity in the H¹ seminorm.
const problem = new StationaryProblem({
  domain: new RectDomain(square, { top: 'neumann', right: 'robin' }),
  diffusion: f('1 + a * (x > 0.5)'),
  rhs: 1,
  dirichletData: f('1 + b * x + a * y**2'),
  neumannData: f('b'),
  robinData: [1, f('a')],
  outputs: [
    { kind: 'l2', weight: 1 },
    { kind: 'l2_boundary', weight: f('a * x') },
  ],
  parameterRanges: { a: [0.1, 2], b: [-1, 1] },
});
const training = problem.parameterSpace.sampleUniformly(5);

describe('with parameters in every datum', () => {
  test.each([
    ['triangles', {}, { cells: 6 }],
    ['quadrangles of order 2', {}, { cells: 4, order: 2, gridType: 'rect' }],
    [
      'a polygon',
      { domain: new PolygonalDomain(corner, { boundaryTypes: { 1: 'neumann', 2: 'robin' } }) },
      { diameter: 0.2 },
    ],
    [
      'a cylinder',
      { domain: new CylindricalDomain(square), neumannData: undefined, robinData: undefined },
      { cells: 6 },
    ],
  ])('greedy on %s certifies the solution, and gives outputs and their derivatives', (_, changes, grid) => {
    const { model: fom } = discretizeStationaryCg(problem.with(changes), grid);
    const product = fom.products.h1_0_semi;
    const reductor = new CoerciveRBReductor(fom, { product, coercivityEstimator: 1 });
    const { rom } = rbGreedy(fom, reductor, training, { rtol: 1e-7 });
    const [bound] = rom.estimateError(mu);
    expect(bound).toBeLessThan(1e-5);
    expect(errorOf(fom, reductor, rom, mu).norm(product)[0]).toBeLessThanOrEqual(bound + 1e-13);
    expectClose(rom.output(mu).data, fom.output(mu).data, 1e-5);
    expectClose(rom.outputDMu(mu).toNdarray().data, fom.outputDMu(mu).toNdarray().data, 1e-4, 1e-6);
  });

  test('POD-greedy certifies a trajectory whose Dirichlet values move', () => {
    const stationaryPart = problem.with({ dirichletData: f('a + b * x * sin(t)') });
    const inTime = new InstationaryProblem({ stationaryPart, initialData: f('a * x'), T: 1 });
    const { model: fom } = discretizeInstationaryCg(inTime, { cells: 4, nt: 10 });
    const reductor = new ParabolicRBReductor(fom, { product: fom.products.h1_0_semi, coercivityEstimator: 1 });
    const { rom } = rbGreedy(fom, reductor, inTime.parameterSpace.sampleUniformly(3), { atol: 1e-3 });
    const bounds = rom.estimateError(mu);
    expect(bounds.at(-1)).toBeLessThan(1e-2);
    errorOf(fom, reductor, rom, mu)
      .norm(fom.products.l2)
      .forEach((error, k) => expect(error).toBeLessThanOrEqual(bounds[k] + 1e-13));
  });

  test('finite volumes with a nonlinear reaction are projected, derivatives included', () => {
    const nonlinearReaction = new ExpressionFunction('u[0]**3', { variable: 'u' });
    const { model: fom } = discretizeStationaryFv(problem.with({ nonlinearReaction }), { cells: 4 });
    const product = fom.products.l2;
    const { modes } = pod(catArrays(training.map((sample) => fom.solve(sample))), { product });
    const reductor = new StationaryRBReductor(fom, { basis: modes, product });
    const rom = reductor.reduce();
    expect(errorOf(fom, reductor, rom, mu).norm(product)[0]).toBeLessThan(1e-5);
    expectClose(rom.outputDMu(mu).toNdarray().data, fom.outputDMu(mu).toNdarray().data, 1e-4);
  });
});

test('exported matrices are loaded, reduced, saved and loaded again', () => {
  const folder = mkdtempSync(join(tmpdir(), 'mor-reductors-'));
  try {
    const { fom } = thermalBlock({ blocks: [2, 1], cells: [6, 6] });
    const lines = affineTerms(fom.operator).map(({ operator, coefficient }, q) => {
      exportMatrix(operator, join(folder, `A${q}.mtx`));
      return `A${q}.mtx: ${coefficient.toExpression().replace(/diffusion\[(\d)]/, 'k$1')}`;
    });
    exportMatrix(fom.rhs, join(folder, 'f.mat'));
    const sections = [
      '[system-matrices]',
      ...lines,
      '[rhs-vectors]',
      'f.mat: 1',
      '[parameter]',
      'k0: 0.1, 1',
      'k1: 0.1, 1',
    ];
    writeFileSync(join(folder, 'model.ini'), sections.join('\n'));

    const { model, parameterSpace } = loadModel(join(folder, 'model.ini'));
    const ones = { k0: 1, k1: 1 };
    const product = model.operator.assemble(ones);
    const reductor = new CoerciveRBReductor(model, {
      product,
      coercivityEstimator: minThetaBound(model.operator, ones),
    });
    rbGreedy(model, reductor, parameterSpace.sampleUniformly(5), { rtol: 1e-10 });
    saveSurrogate(join(folder, 'model.mor'), reductor.toSurrogate(parameterSpace));

    const saved = loadSurrogate(join(folder, 'model.mor'));
    expectClose(saved.solve({ k0: 0.23, k1: 0.81 }), fom.solve({ diffusion: [0.23, 0.81] }).toArray(), 0, 1e-9);
    expect(saved.errorBound({ k0: 0.23, k1: 0.81 })).toBeLessThan(1e-8);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
