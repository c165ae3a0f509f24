import type { LawName } from '@mor/materials';
import { BAR_LOAD, type Solid, WEIGHT } from '@mor/neurom';
import type { NeuromJob } from './schema.js';
import type { RunLog } from '../../run-log.js';
import { elasticConstants, supports } from './body.js';
import type { Plan } from './plan.js';

const LAWS: Record<string, LawName | undefined> = {
  Linear: 'linear',
  NeoHookean: 'neo-hookean',
  SaintVenantKirchhoff: 'saint-venant-kirchhoff',
  SaintVenntKirchhoff: 'saint-venant-kirchhoff',
};
/** Without parameters, NeuROM's bodies weigh ten times as much as in a study. */
const FIELD_WEIGHT = 10 * WEIGHT;

/** The body of a job without parameters. */
export function readSolid(job: NeuromJob, { form }: Plan, log: RunLog): Solid & { law: LawName } {
  const { toml, settings } = job;
  const { geometry, interpolation, solver, training } = settings;
  const { dimension } = interpolation;
  const common = {
    ...elasticConstants(job),
    boundaries: supports(job, log, form === 'two-field' ? 'DirichletDictionryList_u' : 'DirichletDictionryList'),
    place: toml.place('material'),
  };
  const { Problem = 'Linear' } = solver;
  if (dimension === 1) {
    if (LAWS[Problem] && Problem !== 'Linear') log.note(`Problem = ${Problem} does not apply: the bar is linear.`);
    const rule =
      form === 'energy' && solver.IntegralMethod === 'Trapezoidal'
        ? ({ integration: 'trapezoidal', integrationPoints: training.Points_per_element } as const)
        : { integrationPoints: interpolation.n_integr_points };
    return { ...common, ...rule, law: 'linear', area: geometry.A, bodyForce: [BAR_LOAD] };
  }

  if (!LAWS[Problem]) {
    const message = `${Problem} needs ParametricStudy = true, so this job runs as Linear.`;
    log.warn(toml.message(['solver', 'Problem'], message));
  }
  if (solver.volume_forces)
    log.note(`volume_forces: a weight of ${FIELD_WEIGHT.toExponential(2)} per volume, along -y.`);
  const bodyForce = solver.volume_forces ? [0, -FIELD_WEIGHT, 0].slice(0, dimension) : undefined;
  return { ...common, law: LAWS[Problem] ?? 'linear', bodyForce };
}
