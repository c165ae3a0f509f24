import { percent } from '../../describe.js';
import type { RunLog } from '../../run-log.js';
import type { MeshTolerance, Study } from '../../study.js';
import type { MeshEstimate } from '../mesh/mesh-errors.js';
import { called } from '../verdict.js';
import type { Step } from './history.js';

/** Why a refinement ended early. */
export type Stop =
  { readonly reason: 'unknowns' | 'stalled' | 'unchanged' } | { readonly reason: 'failed'; readonly message: string };

/** How a refinement ended. */
export interface Refined {
  readonly estimate: MeshEstimate | undefined;
  /** As `summary.json` gives it. */
  readonly summary: {
    readonly tolerance: number;
    readonly met: boolean;
    readonly levels: readonly { readonly dofs: number; readonly errors: Readonly<Record<string, number>> }[];
  };
}

/** Warns of each way in which the tolerance was missed. */
export function refinedOf(
  { estimate, steps, stop }: Pick<Refined, 'estimate'> & { steps: readonly Step[]; stop: Stop | undefined },
  { tolerance, maxUnknowns }: MeshTolerance,
  study: Study,
  log: RunLog,
): Refined {
  const { unknowns, errors } = steps.at(-1)!;
  const singular = estimate?.singular ?? [];
  const over = [...errors].filter(([name, share]) => share > tolerance && !singular.includes(name));
  const warn = (text: string): void =>
    log.warn(study.toml.message(['mesh', 'tolerance'], `mesh.tolerance = ${tolerance} was not met: ${text}`));
  if (!estimate) warn('the error of the mesh is unknown, so the mesh was not refined for it.');
  if (singular.length > 0) {
    const names = singular.map((name) => called(name, study)).join(' and ');
    warn(`no mesh settles ${names}, so the refinement left ${singular.length > 1 ? 'them' : 'it'} out.`);
  }
  if (over.length > 0) {
    const list = over.map(([name, share]) => `${called(name, study)} is off by about ${percent(share)}`).join(', ');
    warn(`with ${unknowns} unknowns, ${list}. ${explain(stop, maxUnknowns)} The results are those of this mesh.`);
  }
  const met = estimate !== undefined && singular.length === 0 && over.length === 0;
  const levels = steps.map((step) => ({ dofs: step.unknowns, errors: Object.fromEntries(step.errors) }));
  return { estimate, summary: { tolerance, met, levels } };
}

function explain(stop: Stop | undefined, maxUnknowns: number): string {
  if (stop?.reason === 'unknowns')
    return `A finer mesh would pass mesh.max_unknowns = ${maxUnknowns}. Raise that, or loosen the tolerance.`;
  if (stop?.reason === 'unchanged')
    return 'The geometry makes or reads a mesh of its own, which Gmsh keeps. Give that as a .msh file, to be bisected.';
  if (stop?.reason === 'failed')
    return `Loosen the tolerance, since the next mesh failed: ${stop.message.split(/\n|(?<=\.) Compare/)[0]}`;
  return (
    'Refining no longer lowers that, as at a sharp corner, a kink between facets or a jump in the data. ' +
    'Take the output away from there, or loosen the tolerance.'
  );
}
