import { gemm, matrix, type Matrix } from '@mor/linalg';
import { activate } from '@mor/surrogate';
import { type Layer, Signal } from './layers.js';

/**
 * An LSTM layer on a batch of sequences, with backpropagation through time.
 * Signals hold sequence after sequence. Its own arrays hold step after step, so that a step is one matrix product.
 */
export class LstmLayer implements Layer {
  readonly output: Signal;
  readonly #count: number;
  /** The input, the state of the step before, and 1. */
  readonly #joined: Matrix;
  /** The gates i, f, g and o. The backward pass replaces them by the slopes of their arguments. */
  readonly #gates: Matrix;
  /** The cells, after a first step of zeros. */
  readonly #cells: Float64Array;
  readonly #squashedCells: Float64Array;
  /** For one step: the slopes of the input and of the state before, and those of the cells. */
  readonly #joinedSlopes: Matrix;
  readonly #cellSlopes: Float64Array;

  constructor(
    readonly input: Signal,
    width: number,
    private readonly steps: number,
  ) {
    const { rows } = input;
    this.output = new Signal(rows, width);
    this.#count = rows / steps;
    this.#joined = new Signal(rows, input.width + width).withOnes;
    this.#gates = matrix(rows, 4 * width);
    this.#cells = new Float64Array((rows + this.#count) * width);
    this.#squashedCells = new Float64Array(rows * width);
    this.#joinedSlopes = matrix(this.#count, input.width + width);
    this.#cellSlopes = new Float64Array(this.#count * width);
  }

  forward(weights: Matrix): void {
    const { steps } = this;
    const [count, m, n] = [this.#count, this.input.width, this.output.width];
    const [inputs, states] = [this.input.values.data, this.output.values.data];
    const [joined, gates, cells, squashed] = [this.#joined.data, this.#gates.data, this.#cells, this.#squashedCells];
    for (let t = 0; t < steps; t++) {
      for (let b = 0; b < count; b++) {
        const [row, to] = [b * steps + t, (t * count + b) * (m + n + 1)];
        for (let k = 0; k < m; k++) joined[to + k] = inputs[row * (m + 1) + k];
        if (t > 0) for (let j = 0; j < n; j++) joined[to + m + j] = states[(row - 1) * (n + 1) + j];
      }
      gemm(this.#atStep(this.#joined, t), weights, this.#atStep(this.#gates, t));
      for (let b = 0; b < count; b++) {
        const cell = (t * count + b) * n;
        const gate = 4 * cell;
        activate('sigmoid', gates, gate, gate + 2 * n);
        activate('tanh', gates, gate + 2 * n, gate + 3 * n);
        activate('sigmoid', gates, gate + 3 * n, gate + 4 * n);
        for (let j = 0, at = gate; j < n; j++, at++) {
          squashed[cell + j] = cells[cell + count * n + j] =
            gates[at + n] * cells[cell + j] + gates[at] * gates[at + 2 * n];
        }
        activate('tanh', squashed, cell, cell + n);
        const state = (b * steps + t) * (n + 1);
        for (let j = 0; j < n; j++) states[state + j] = gates[gate + 3 * n + j] * squashed[cell + j];
      }
    }
  }

  backward(weights: Matrix, gradient: Matrix, propagate: boolean): void {
    const { steps } = this;
    const [count, m, n] = [this.#count, this.input.width, this.output.width];
    const [inputSlopes, stateSlopes] = [this.input.slopes.data, this.output.slopes.data];
    const [gates, cells, squashed] = [this.#gates.data, this.#cells, this.#squashedCells];
    const [carried, cellSlopes] = [this.#joinedSlopes.data.fill(0), this.#cellSlopes.fill(0)];
    const transposed = weights.hi(m + n, 4 * n).transpose(1, 0);
    for (let t = steps - 1; t >= 0; t--) {
      for (let b = 0; b < count; b++) {
        const cell = (t * count + b) * n;
        for (let j = 0, at = 4 * cell; j < n; j++, at++) {
          const i = gates[at];
          const f = gates[at + n];
          const g = gates[at + 2 * n];
          const o = gates[at + 3 * n];
          const squash = squashed[cell + j];
          const byState = stateSlopes[(b * steps + t) * (n + 1) + j] + carried[b * (m + n) + m + j];
          const byCell = cellSlopes[b * n + j] + byState * o * (1 - squash * squash);
          gates[at] = byCell * g * i * (1 - i);
          gates[at + n] = byCell * cells[cell + j] * f * (1 - f);
          gates[at + 2 * n] = byCell * i * (1 - g * g);
          gates[at + 3 * n] = byState * squash * o * (1 - o);
          cellSlopes[b * n + j] = byCell * f;
        }
      }
      gemm(this.#atStep(this.#gates, t), transposed, this.#joinedSlopes);
      for (let b = 0; propagate && b < count; b++) {
        for (let k = 0; k < m; k++) inputSlopes[(b * steps + t) * (m + 1) + k] = carried[b * (m + n) + k];
      }
    }
    gemm(this.#joined.transpose(1, 0), this.#gates, gradient);
  }

  #atStep(M: Matrix, t: number): Matrix {
    return M.lo(t * this.#count, 0).hi(this.#count, M.shape[1]);
  }
}
