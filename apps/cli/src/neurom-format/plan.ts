import type { Device, Stage } from '@mor/neurom';
import type { NeuromJob } from '../job/read-job.js';
import type { RunLog } from '../run/run-log.js';

/** How a job trains. */
export interface Plan {
  /** What the loss is. Only a bar without parameters has the two mixed forms. */
  readonly form: 'energy' | 'weak' | 'two-field';
  /** The stages that the job asks for by name. With none, its equations are solved directly. */
  readonly stages: readonly Stage[];
  /** L-BFGS within the job's limits. It moves nodes, and it ends any gradient training. */
  readonly lbfgs: Stage;
  /** TensorFlow.js, if the job asks for it and it is there. */
  readonly device: Device | undefined;
}

export async function planTraining(job: NeuromJob, log: RunLog): Promise<Plan> {
  const { solver, training, interpolation } = job.settings;
  const isBar = interpolation.dimension === 1 && !solver.ParametricStudy;
  const isMixed = isBar && solver.TrainingStrategy === 'Mixed';
  const form = !isMixed ? 'energy' : solver.IntegralMethod === 'None' ? 'two-field' : 'weak';

  const common = { epochs: training.n_epochs, threshold: training.loss_decrease_c };
  const [first, second] = ([1, 2] as const).map((i) => ({
    epochs: training[`n_epochs_${i}`],
    threshold: training[`Stagnation_threshold_${i}`],
    patience: training[`Stagnation_counter_${i}`],
  }));
  const twoField = {
    epochs: training.n_epochs,
    threshold: training.Stagnation_threshold,
    patience: training.Stagnation_counter,
  };
  const adam: Stage = {
    optimizer: 'adam',
    learningRate: training.learning_rate,
    ...(isBar ? first : { ...common, patience: 6 }),
  };
  const lbfgs: Stage = {
    optimizer: 'lbfgs',
    ...(form === 'two-field' ? twoField : isBar ? second : common),
  };

  const device = form === 'energy' ? await loadDevice(job, log) : undefined;
  const named = training.TwoStageTraining ? 'adam' : (training.optimizer ?? (device && 'lbfgs'));
  return { form, stages: named === 'adam' ? [adam, lbfgs] : named ? [lbfgs] : [], lbfgs, device };
}

async function loadDevice({ toml, settings }: NeuromJob, log: RunLog): Promise<Device | undefined> {
  const { device } = settings.hardware;
  const absent = (reason: string): undefined => {
    log.warn(
      toml.error(['hardware', 'device'], `device "${device}" is absent, so the CPU trains, in float64. ${reason}`)
        .message,
    );
  };
  if (device === 'cpu') return undefined;
  if (device === 'mps') return absent('TensorFlow.js has no Metal backend.');
  const { BackendUnavailableError, tfjsDevice } = await import('@mor/tfjs');
  try {
    const loaded = await tfjsDevice({ backend: device === 'cuda' ? 'gpu' : 'wasm' });
    log.note(`Gradients come from TensorFlow.js on ${device === 'cuda' ? 'the GPU' : 'WebAssembly'}, in float32.`);
    return loaded;
  } catch (error) {
    if (error instanceof BackendUnavailableError) return absent(error.message);
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    return absent('Run "npm install @tensorflow/tfjs @tensorflow/tfjs-backend-wasm".');
  }
}
