import type { Mesh } from '@mor/mesh';
import { describeMu, percent, short } from '../describe.js';
import type { PageVerdict } from '../result/page-content.js';
import type { RunLog } from '../run-log.js';
import type { Study } from '../study.js';
import type { Stated, WorstError } from './stated.js';

/** An error of the mesh or of the time steps above this share draws a warning. */
export const WARNING_SHARE = 0.05;

const WORDS: Readonly<Record<string, string>> = {
  largest_displacement: 'the largest displacement',
  largest_difference: 'the largest difference in the solution',
  energy: 'the energy',
};

/** A quantity, as messages name it. */
export function called(name: string, { outputs }: Pick<Study, 'outputs'>): string {
  return Object.hasOwn(outputs, name) ? `"${name}"` : WORDS[name];
}

/** Warns of the quantities that are singular, and of those that the mesh or the time steps spoil. */
export function warnOfErrors(
  { quantities }: Stated,
  { toml, time, outputs, refinement, shape }: Study,
  mesh: Mesh | undefined,
  log: RunLog,
): void {
  const spoilt = (source: 'mesh' | 'time'): string[] =>
    [...quantities].flatMap(([name, { worst, error }]) => {
      const found = worst[source];
      const isSpoilt = found && found.share > WARNING_SHARE && !(source === 'mesh' && error.singular);
      return isSpoilt ? `${called(name, { outputs })} is off by ${describeWorst(found)}` : [];
    });

  for (const [name] of [...quantities].filter(([, { error }]) => error.singular)) {
    const text =
      `${called(name, { outputs })} is singular: it grows without bound as the mesh is refined, so refining will not settle it. ` +
      'Round the corner or spread the support, or take the output away from that point.';
    log.warn(toml.message(['outputs', name], text));
  }
  const [byMesh, bySteps] = [spoilt('mesh'), spoilt('time')];
  if (byMesh.length > 0) {
    const cure = refinement
      ? 'Lower mesh.tolerance, or raise mesh.max_unknowns.'
      : shape
        ? `${mesh?.order === 1 ? 'Set mesh.order = 2, or mesh' : 'Mesh'} finer, or narrow the ranges of the shape.`
        : `Set ${mesh?.order === 1 ? 'mesh.order = 2, or ' : ''}mesh.tolerance = 0.01, or mesh finer.`;
    log.warn(toml.message(['mesh'], `the mesh is too coarse: ${byMesh.join('; ')}. ${cure}`));
  }
  // Chosen steps answer to their own tolerance.
  if (bySteps.length > 0 && !time) {
    const cure = 'Set time.tolerance = 0.01, or take more steps.';
    log.warn(toml.message(['time'], `the time steps are too long: ${bySteps.join('; ')}. ${cure}`));
  }
}

function describeWorst({ share, error, value, mu, time }: WorstError): string {
  const where = describeMu(time === undefined ? mu : { ...mu, t: time });
  // Steps that miss a load leave a value with no size to take a share of.
  const amount = share > 10 ? 'many times its size' : `about ${percent(share)}`;
  return `${amount} (${short(value)} ± ${Number(error.toPrecision(2))}${where && ` at ${where}`})`;
}

/** The largest total error of any quantity over the whole range. There is none while a source is unknown. */
export function verdictOf({ quantities }: Stated): PageVerdict | undefined {
  const all = [...quantities].map(([name, { worst, error }]) => ({
    name,
    share: Object.values(worst).reduce((sum, { share }) => sum + share, 0),
    singular: error.singular,
    isKnown: error.mesh !== null && error.time !== null && error.reduction !== null,
  }));
  if (all.length === 0 || !all.every(({ isKnown }) => isKnown)) return undefined;
  const { name, share, singular } = all.sort((a, b) => Number(b.singular) - Number(a.singular) || b.share - a.share)[0];
  return { name, share, singular };
}
