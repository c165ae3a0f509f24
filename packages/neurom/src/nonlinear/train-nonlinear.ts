import { InputError } from '@mor/core';
import type { ParameterSpace } from '@mor/functions';
import { dot, matmul, matrix, type Matrix, norm } from '@mor/linalg';
import { StationaryModel } from '@mor/models';
import { factorNodes } from '@mor/surrogate';
import { InterpPara } from '../network/interp-para.js';
import type { NeuROM } from '../network/neurom.js';
import { type Separated, separateLifting } from '../pgd/separated-system.js';
import type { PgdOptions, PgdProblem, PgdResult, TrainingStep } from '../pgd/train-pgd.js';
import { row } from '../rows.js';
import { Corrector } from './corrector.js';
import { MAX_GRID_POINTS, ORDER, refineGrid } from './grid-refinement.js';
import { SeparatedFit } from './separated-fit.js';
import { lagrange, SnapshotBasis } from './snapshot-basis.js';
import { SolutionGrid } from './solution-grid.js';

/** The shares of the tolerance that go to each source of error. */
const SHARES = { newton: 1 / 30, basis: 1 / 30, interpolation: 1 / 2, fit: 1 / 2 };
/** Points of the unstable region count this much in the fit. */
const UNSTABLE_WEIGHT = 0.05;
const SWEEPS = 4;
const FINAL_SWEEPS = 60;

/**
 * Replaces the network's modes by a fit to the solutions of a nonlinear model on a grid of parameter values.
 * The grid is refined until it interpolates them well.
 */
export function trainNonlinear(network: NeuROM, problem: PgdProblem, options: PgdOptions): PgdResult {
  const { tolerance = 1e-3, maxModes = 100, refineParameters = true, onProgress } = options;
  const space = network.parameterSpace;
  const order = refineParameters ? ORDER : 1;
  const axes = network.parameterModes.map((factor) => startingPoints(factor, order));
  const size = axes.reduce((product, { length }) => product * length, 1);
  if (size > MAX_GRID_POINTS) {
    throw new InputError(
      `A nonlinear PGD solves on a grid, and this one has ${size} points; the limit is ${MAX_GRID_POINTS}. ` +
        'Start from fewer nodes along each parameter, or use the method "pod-nn".',
    );
  }
  const model = problem.exactModel instanceof StationaryModel ? (problem.exactModel as StationaryModel) : problem.model;
  const accuracy = (share: number): number => Math.max(share * Math.min(tolerance, 1e-2), 1e-11);
  const basis = new SnapshotBasis(network.dofs, accuracy(SHARES.basis));
  const corrector = new Corrector(model, accuracy(SHARES.newton));
  const solutions = new SolutionGrid(axes, space, corrector, basis, onProgress);
  const gridError = refineParameters ? refineGrid(solutions, SHARES.interpolation * tolerance) : 0;

  const lifting = separableLifting(problem.model, space);
  const liftingModes = lifting?.owner.length ?? 0;
  const history: TrainingStep[] = [];
  const fit = fitModes(
    solutions,
    basis.vectors.length,
    SHARES.fit * tolerance,
    Math.max(1, maxModes - liftingModes),
    (step) => {
      history.push({ ...step, modes: step.modes + liftingModes, error: Math.max(step.error, gridError) });
      onProgress?.({ stage: 'pgd', done: step.modes, total: maxModes, detail: `error ${step.error.toExponential(1)}` });
    },
  );

  network.liftingModes = liftingModes;
  network.spaceModes = matrix(liftingModes + fit.modes, network.dofs);
  lifting?.owner.forEach((part, m) => row(network.spaceModes, m).set(lifting.parts[part]));
  const held = lifting ? (problem.dirichletDofs ?? supportOf(lifting.parts)) : [];
  for (let m = 0; m < fit.modes; m++) {
    const mode = row(network.spaceModes, liftingModes + m);
    mode.set(basis.expand(row(fit.vectors, m)));
    for (const dof of held) mode[dof] = 0;
  }
  network.parameterModes = solutions.grid.axes.map((axis, k) => {
    const nodes = Float64Array.from(axis).filter((_, i) => i % order === 0);
    const points = factorNodes(nodes, order);
    const values = matrix(network.modes, points.length);
    if (lifting) values.data.set(lifting.factors(k, points).data);
    values.data.set(
      matmul(fit.factors[k], toLobatto(Array.from(axis), points, order)).data,
      liftingModes * points.length,
    );
    return new InterpPara(nodes, order, values);
  });
  return { history, unstable: solutions.unstableRegion() };
}

