import type { Random } from '@mor/core';
import { type CholeskyFactorization, dot, gemm, matmul, matrix, type Matrix, syrk } from '@mor/linalg';
import { activate } from '@mor/surrogate';
import { resized } from '../../dense.js';
import { ridgeCholesky, shiftedCholesky } from './ridge.js';

/** The least squares problem Σ factors[s, q] · (tanh(inputs[s] · hidden), 1) · output[q] ≈ targets[s]. */
export interface FitProblem {
  /** With a last column of ones. */
  readonly inputs: Matrix;
  readonly factors: Matrix;
  readonly targets: Matrix;
  /** The penalties on the squares of the output weights and of the hidden ones. */
  readonly ridge: number;
  readonly decay: number;
}

/** A hidden layer with its best output layer. */
export interface Fit {
  /** Shape (inputs + 1, width). */
  readonly hidden: Matrix;
  /** Shape (factors × (width + 1), targets): for each factor a layer, with its bias last. */
  readonly output: Matrix;
  /** The targets less the fit. */
  readonly residuals: Matrix;
  /** With the penalties. */
  readonly loss: number;
  readonly neurons: Matrix;
  /** Each factor times each neuron. */
  readonly design: Matrix;
  readonly normalEquations: CholeskyFactorization;
}

const MAX_TRIALS = 12;

/** `hidden` with further neurons that turn gently, somewhere in [-1, 1] of each input. */
export function widened(hidden: Matrix, width: number, random: Random): Matrix {
  const inputs = hidden.shape[0] - 1;
  const result = resized(hidden, inputs + 1, width);
  for (let j = hidden.shape[1]; j < width; j++) {
    for (let k = 0; k < inputs; k++) result.set(k, j, random.normal() / Math.sqrt(inputs));
    result.set(inputs, j, random.uniform(-1, 1));
  }
  return result;
}

/** Solves for the output layer, on which the fit depends linearly. */
export function fitOutput({ inputs, factors, targets, ridge, decay }: FitProblem, hidden: Matrix): Fit {
  const [count, blocks] = factors.shape;
  const width = hidden.shape[1];
  const neurons = matmul(inputs, hidden);
  activate('tanh', neurons.data);
  const design = matrix(count, blocks * (width + 1));
  const [to, from] = [design.data, neurons.data];
  for (let s = 0, at = 0; s < count; s++) {
    for (let q = 0; q < blocks; q++) {
      const factor = factors.data[s * blocks + q];
      for (let j = 0; j < width; j++) to[at++] = factor * from[s * width + j];
      to[at++] = factor;
    }
  }
  const normalEquations = ridgeCholesky(syrk(design.transpose(1, 0)), ridge);
  const output = normalEquations.solveRows(matmul(targets.transpose(1, 0), design)).transpose(1, 0);
  const residuals = matrix(count, targets.shape[1], targets.data.slice());
  gemm(design, output, residuals, { alpha: -1, beta: 1 });
  const loss = squares(residuals) + ridge * squares(output) + decay * squares(hidden);
  return { hidden, output, residuals, loss, neurons, design, normalEquations };
}

/**
 * Levenberg-Marquardt on the hidden layer, with the output layer solved for at each point (variable projection, with
 * Kaufman's Jacobian). Yields each better fit, until it finds none.
 */
export function* improveFit(problem: FitProblem, start: Fit): Generator<Fit, void> {
  let fit = start;
  // The damping is relative to the loss, so that it stands for one length of step at every scale.
  let damping = 1;
  while (fit.hidden.size > 0 && fit.loss > 0) {
    const { curvature, descent } = gaussNewton(problem, fit);
    let next: Fit | undefined;
    for (let trial = 0; !next; trial++) {
      if (trial === MAX_TRIALS) return;
      const shift = damping * fit.loss;
      const step = shiftedCholesky(curvature, shift + problem.decay)?.solve(descent);
      const moved =
        step &&
        fitOutput(
          problem,
          matrix(
            fit.hidden.shape[0],
            fit.hidden.shape[1],
            step.map((dx, i) => dx + fit.hidden.data[i]),
          ),
        );
      const gain = moved ? (fit.loss - moved.loss) / (dot(step, descent) + shift * dot(step, step)) : -1;
      if (gain > 0) next = moved;
      damping *= gain > 0 ? Math.max(1 / 3, 1 - (2 * gain - 1) ** 3) : 3 + trial;
    }
    yield (fit = next);
  }
}

/** The operations in one step of `improveFit`, roughly. */
export function stepCost({ inputs, factors, targets }: FitProblem, width: number): number {
  const [count, blocks] = factors.shape;
  const unknowns = inputs.shape[1] * width;
  const columns = blocks * (unknowns + width);
  return count * columns * (columns + 4 * targets.shape[1]) + 2 * blocks * width * columns ** 2 + unknowns ** 3;
}

/**
 * JᵀJ and the direction of descent. The Jacobian by a weight of neuron j is a column of `slopes` times row j of the
 * output layer, so JᵀJ is an entrywise product of two Gramians, and costs the same for any number of targets.
 */
export function gaussNewton(
  { inputs, factors, decay }: FitProblem,
  fit: Fit,
): { curvature: Matrix; descent: Float64Array } {
  const [count, blocks] = factors.shape;
  const [fanIn, width] = fit.hidden.shape;
  const unknowns = fanIn * width;
  const slopes = matrix(count, blocks * unknowns);
  const pull = matmul(fit.residuals, fit.output.transpose(1, 0)).data;
  const descent = fit.hidden.data.map((weight) => -decay * weight);
  const [neurons, to] = [fit.neurons.data, slopes.data];
  for (let s = 0, at = 0; s < count; s++) {
    for (let q = 0; q < blocks; q++) {
      const row = (s * blocks + q) * (width + 1);
      for (let k = 0; k < fanIn; k++) {
        const scale = factors.data[s * blocks + q] * inputs.data[s * fanIn + k];
        for (let j = 0; j < width; j++) {
          const value = neurons[s * width + j];
          descent[k * width + j] += (to[at++] = scale * (1 - value * value)) * pull[row + j];
        }
      }
    }
  }

  // What the output layer can make up for is no curvature.
  const gramian = syrk(slopes.transpose(1, 0));
  const overlap = matmul(slopes.transpose(1, 0), fit.design);
  gemm(fit.normalEquations.solveRows(overlap), overlap.transpose(1, 0), gramian, { alpha: -1, beta: 1 });

  const outputs = syrk(fit.output).data;
  const curvature = matrix(unknowns, unknowns);
  const [sum, projected] = [curvature.data, gramian.data];
  for (let row = 0, at = 0; row < blocks * unknowns; row++) {
    const neuron = Math.floor(row / unknowns) * (width + 1) + (row % width);
    for (let q = 0; q < blocks; q++) {
      const pair = (neuron * blocks + q) * (width + 1);
      for (let k = 0, entry = (row % unknowns) * unknowns; k < fanIn; k++) {
        for (let j = 0; j < width; j++) sum[entry++] += projected[at++] * outputs[pair + j];
      }
    }
  }
  for (let i = 0; i < unknowns; i++) for (let j = 0; j < i; j++) sum[j * unknowns + i] = sum[i * unknowns + j];
  return { curvature, descent };
}

function squares({ data }: Matrix): number {
  return dot(data, data);
}
