import { checkOptions, InputError, type ProgressOption } from '@mor/core';
import { axpy, dot, rowMajor } from '@mor/linalg';
import type { Model } from '@mor/models';
import { project } from '@mor/operators';
import type { NeuralNetwork } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';
import { GRAMIAN_RESOLUTION, pod, podLimits, type PodOptions } from '../basis/pod.js';
import { checkLimits, checkTolerances } from '../checks.js';
import { resultTimes, type SampleSet, type ValidationOptions } from './examples.js';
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
import type { NetworkDataset } from './backprop-training/dataset.js';
import type { ScalingOptions } from './backprop-training/initial-network.js';
import type { Target } from './backprop-training/restarts.js';

/** Options of the reductors that learn the solution. `rtol`, `atol` and `l2Err` limit the basis as in `pod`. */
export interface NetworkReductorOptions
  extends ValidationOptions<VectorArray>, ScalingOptions, ProgressOption, Pick<PodOptions, 'rtol' | 'atol' | 'l2Err'> {
  /** At most so many modes. */
  readonly basisSize?: number | undefined;
  readonly podOptions?: Pick<PodOptions, 'product' | 'method'> | undefined;
  /**
   * The mean squared error of the coefficients on the training set, at which the restarts end. By default it is
   * `'like-basis'`: that of projecting a snapshot. With `null`, all are run and the least validation loss wins.
   */
  readonly annMse?: number | 'like-basis' | null | undefined;
}

/** The same for trajectories. */
export interface InstationaryNetworkReductorOptions extends NetworkReductorOptions {
  /** The final time, if there is no full model. The states of a trajectory are evenly spaced from 0 to it. */
  readonly T?: number | undefined;
}

const OPTIONS = [
  ...SHARED_OPTIONS,
  'rtol',
  'atol',
  'l2Err',
  'basisSize',
  'podOptions',
  'annMse',
] satisfies (keyof NetworkReductorOptions)[];

/** A POD of the solutions, and a network for their coefficients. */
export abstract class StateReductor<Options extends NetworkReduceOptions> extends NetworkReductor<
  VectorArray,
  Options
> {
  readonly #podOptions: PodOptions;

  constructor(
    form: Form,
    fom: Model | undefined,
    trainingSet: SampleSet<VectorArray>,
    private readonly options: InstationaryNetworkReductorOptions,
  ) {
    checkOptions(new.target.name, options, form === 'stationary' ? OPTIONS : [...OPTIONS, 'T']);
    super(form, fom, trainingSet, options);
    const { basisSize, rtol, atol, l2Err, podOptions, annMse } = options;
    checkLimits({ basisSize });
    if (annMse !== null && annMse !== 'like-basis') checkTolerances({ annMse });
    this.#podOptions = { ...podOptions, modes: basisSize, rtol, atol, l2Err };
    podLimits(this.#podOptions);
  }

  /** A copy of the modes. */
  get reducedBasis(): VectorArray {
    return this.syllabus.basis!.copy();
  }

  /** The full vectors of a reduced solution. */
  reconstruct(u: VectorArray): VectorArray {
    const basis = this.syllabus.basis!;
    if (u.dim !== basis.length) throw new InputError(`A reduced vector has ${basis.length} entries, not ${u.dim}.`);
    return basis.lincomb(u.toNdarray());
  }

  protected computeSyllabus(transient: boolean): Syllabus {
    const { fom, options } = this;
    const { training, validation } = this.entries;
    const all = [...training, ...validation];
    const space = fom?.solutionSpace ?? training[0].result!.space;
    const times = transient ? resultTimes(fom, options.T, training[0].result?.length ?? 0) : undefined;
    const steps = times?.length ?? 1;
    const snapshots = space.empty({ reserve: all.length * steps });
    all.forEach(({ mu, result, label }, i) => {
      const U = result ?? fom!.solve(mu);
      space.check(U, label);
      checkTimeCount(label, U.length, steps);
      if (U.isComplex || !U.supNorm().every(Number.isFinite))
        throw new InputError(`${label} has a solution that is not real and finite.`);
      snapshots.append(U);
      options.onProgress?.({ stage: 'snapshots', done: i + 1, total: all.length });
    });

    const count = training.length * steps;
    const { modes, singularValues, error } = pod(snapshots.slice(0, count), this.#podOptions);
    if (modes.length === 0) {
      throw new InputError(
        'The basis is empty: all solutions are zero, or below its limits. Lower atol and l2Err, or raise basisSize.',
      );
    }
    const coefficients = snapshots.inner(this.#podOptions.product?.apply(modes) ?? modes);
    snapshots.release();
    // A basis that holds every snapshot must not ask the same of the network.
    const basisMse = Math.max(error, GRAMIAN_RESOLUTION * singularValues[0]) ** 2 / count;
    const { annMse = 'like-basis' } = options;
    const target = (data: NetworkDataset): Target | undefined =>
      annMse === null
        ? undefined
        : {
            loss: annMse === 'like-basis' ? basisMse : annMse,
            what: 'mean squared error',
            waiver: 'set annMse to null',
            measure: ({ network }) => meanSquaredError(network, data),
          };
    return {
      targets: all.map((_, i) => coefficients.lo(i * steps, 0).hi(steps, modes.length)),
      times,
      basis: modes,
      singularValues,
      modelOptions: {
        outputFunctional: fom?.outputFunctional && project(fom.outputFunctional, undefined, modes),
        name: fom && `${fom.name}_reduced`,
      },
      target,
    };
  }
}

/** Learns the map from parameter values to the POD coefficients of a stationary solution. */
export class NeuralNetworkReductor extends StateReductor<FeedForwardOptions> {
  /** With no `fom`, the sets hold pairs of parameter values and solutions. */
  constructor(fom: Model | undefined, trainingSet: SampleSet<VectorArray>, options: NetworkReductorOptions = {}) {
    super('stationary', fom, trainingSet, options);
  }
}

/** Learns the map from parameter values and the time to POD coefficients. */
export class NeuralNetworkInstationaryReductor extends StateReductor<FeedForwardOptions> {
  /** With no `fom`, the sets hold pairs of parameter values and trajectories. */
  constructor(
    fom: Model | undefined,
    trainingSet: SampleSet<VectorArray>,
    options: InstationaryNetworkReductorOptions = {},
  ) {
    super('instationary', fom, trainingSet, options);
  }
}

/** Learns whole trajectories of POD coefficients with an LSTM. */
export class NeuralNetworkLSTMInstationaryReductor extends StateReductor<LstmOptions> {
  /** With no `fom`, the sets hold pairs of parameter values and trajectories. */
  constructor(
    fom: Model | undefined,
    trainingSet: SampleSet<VectorArray>,
    options: InstationaryNetworkReductorOptions = {},
  ) {
    super('lstm', fom, trainingSet, options);
  }
}

function meanSquaredError(network: NeuralNetwork, data: NetworkDataset): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) {
    const [inputs, targets] = data.at(i);
    const errors = network.evaluate(inputs).data;
    axpy(-1, rowMajor(targets), errors);
    sum += dot(errors, errors);
  }
  return sum / data.targets.size;
}
