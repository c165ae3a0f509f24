import { checkOptions, InputError } from '@mor/core';
import { gemm, type Matrix, matrix } from '@mor/linalg';
import { checkFinite } from '../../numbers.js';
import { activate, type Activation, ACTIVATIONS } from './activations.js';

/** The shape of a network: hidden layers of one kind, and then a linear layer. */
export interface NetworkArchitecture {
  readonly inputs: number;
  /** The width of each hidden layer. */
  readonly hidden: readonly number[];
  readonly outputs: number;
  /** The activation of dense hidden layers, or `'lstm'` for recurrent ones. */
  readonly units: Activation | 'lstm';
}

/** Relates each quantity to the number that the layers work with: quantity = offset + scale × number. */
export interface NetworkScaling {
  readonly offset: Float64Array;
  /** An input with scale 0 is ignored. */
  readonly scale: Float64Array;
}

/** The numbers in a network. By default the weights are zero, and nothing is scaled. */
export interface NetworkValues {
  readonly weights?: Float64Array | undefined;
  readonly inputScaling?: NetworkScaling | undefined;
  readonly outputScaling?: NetworkScaling | undefined;
}

/** What hidden layers can be made of. */
export const UNITS = [...ACTIVATIONS, 'lstm'] as const;
/** The most weights in a network. */
const MAX_WEIGHTS = 100_000_000;

/** A feed-forward or LSTM network. Its arrays are shared, not copied. */
export class NeuralNetwork {
  /** All layers, one after another. */
  readonly weights: Float64Array;
  /** Views of `weights`. Rows stand for the inputs, then an LSTM's own state, then the bias. LSTM gates are i, f, g, o. */
  readonly layers: readonly Matrix[];
  readonly inputScaling: NetworkScaling;
  readonly outputScaling: NetworkScaling;

  constructor(
    readonly architecture: NetworkArchitecture,
    options: NetworkValues = {},
  ) {
    checkOptions('NeuralNetwork', options, ['weights', 'inputScaling', 'outputScaling']);
    const { weights, inputScaling, outputScaling } = options;
    const shapes = layerShapes(architecture);
    const count = shapes.reduce((sum, [rows, columns]) => sum + rows * columns, 0);
    if (count > MAX_WEIGHTS) {
      throw new InputError(`The network would have ${count} weights; the limit is ${MAX_WEIGHTS}. Narrow its layers.`);
    }
    this.weights = weights ?? new Float64Array(count);
    if (this.weights.length !== count) {
      throw new InputError(`The network has ${count} weights, but ${this.weights.length} were given.`);
    }
    checkFinite(this.weights, 'The weights of a network');
    let at = 0;
    this.layers = shapes.map(([rows, columns]) =>
      matrix(rows, columns, this.weights.subarray(at, (at += rows * columns))),
    );
    this.inputScaling = checkedScaling(inputScaling, architecture.inputs, 'inputs');
    this.outputScaling = checkedScaling(outputScaling, architecture.outputs, 'outputs');
  }

  /** The same network with other weights. */
  withWeights(weights: Float64Array): NeuralNetwork {
    const { inputScaling, outputScaling } = this;
    return new NeuralNetwork(this.architecture, { weights, inputScaling, outputScaling });
  }

  /** The rows of `inputs` as the first layer gets them. */
  scaleInputs(inputs: Matrix): Matrix {
    const { offset, scale } = this.inputScaling;
    const [rows, columns] = inputs.shape;
    if (columns !== scale.length) throw new InputError(`The network takes ${scale.length} inputs, not ${columns}.`);
    const scaled = matrix(rows, columns);
    for (let k = 0; k < columns; k++) {
      if (scale[k] === 0) continue;
      for (let i = 0; i < rows; i++) scaled.data[i * columns + k] = (inputs.get(i, k) - offset[k]) / scale[k];
    }
    return scaled;
  }

  /** One row of outputs for each row of inputs. An LSTM takes the rows as the steps of one sequence. */
  evaluate(inputs: Matrix): Matrix {
    const { hidden, units, outputs } = this.architecture;
    let values = this.scaleInputs(inputs);
    for (let l = 0; l < hidden.length; l++) {
      values = affine(values, this.layers[l]);
      if (units === 'lstm') values = recur(values, this.layers[l]);
      else activate(units, values.data);
    }
    const result = affine(values, this.layers[hidden.length]);
    const { offset, scale } = this.outputScaling;
    const { data } = result;
    for (let at = 0; at < data.length; at += outputs) {
      for (let k = 0; k < outputs; k++) data[at + k] = offset[k] + scale[k] * data[at + k];
    }
    return result;
  }
}

/** The shape of each layer's matrix. */
export function layerShapes({ inputs, hidden, outputs, units }: NetworkArchitecture): [number, number][] {
  if (!UNITS.includes(units)) {
    throw new InputError(`The activation must be one of "${ACTIVATIONS.join('", "')}", not "${units}".`);
  }
  const widths = [inputs, ...hidden, outputs];
  if (!widths.every((width, l) => Number.isInteger(width) && width >= Math.min(l, 1))) {
    throw new InputError(
      `Each layer needs a whole number of neurons, 1 or more, but the sizes are ${widths.join(', ')}.`,
    );
  }
  return widths
    .slice(1)
    .map((width, l) =>
      units === 'lstm' && l < hidden.length ? [widths[l] + width + 1, 4 * width] : [widths[l] + 1, width],
    );
}

function checkedScaling(given: NetworkScaling | undefined, size: number, what: string): NetworkScaling {
  if (!given) return { offset: new Float64Array(size), scale: new Float64Array(size).fill(1) };
  for (const part of [given.offset, given.scale]) {
    if (part.length !== size)
      throw new InputError(`The network has ${size} ${what}, but a scaling for ${part.length}.`);
    checkFinite(part, `The scaling of the ${what}`);
  }
  return given;
}

/** The inputs times the first rows of the layer, plus its last row. */
function affine(inputs: Matrix, layer: Matrix): Matrix {
  const [count, width] = inputs.shape;
  const [rows, columns] = layer.shape;
  const result = matrix(count, columns);
  const bias = layer.data.subarray((rows - 1) * columns);
  for (let i = 0; i < count; i++) result.data.set(bias, i * columns);
  if (width > 0) gemm(inputs, layer.hi(width, columns), result, { beta: 1 });
  return result;
}

/** The states of an LSTM layer, which start at zero. `gates` holds what the inputs and the bias give at each step. */
function recur(gates: Matrix, layer: Matrix): Matrix {
  const steps = gates.shape[0];
  const n = gates.shape[1] / 4;
  const feedback = layer.lo(layer.shape[0] - 1 - n, 0).hi(n, 4 * n);
  const states = matrix(steps, n);
  const cell = new Float64Array(n);
  for (let t = 0; t < steps; t++) {
    const gate = gates.data.subarray(4 * n * t, 4 * n * (t + 1));
    const state = states.data.subarray(n * t, n * (t + 1));
    if (t > 0) gemm(states.lo(t - 1, 0).hi(1, n), feedback, matrix(1, 4 * n, gate), { beta: 1 });
    activate('sigmoid', gate, 0, 2 * n);
    activate('tanh', gate, 2 * n, 3 * n);
    activate('sigmoid', gate, 3 * n);
    for (let j = 0; j < n; j++) state[j] = cell[j] = gate[n + j] * cell[j] + gate[j] * gate[2 * n + j];
    activate('tanh', state);
    for (let j = 0; j < n; j++) state[j] *= gate[3 * n + j];
  }
  return states;
}
