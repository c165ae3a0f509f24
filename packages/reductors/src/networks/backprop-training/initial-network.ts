import { checkOptions, Random } from '@mor/core';
import type { Matrix } from '@mor/linalg';
import { type NetworkArchitecture, type NetworkScaling, NeuralNetwork } from '@mor/surrogate';
import { largest } from '../../dense.js';
import type { NetworkDataset } from './dataset.js';

/** How a network sees its data. Either way it takes and gives the user's units. */
export interface ScalingOptions {
  /** Takes each input to [-1, 1]. Default: true. */
  readonly scaleInputs?: boolean | undefined;
  /**
   * Gives each output a scale of its own, so that all count alike in a mean squared error.
   * By default they share one, which leaves that error as it is.
   */
  readonly scaleOutputs?: boolean | undefined;
}

/** Options of `createNetwork`. */
export interface CreateNetworkOptions extends ScalingOptions {
  /** The width of each hidden layer. */
  readonly hidden: readonly number[];
  /** The activation of dense layers, or `'lstm'`. Default: `'tanh'`. */
  readonly units?: NetworkArchitecture['units'] | undefined;
  readonly seed?: number | undefined;
}

/** Values that differ by less than this share of their size count as constant. */
const CONSTANT = 1e-14;

/** A network with random weights, sized and scaled for `data`. */
export function createNetwork(data: NetworkDataset, options: CreateNetworkOptions): NeuralNetwork {
  checkOptions('createNetwork', options, ['hidden', 'units', 'seed', 'scaleInputs', 'scaleOutputs']);
  const { hidden, units = 'tanh', scaleInputs = true, scaleOutputs = false, seed } = options;
  const { offset, scale } = rangesOf(data.targets);
  const common = largest(scale) || largest(offset.map(Math.abs)) || 1;
  const network = new NeuralNetwork(
    { inputs: data.inputs.shape[1], hidden: [...hidden], outputs: offset.length, units },
    {
      inputScaling: scaleInputs ? rangesOf(data.inputs) : undefined,
      outputScaling: { offset, scale: scale.map((own) => (scaleOutputs && own > 0 ? own : common)) },
    },
  );
  return withRandomWeights(network, new Random(seed));
}

/** The same network with new weights, which keep signals near 1 from layer to layer. The last layer starts at zero. */
export function withRandomWeights(network: NeuralNetwork, random: Random): NeuralNetwork {
  const fresh = network.withWeights(new Float64Array(network.weights.length));
  for (const { data, shape } of fresh.layers.slice(0, -1)) {
    const bound = Math.sqrt(3 / shape[0]);
    for (let i = 0; i < data.length; i++) data[i] = random.uniform(-bound, bound);
  }
  return fresh;
}

/** The middle and half the width of each column's range. */
function rangesOf(M: Matrix): NetworkScaling {
  const [rows, columns] = M.shape;
  const offset = new Float64Array(columns);
  const scale = new Float64Array(columns);
  for (let k = 0; k < columns; k++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < rows; i++) {
      low = Math.min(low, M.get(i, k));
      high = Math.max(high, M.get(i, k));
    }
    offset[k] = low / 2 + high / 2;
    scale[k] = high - low > CONSTANT * Math.abs(high) ? high / 2 - low / 2 : 0;
  }
  return { offset, scale };
}
