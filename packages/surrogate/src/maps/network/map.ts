import { checkKeys, InputError } from '@mor/core';
import { ExpressionParameterFunctional, type ParameterFunctional, Parameters } from '@mor/functions';
import { gemm, type Matrix, matrix, type NpyArray, rowMajor } from '@mor/linalg';
import type { JsonReader } from '../../file/json.js';
import { MAX_COEFFICIENTS } from '../../limits.js';
import { checkFinite } from '../../numbers.js';
import { expressionOf, storedMatrix } from '../galerkin/storage.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from '../map.js';
import { layerShapes, type NetworkScaling, NeuralNetwork, UNITS } from './network.js';

/** How a network gives coefficients. Functionals may use the time `t` if there are `times`. */
export interface NetworkMapParts {
  readonly network: NeuralNetwork;
  /** One for each input of the network. */
  readonly inputs: readonly ParameterFunctional[];
  readonly times?: Float64Array | undefined;
  /** The network's outputs are blocks of equal length, which are added up with these factors. Default: one block. */
  readonly factors?: readonly ParameterFunctional[] | undefined;
  /** With this, the network runs once, not at each time, and that sum times the decoder is the whole trajectory. */
  readonly decoder?: Matrix | undefined;
  /** Coefficients that are known exactly, such as those of boundary values. They come before the network's. */
  readonly lifting?: readonly ParameterFunctional[] | undefined;
}

type Compiled = (values: Float64Array) => number;

/** Coefficients from a neural network. */
export class NetworkMap implements CoefficientMap {
  readonly kind = 'network';
  readonly size: number;
  private readonly inputs: Compiled[];
  private readonly factors: Compiled[];
  private readonly lifting: Compiled[];
  /** The parameter values, and then the time. */
  private readonly values: Float64Array;

  /** `parameters` gives the order of the flat values. */
  constructor(
    /** @internal */
    readonly parameters: Parameters,
    readonly parts: NetworkMapParts,
  ) {
    checkKeys('A network map', 'part', parts, ['network', 'inputs', 'times', 'factors', 'decoder', 'lifting']);
    const { network, inputs, times, factors = [], decoder, lifting = [] } = parts;
    const { inputs: taken, outputs, hidden } = network.architecture;
    const count = times?.length ?? 1;
    const block = outputs / Math.max(1, factors.length);
    const learned = decoder ? decoder.shape[1] / count : block;
    if (inputs.length !== taken) throw new InputError(`The network takes ${taken} inputs, not ${inputs.length}.`);
    if (!Number.isInteger(block)) {
      throw new InputError(`The ${outputs} outputs of the network do not split among ${factors.length} factors.`);
    }
    if (decoder && (decoder.shape[0] !== block || !Number.isInteger(learned))) {
      throw new InputError(
        `The decoder needs ${block} rows and a multiple of ${count} columns, but has shape (${decoder.shape.join(', ')}).`,
      );
    }
    if (decoder) checkFinite(rowMajor(decoder), 'The decoder');
    else if (count * hidden.reduce((a, b) => Math.max(a, b), Math.max(taken, outputs)) > MAX_COEFFICIENTS) {
      throw new InputError(`At ${count} times, a layer of the network passes the limit of ${MAX_COEFFICIENTS} values.`);
    }
    this.size = lifting.length + learned;
    const variables = variablesOf(parameters, times);
    this.values = new Float64Array(variables.dimension);
    [this.inputs, this.factors, this.lifting] = [inputs, factors, lifting].map((list) =>
      list.map((functional) => functional.compile(variables)),
    );
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    const { network, times, decoder } = this.parts;
    const count = times?.length ?? 1;
    const runs = decoder ? 1 : count;
    this.values.set(mu);
    let learned = network.evaluate(this.tabulate(this.inputs, runs));
    if (this.factors.length > 0) learned = sumOfBlocks(learned, this.tabulate(this.factors, runs));
    if (decoder) {
      const trajectory = matrix(1, decoder.shape[1]);
      gemm(learned, decoder, trajectory);
      learned = trajectory;
    }
    const known = this.lifting.length;
    if (known === 0) return out.set(learned.data);
    const lifting = this.tabulate(this.lifting, count).data;
    for (let i = 0, from = 0, to = 0; i < count; i++) {
      for (let m = 0; m < this.size; m++) out[to++] = m < known ? lifting[i * known + m] : learned.data[from++];
    }
  }

