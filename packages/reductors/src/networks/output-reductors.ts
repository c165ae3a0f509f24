import { checkOptions, InputError, type ProgressOption } from '@mor/core';
import { fromRows, type Matrix, rowMajor } from '@mor/linalg';
import type { Model } from '@mor/models';
import { checkTolerances } from '../checks.js';
import { tabulate } from '../dense.js';
import { evenTimes, resultTimes, type SampleSet, type ValidationOptions } from './examples.js';
import {
  checkTimeCount,
  type FeedForwardOptions,
  type Form,
  type LstmOptions,
  type NetworkReduceOptions,
  NetworkReductor,
  SHARED_OPTIONS,
  type Syllabus,
} from './reductor.js';
import type { ScalingOptions } from './backprop-training/initial-network.js';
import type { Target } from './backprop-training/restarts.js';

/** The outputs at one choice of parameter values: a matrix of shape (times, outputs), or its only row. */
export type OutputValues = Matrix | ArrayLike<number>;

/** Options of the reductors that learn outputs alone. */
export interface StatefreeReductorOptions extends ValidationOptions<OutputValues>, ScalingOptions, ProgressOption {
  /** The validation loss at which the restarts end. Without one, all are run and the least wins. */
  readonly validationLoss?: number | undefined;
}

/** The same for outputs over time. */
export interface InstationaryStatefreeReductorOptions extends StatefreeReductorOptions {
  /** The final time, if there is no full model. The rows of the outputs are evenly spaced from 0 to it. */
  readonly T?: number | undefined;
  /** The reduced model gets so many evenly spaced times, to which outputs are interpolated linearly. Default: the given times. */
  readonly nt?: number | undefined;
}

const OPTIONS = [...SHARED_OPTIONS, 'validationLoss'] satisfies (keyof StatefreeReductorOptions)[];

/** A network that goes straight to the outputs. */
export abstract class OutputReductor<Options extends NetworkReduceOptions> extends NetworkReductor<
  OutputValues,
  Options
> {
  constructor(
    form: Form,
    fom: Model | undefined,
    trainingSet: SampleSet<OutputValues>,
    private readonly options: InstationaryStatefreeReductorOptions,
  ) {
    checkOptions(new.target.name, options, form === 'stationary' ? OPTIONS : [...OPTIONS, 'T', 'nt']);
    super(form, fom, trainingSet, options);
    checkTolerances({ validationLoss: options.validationLoss });
    if (fom?.dimOutput === 0)
      throw new InputError(`${fom.name} has no outputs to learn. Add some by with({ outputFunctional }).`);
  }

  protected computeSyllabus(transient: boolean): Syllabus {
    const { fom } = this;
    const { T, nt, validationLoss, onProgress } = this.options;
    const all = [...this.entries.training, ...this.entries.validation];
    const outputs = all.map(({ mu, result, label }, i) => {
      const values = result ?? fom!.output(mu);
      if (typeof values !== 'object')
        throw new InputError(`${label} needs its outputs as a list or a matrix, such as [${String(values)}].`);
      onProgress?.({ stage: 'snapshots', done: i + 1, total: all.length });
      return 'shape' in values ? values : fromRows([values]);
    });
    const given = transient ? resultTimes(fom, T, outputs[0].shape[0]) : undefined;
    const count = fom?.dimOutput ?? outputs[0].shape[1];
    outputs.forEach((values, i) => {
      checkTimeCount(all[i].label, values.shape[0], given?.length ?? 1);
      if (values.shape[1] !== count)
        throw new InputError(`${all[i].label} has ${values.shape[1]} outputs, not ${count}.`);
      if (!rowMajor(values).every(Number.isFinite))
        throw new InputError(`${all[i].label} has an output that is not finite.`);
    });

    const times = given && nt !== undefined ? evenTimes(given[given.length - 1], nt) : given;
    const target = (): Target | undefined =>
      validationLoss === undefined
        ? undefined
        : {
            loss: validationLoss,
            what: 'validation loss',
            waiver: 'leave out validationLoss',
            measure: ({ losses }) => losses.validation,
          };
    return {
      targets: given && times && times !== given ? outputs.map((values) => resampled(values, given, times)) : outputs,
      times,
      modelOptions: { name: fom && `${fom.name}_output_reduced` },
      target,
    };
  }
}

/** Learns the map from parameter values to the outputs of a stationary model. */
export class NeuralNetworkStatefreeOutputReductor extends OutputReductor<FeedForwardOptions> {
  /** With no `fom`, the sets hold pairs of parameter values and outputs. */
  constructor(fom: Model | undefined, trainingSet: SampleSet<OutputValues>, options: StatefreeReductorOptions = {}) {
    super('stationary', fom, trainingSet, options);
  }
}

/** Learns the map from parameter values and the time to outputs. */
export class NeuralNetworkInstationaryStatefreeOutputReductor extends OutputReductor<FeedForwardOptions> {
  /** With no `fom`, the sets hold pairs of parameter values and outputs, one row for each time. */
  constructor(
    fom: Model | undefined,
    trainingSet: SampleSet<OutputValues>,
    options: InstationaryStatefreeReductorOptions = {},
  ) {
    super('instationary', fom, trainingSet, options);
  }
}

/** Learns whole trajectories of outputs with an LSTM. */
export class NeuralNetworkLSTMInstationaryStatefreeOutputReductor extends OutputReductor<LstmOptions> {
  /** With no `fom`, the sets hold pairs of parameter values and outputs, one row for each time. */
  constructor(
    fom: Model | undefined,
    trainingSet: SampleSet<OutputValues>,
    options: InstationaryStatefreeReductorOptions = {},
  ) {
    super('lstm', fom, trainingSet, options);
  }
}

/** Rows at the times `from`, interpolated to the times `to`. Both increase. */
function resampled(rows: Matrix, from: Float64Array, to: Float64Array): Matrix {
  let k = 0;
  return tabulate(to.length, rows.shape[1], (i, column) => {
    while (k + 2 < from.length && from[k + 1] <= to[i]) k++;
    const s = (to[i] - from[k]) / (from[k + 1] - from[k]);
    return (1 - s) * rows.get(k, column) + s * rows.get(k + 1, column);
  });
}
