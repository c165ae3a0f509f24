import { gemm, matrix, type Matrix } from '@mor/linalg';
import { activate, type Activation } from '@mor/surrogate';

/** The values that pass between two layers for a batch, with a last column of ones for the bias, and their derivatives. */
export class Signal {
  readonly withOnes: Matrix;
  /** `withOnes` less its last column. */
  readonly values: Matrix;
  /** The derivatives of the loss, laid out like `values`. */
  readonly slopes: Matrix;

  constructor(
    readonly rows: number,
    readonly width: number,
  ) {
    this.withOnes = matrix(rows, width + 1);
    this.values = this.withOnes.hi(rows, width);
    this.slopes = matrix(rows, width + 1).hi(rows, width);
    this.restoreOnes();
  }

  restoreOnes(): void {
    const { data } = this.withOnes;
    for (let at = this.width; at < data.length; at += this.width + 1) data[at] = 1;
  }
}

/** A hidden layer at work on a batch. */
export interface Layer {
  readonly input: Signal;
  readonly output: Signal;
  forward(weights: Matrix): void;
  /** Goes from the output's slopes, which it may destroy, to the gradient and, if asked, to the input's slopes. */
  backward(weights: Matrix, gradient: Matrix, propagate: boolean): void;
}

/** A fully connected layer. */
export class DenseLayer implements Layer {
  readonly output: Signal;

  constructor(
    readonly input: Signal,
    width: number,
    private readonly activation: Activation,
  ) {
    this.output = new Signal(input.rows, width);
  }

  forward(weights: Matrix): void {
    gemm(this.input.withOnes, weights, this.output.values);
    activate(this.activation, this.output.withOnes.data);
    this.output.restoreOnes();
  }

  backward(weights: Matrix, gradient: Matrix, propagate: boolean): void {
    const { slopes, values } = this.output;
    chain(this.activation, values.data, slopes.data);
    linearBackward(this.input, weights, slopes, gradient, propagate);
  }
}

/** The backward pass of `input.withOnes` × `weights`, given the slopes of that product. */
export function linearBackward(
  input: Signal,
  weights: Matrix,
  slopes: Matrix,
  gradient: Matrix,
  propagate: boolean,
): void {
  gemm(input.withOnes.transpose(1, 0), slopes, gradient);
  if (propagate) gemm(slopes, weights.hi(input.width, weights.shape[1]).transpose(1, 0), input.slopes);
}

/** Multiplies slopes by the derivative of an activation, which its value tells. */
function chain(activation: Activation, values: Float64Array, slopes: Float64Array): void {
  const n = values.length;
  switch (activation) {
    case 'tanh':
      for (let i = 0; i < n; i++) slopes[i] *= 1 - values[i] * values[i];
      return;
    case 'sigmoid':
      for (let i = 0; i < n; i++) slopes[i] *= values[i] * (1 - values[i]);
      return;
    case 'relu':
      for (let i = 0; i < n; i++) slopes[i] *= Math.sign(values[i]);
      return;
    case 'elu':
      for (let i = 0; i < n; i++) slopes[i] *= Math.min(1, values[i] + 1);
      return;
    case 'softplus':
      for (let i = 0; i < n; i++) slopes[i] *= -Math.expm1(-values[i]);
  }
}
