import type { Device, Stage } from '@mor/neurom';
import type { NeuromJob } from './schema.js';
import type { Run } from '../../run-log.js';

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

export async function planTraining(job: NeuromJob, run: Run): Promise<Plan> {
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

  const device = form === 'energy' ? await loadDevice(job, run) : undefined;
  const named = training.TwoStageTraining ? 'adam' : (training.optimizer ?? (device && 'lbfgs'));
  return { form, stages: named === 'adam' ? [adam, lbfgs] : named ? [lbfgs] : [], lbfgs, device };
}

async function loadDevice({ toml, settings }: NeuromJob, { host, log }: Run): Promise<Device | undefined> {
  const { device } = settings.hardware;
  const absent = (reason: string): undefined => {
    log.warn(
      toml.message(['hardware', 'device'], `device "${device}" is absent, so the CPU trains, in float64. ${reason}`),
    );
  };
  if (device === 'cpu') return undefined;
  if (device === 'mps') return absent('TensorFlow.js has no Metal backend.');
  const loaded = (await host.device?.(device === 'cuda' ? 'gpu' : 'wasm')) ?? 'Jobs use TensorFlow.js only in Node.';
  if (typeof loaded === 'string') return absent(loaded);
  log.note(`Gradients come from TensorFlow.js on ${device === 'cuda' ? 'the GPU' : 'WebAssembly'}, in float32.`);
  return loaded;
}