  check({ parameters, times }: MapContext): void {
    if (parameters.toString() !== this.parameters.toString()) {
      throw new InputError(
        `The map is for the parameters ${this.parameters.toString()}, not ${parameters.toString()}.`,
      );
    }
    const own = this.parts.times;
    if (own?.length !== times?.length || own?.some((time, k) => time !== times?.[k])) {
      throw new InputError('The map was made for other times than those of the model.');
    }
  }

  store(): StoredMap {
    const { network, inputs, factors = [], decoder, lifting = [] } = this.parts;
    const { hidden, outputs, units } = network.architecture;
    const arrays: Record<string, NpyArray> = {
      input_scaling: storedScaling(network.inputScaling),
      output_scaling: storedScaling(network.outputScaling),
    };
    network.layers.forEach((layer, l) => (arrays[`layer_${l}`] = storedMatrix(layer)));
    if (decoder) arrays.decoder = storedMatrix(decoder);
    const texts = (list: readonly ParameterFunctional[], what: string): string[] =>
      list.map((functional, k) => expressionOf(functional, `${what} ${k} of the network map`));
    const settings = {
      inputs: texts(inputs, 'Input'),
      hidden,
      outputs,
      units,
      factors: texts(factors, 'Factor'),
      decoder: decoder !== undefined,
      lifting: texts(lifting, 'Lifting coefficient'),
    };
    return { settings, arrays };
  }

  /** The functionals at each of the first `count` times. */
  private tabulate(functionals: readonly Compiled[], count: number): Matrix {
    const { values, parts } = this;
    const table = matrix(count, functionals.length);
    for (let i = 0, at = 0; i < count; i++) {
      if (parts.times) values[values.length - 1] = parts.times[i];
      for (const functional of functionals) table.data[at++] = functional(values);
    }
    return table;
  }
}

/** Reads what `NetworkMap.store` wrote. */
export const readNetworkMap: MapReader = (settings, arrays, { parameters, times }) => {
  const variables = variablesOf(parameters, times);
  const list = (key: string): JsonReader[] => settings.get(key).items();
  const functionals = (key: string): ParameterFunctional[] =>
    list(key).map((item) => new ExpressionParameterFunctional(item.text(), variables));
  const scaling = (name: string, size: number): NetworkScaling => {
    const { data } = arrays.matrix(name, 2, size);
    return { offset: data.subarray(0, size), scale: data.subarray(size) };
  };
  const inputs = functionals('inputs');
  const architecture = {
    inputs: inputs.length,
    hidden: list('hidden').map((item) => item.integer(1)),
    outputs: settings.get('outputs').integer(1),
    units: settings.get('units').oneOf(UNITS),
  };
  // The layers are read first, so that stored numbers vouch for the size of the network.
  const layers = layerShapes(architecture).map(([rows, columns], l) => arrays.matrix(`layer_${l}`, rows, columns));
  const network = new NeuralNetwork(architecture, {
    inputScaling: scaling('input_scaling', architecture.inputs),
    outputScaling: scaling('output_scaling', architecture.outputs),
  });
  layers.forEach((layer, l) => network.layers[l].data.set(layer.data));
  const decoder = settings.get('decoder').boolean() ? arrays.matrix('decoder') : undefined;
  const [factors, lifting] = [functionals('factors'), functionals('lifting')];
  return new NetworkMap(parameters, { network, inputs, times, factors, decoder, lifting });
};

function variablesOf(parameters: Parameters, times: Float64Array | undefined): Parameters {
  return times ? Parameters.merge(parameters, { t: 1 }) : parameters;
}

function storedScaling({ offset, scale }: NetworkScaling): NpyArray {
  return { shape: [2, scale.length], data: Float64Array.from([...offset, ...scale]) };
}

function sumOfBlocks(blocks: Matrix, factors: Matrix): Matrix {
  const [rows, count] = factors.shape;
  const width = blocks.shape[1] / count;
  const sums = matrix(rows, width);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let q = 0; q < count; q++) {
      const factor = factors.data[i * count + q];
      for (let k = 0; k < width; k++) sums.data[i * width + k] += factor * blocks.data[at++];
    }
  }
  return sums;
}
