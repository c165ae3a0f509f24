import type { NeuromJob } from './schema.js';
import type { RunLog } from '../../run-log.js';
import type { Plan } from './plan.js';

/** Keys that have no effect where `when` holds, as `table.key`, and why. */
type Rule = readonly [when: boolean, keys: string, reason: string];

/** Says why keys that NeuROM would use in this job do not apply. Those that are absent or false pass silently. */
export function noteUnusedKeys(job: NeuromJob, plan: Plan, log: RunLog): void {
  for (const [when, keys, reason] of rules(job, plan)) {
    const paths = when ? keys.split(' ').map((key) => key.split('.')) : [];
    const names = paths.filter((path) => (job.toml.value(...path) ?? false) !== false).map(([, name]) => name);
    if (names.length > 0) log.note(`Not used: ${names.join(', ')}. ${reason}`);
  }
}

function rules({ settings }: NeuromJob, { form, stages, device }: Plan): Rule[] {
  const { solver, training, hardware, interpolation } = settings;
  const { dimension, order } = interpolation;
  const study = solver.ParametricStudy;
  const isDirect = stages.length === 0 && solver.FrozenMesh && form !== 'weak';
  const barLimits = 'training.n_epochs_2 training.Stagnation_threshold_2 training.Stagnation_counter_2';
  const twoFieldLimits = 'training.n_epochs training.Stagnation_threshold training.Stagnation_counter';
  const limits =
    form === 'two-field'
      ? twoFieldLimits
      : dimension === 1 && !study
        ? barLimits
        : 'training.n_epochs training.loss_decrease_c';
  const splits = !study && training.h_adapt_MaxGeneration > 1 && dimension > 1;
  return [
    [isDirect, `${limits} training.learning_rate`, 'The equations are solved directly, since no optimizer is named.'],
    [
      form === 'two-field' && solver.FrozenMesh,
      'training.optimizer training.TwoStageTraining',
      'This loss is minimised directly.',
    ],
    [study && solver.n_modes_ini > 1, 'solver.n_modes_ini', 'Modes are added only as they are needed.'],
    [
      study && dimension === 1 && solver.IntegralMethod !== 'Gaussian_quad',
      'solver.IntegralMethod',
      'A parametric bar is integrated by Gauss points, over its whole length.',
    ],
    [
      form === 'weak' && solver.IntegralMethod === 'Trapezoidal',
      'solver.IntegralMethod',
      'The weak form uses Gauss points.',
    ],
    [
      form === 'energy' &&
        (solver.TrainingStrategy !== 'Integral' || (dimension === 1 && !study && solver.IntegralMethod === 'None')),
      solver.TrainingStrategy === 'Integral' ? 'solver.IntegralMethod' : 'solver.TrainingStrategy',
      'The energy is minimised. The mixed forms need a bar without parameters, and TrainingStrategy = "Mixed".',
    ],
    [
      splits && solver.FrozenMesh,
      'training.h_adapt_MaxGeneration',
      'Cells are split as they shrink, which needs FrozenMesh = false.',
    ],
    [
      splits && !solver.FrozenMesh && (dimension > 2 || order > 1),
      'training.h_adapt_MaxGeneration',
      'Only 3-node triangles are split.',
    ],
    [
      !study && dimension > 1,
      'solver.regul_term',
      'A barrier that does not depend on units always keeps moving cells from collapsing.',
    ],
    [!device && hardware.FloatPrecision !== 'double', 'hardware.FloatPrecision', 'The CPU computes in float64.'],
    [form !== 'energy' && hardware.device !== 'cpu', 'hardware.device', 'The mixed forms are solved on the CPU.'],
    [
      study,
      'postprocess.exportVTK postprocess.exportVTK_history',
      'A study writes solution.vtu, and "neurom eval --vtu" any other state.',
    ],
    [!study || dimension > 1, 'postprocess.Plot_ROM_FOM', 'Only a parametric bar has a formula to compare with.'],
    [!study, 'postprocess.Plot_error_mode', 'A job without parameters has no modes.'],
    [study || dimension > 1, 'postprocess.Show_Trajectories', 'It draws the nodes of a bar without parameters.'],
    [
      study,
      'postprocess.Interactive_pltot postprocess.PyVista_Type',
      'index.html has a slider for each parameter, and --open opens it.',
    ],
  ];
}