/** Evenly spaced points in elements of `order`, about as many as the factor has nodes. */
function startingPoints({ nodes, order: given }: InterpPara, order: number): number[] {
  const last = nodes.length - 1;
  const count = given === order ? last : Math.ceil(last / order);
  const nodeAt = (place: number): number => {
    const before = Math.min(Math.floor(place), last - 1);
    return nodes[before] + (place - before) * (nodes[before + 1] - nodes[before]);
  };
  const points = Array.from({ length: count * order }, (_, i) => {
    const [low, high] = [0, 1].map((end) => nodeAt(((Math.floor(i / order) + end) * last) / count));
    return low + ((high - low) * (i % order)) / order;
  });
  return [...points, nodes[last]];
}

/** Adds modes until the largest relative misfit is within `goal`. */
function fitModes(
  solutions: SolutionGrid,
  width: number,
  goal: number,
  maxModes: number,
  onStep: (step: TrainingStep) => void,
): SeparatedFit {
  const { grid } = solutions;
  const [values, trusted] = [solutions.completed(), solutions.trusted()];
  const data = matrix(grid.size, width);
  values.forEach((value, point) => row(data, point).set(value));
  const sizes = Float64Array.from(values, norm);
  const nonzero = sizes.filter((size) => size > 0).sort();
  // A solution that vanishes, as under no load, is no scale for its own error.
  const floor = (nonzero[nonzero.length >> 1] ?? 1) / 100;
  const scales = sizes.map((size, point) => (trusted[point] ? 1 : UNSTABLE_WEIGHT) / Math.max(size, floor));

  const fit = new SeparatedFit(grid, data, scales);
  const measure = (): TrainingStep => {
    const misfits = fit.misfits().filter((_, point) => trusted[point]);
    return {
      modes: fit.modes,
      loss: dot(misfits, misfits) / misfits.length,
      error: misfits.reduce((a, b) => Math.max(a, b)),
    };
  };
  let step = measure();
  onStep(step);
  while (step.error > Math.max(goal, 1e-10) && fit.modes < maxModes) {
    fit.addMode();
    for (let i = fit.modes < maxModes ? SWEEPS : FINAL_SWEEPS; i > 0; i--) fit.sweep();
    onStep((step = measure()));
  }
  return fit;
}

/** The matrix that takes values at evenly spaced points to those of the same polynomials at `targets`. */
function toLobatto(points: number[], targets: Float64Array, order: number): Matrix {
  const transfer = matrix(points.length, targets.length);
  targets.forEach((x, j) => {
    const first = Math.min(j - (j % order), points.length - 1 - order);
    lagrange(points.slice(first, first + order + 1), x).forEach((weight, i) => transfer.set(first + i, j, weight));
  });
  return transfer;
}

/** Dirichlet values get modes of their own, which keep them exact. Those that do not separate are fitted with the rest. */
function separableLifting(model: StationaryModel, space: ParameterSpace): Separated<Float64Array> | undefined {
  try {
    return separateLifting(model, space.parameters);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function supportOf(vectors: readonly Float64Array[]): number[] {
  return [...(vectors[0]?.keys() ?? [])].filter((dof) => vectors.some((vector) => vector[dof] !== 0));
}
