import type { NeuromJob } from './schema.js';
import type { Support } from '@mor/neurom';
import type { Mesh } from '@mor/mesh';
import type { Goal } from '../../methods/method.js';
import type { RunLog } from '../../run-log.js';

type ConditionList = 'DirichletDictionryList' | 'DirichletDictionryList_u' | 'DirichletDictionryList_du';

/** The job's Dirichlet conditions, one component each, in their order. */
export function supports(
  { toml, settings }: NeuromJob,
  log: RunLog,
  list: ConditionList = 'DirichletDictionryList',
): Support[] {
  const { dimension } = settings.interpolation;
  return settings[list].flatMap(({ Entity, Value, Normal, Relation, Constitutive }, i) => {
    if (Entity === undefined && Value === undefined) return [];
    if (dimension === 2 && (Relation || Constitutive)) {
      log.warn(
        toml.message([list, i], 'Relation and Constitutive concern a stress field, so this entry constrains nothing.'),
      );
      return [];
    }
    if (Entity === undefined) throw toml.error([list, i], `${list}.Entity is missing. Give the physical tag to hold.`);
    if (typeof Value !== 'number')
      throw toml.error([list, i, 'Value'], `${list}.Value must be one number: the displacement to impose.`);
    if (Normal >= dimension)
      throw toml.error(
        [list, i, 'Normal'],
        `Normal = ${Normal} is no component in ${dimension}D. Use 0 for x, 1 for y, 2 for z.`,
      );
    const displacement = Array.from({ length: dimension }, (_, component) =>
      component === Normal ? Value : undefined,
    );
    return [{ group: Entity, displacement, place: toml.place(list, i, 'Entity') }];
  });
}

/** Young's modulus and Poisson's ratio, from the Lamé constants if one of them is absent. */
export function elasticConstants({ toml, settings }: NeuromJob): { E: number; nu: number } {
  const { E, nu, lmbda, mu } = settings.material;
  if (E !== undefined && (nu !== undefined || settings.interpolation.dimension === 1)) return { E, nu: nu ?? 0 };
  if (lmbda === undefined || mu === undefined)
    throw toml.error(['material'], '[material] needs E and nu, or lmbda and mu.');
  if (3 * lmbda + 2 * mu <= 0)
    throw toml.error(['material', 'lmbda'], 'the material is unstable: lmbda must be above -2 mu / 3.');
  return { E: (mu * (3 * lmbda + 2 * mu)) / (lmbda + mu), nu: lmbda / (2 * (lmbda + mu)) };
}

/** The groups of `Borders` that the mesh has. NeuROM's own jobs list some that their geometry lacks. */
export function borders({ settings }: NeuromJob, { groups }: Mesh): number[] {
  const listed = [settings.Borders, settings.Borders_u, settings.Borders_du].flatMap(({ Borders }) => Borders);
  return groups.filter(({ tag, name }) => listed.includes(tag) || listed.includes(name)).map(({ tag }) => tag);
}

/** How far the job reduces. The keys that mor adds may stand in any of four tables. */
export function goalOf({ settings: { training, reduction, parameters, solver } }: NeuromJob): Goal {
  const { tolerance, refine_parameters: refineParameters = true } = {
    ...solver,
    ...parameters,
    ...reduction,
    ...training,
  };
  return { tolerance, maxModes: solver.n_modes_max, refineParameters };
}
